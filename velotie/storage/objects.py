"""Bytes by key, in a folder or on an object store."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from velotie.errors import StoreError

PARTIAL = ".partial"


class Entry(NamedTuple):
    size: int
    modified: float


class Folder:
    def __init__(self, root: str | Path) -> None:
        self.root = os.fspath(root)

    def get(self, keys: Iterable[str]) -> dict[str, bytes]:
        """The objects that exist among `keys`."""
        found = {}
        for key in keys:
            with suppress(FileNotFoundError), open(f"{self.root}/{key}", "rb") as file:
                found[key] = file.read()
        return found

    def put(self, objects: Mapping[str, bytes]) -> None:
        """Each object appears whole or not at all."""
        for key, content in objects.items():
            path = Path(self.root, key)
            path.parent.mkdir(parents=True, exist_ok=True)
            partial = path.with_name(uuid.uuid4().hex + PARTIAL)
            try:
                partial.write_bytes(content)
                partial.replace(path)
            except BaseException:
                partial.unlink(missing_ok=True)
                raise

    def list(self, prefix: str) -> dict[str, Entry]:
        return dict(self._walk(prefix))

    def remove(self, prefix: str) -> None:
        path = Path(self.root, prefix)
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink(missing_ok=True)

    def _walk(self, prefix: str) -> Iterator[tuple[str, Entry]]:
        # A run may be removing what `status` is listing.
        with suppress(FileNotFoundError), os.scandir(f"{self.root}/{prefix}") as entries:
            for entry in entries:
                if entry.is_dir():
                    yield from self._walk(f"{prefix}/{entry.name}")
                else:
                    with suppress(FileNotFoundError):
                        stat = entry.stat()
                        yield f"{prefix}/{entry.name}", Entry(stat.st_size, stat.st_mtime)


class Bucket:
    """The same through fsspec. Credentials and endpoint come from the environment."""

    def __init__(self, url: str) -> None:
        import fsspec

        try:
            self.fs, root = fsspec.core.url_to_fs(url, use_listings_cache=False)
        except (ImportError, ValueError) as error:
            raise StoreError(f"{url}: {error}. S3 needs velotie's `s3` extra.") from None
        self.root = root.rstrip("/")

    def get(self, keys: Iterable[str]) -> dict[str, bytes]:
        keys = list(keys)
        paths = [f"{self.root}/{key}" for key in keys]
        replies = self.fs.cat_ranges(paths, None, None, on_error="return") if paths else []
        for reply in replies:
            if isinstance(reply, Exception) and not isinstance(reply, FileNotFoundError):
                raise reply
        return {k: r for k, r in zip(keys, replies, strict=True) if isinstance(r, bytes)}

    def put(self, objects: Mapping[str, bytes]) -> None:
        self.fs.pipe({f"{self.root}/{key}": content for key, content in objects.items()})

    def list(self, prefix: str) -> dict[str, Entry]:
        found = self.fs.find(f"{self.root}/{prefix}", detail=True)
        return {
            path[len(self.root) + 1 :]: Entry(
                info["size"], info["LastModified"].timestamp() if "LastModified" in info else 0
            )
            for path, info in found.items()
        }

    def remove(self, prefix: str) -> None:
        with suppress(FileNotFoundError):
            self.fs.rm(f"{self.root}/{prefix}", recursive=True)


Objects = Folder | Bucket


def open_objects(url: str) -> Objects:
    return Bucket(url) if "://" in url else Folder(url)
