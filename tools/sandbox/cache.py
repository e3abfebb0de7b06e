"""Directories that are costly to make: built once, under a lock, and named after what went into them."""

import fcntl
import hashlib
import shutil
from pathlib import Path
from typing import Callable

from .places import CACHE


def cached(name: str, inputs: object, build: Callable[[Path], None]) -> Path:
    """The directory that build() filled for these inputs. One that was interrupted is never used."""
    directory = CACHE / f"{name}-{hashlib.sha256(repr(inputs).encode()).hexdigest()[:12]}"
    if directory.exists():
        return directory
    directory.parent.mkdir(parents=True, exist_ok=True)
    with directory.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not directory.exists():
            partial = directory.with_suffix(".partial")
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir()
            build(partial)
            partial.rename(directory)
    return directory
