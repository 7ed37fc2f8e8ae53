"""Digests of what goes into a result."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:20]


def fingerprint(value: Any, files: Mapping[Path, str] | None = None) -> str:
    """A digest of settings or other plain data. A path counts as its content in `files`."""

    def plain(item: Any) -> Any:
        if isinstance(item, Path):
            return (files or {})[item]
        if isinstance(item, BaseModel):
            return dict(item)
        return sorted(item) if isinstance(item, set | frozenset) else str(item)

    return checksum(json.dumps(value, default=plain, sort_keys=True).encode())


def paths_in(value: Any) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, BaseModel | Mapping):
        yield from paths_in(list(dict(value).values()))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from paths_in(item)
