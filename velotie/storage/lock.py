"""One run at a time on a store, with a lock that a crash cannot leave behind."""

import json
import os
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from velotie.errors import StoreError
from velotie.storage.objects import Bucket
from velotie.storage.store import Store

_KEY = "run.lock"
_LEASE_S = 120


class StoreBusy(StoreError):
    pass


def exclusive(store: Store, wait_s: float = 0) -> AbstractContextManager[None]:
    busy = StoreBusy(f"Another run is using {store.url}. Try again when it has ended.")
    if isinstance(store.objects, Bucket):
        return _lease(store.objects, wait_s, busy)
    return _file_lock(Path(store.url), wait_s, busy)


@contextmanager
def _file_lock(folder: Path, wait_s: float, busy: StoreBusy) -> Iterator[None]:
    """The operating system drops this lock when its holder dies."""
    from filelock import FileLock, Timeout

    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / _KEY, thread_local=False)
    try:
        lock.acquire(timeout=wait_s)
    except Timeout:
        raise busy from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def _lease(bucket: Bucket, wait_s: float, busy: StoreBusy) -> Iterator[None]:
    """An object store has no locks, so the holder creates an object and keeps renewing it."""

    def claim(mode: str) -> None:
        holder = {"host": socket.gethostname(), "pid": os.getpid(), "until": time.time() + _LEASE_S}
        bucket.fs.pipe_file(f"{bucket.root}/{_KEY}", json.dumps(holder).encode(), mode=mode)

    def renew() -> None:
        while not released.wait(_LEASE_S / 4):
            with suppress(OSError):
                claim("overwrite")

    deadline = time.monotonic() + wait_s
    while True:
        held = bucket.get([_KEY]).get(_KEY)
        if held is not None and _abandoned(held):
            bucket.remove(_KEY)
        with suppress(FileExistsError):
            claim("create")
            break
        if time.monotonic() >= deadline:
            raise busy
        time.sleep(5)
    released = threading.Event()
    renewer = threading.Thread(target=renew, daemon=True)
    renewer.start()
    try:
        yield
    finally:
        released.set()
        renewer.join()
        bucket.remove(_KEY)


def _abandoned(content: bytes) -> bool:
    import psutil

    holder = json.loads(content)
    dead = holder["host"] == socket.gethostname() and not psutil.pid_exists(holder["pid"])
    return dead or time.time() > holder["until"]
