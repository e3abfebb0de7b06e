"""A sandbox's files, seen from outside. The kernel resolves every path as if the sandbox were the root."""

import ctypes
import os
import struct
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import Iterator

from .machine import InnerPath, Machine

SYS_OPENAT2 = 437
RESOLVE_IN_ROOT = 0x10
libc = ctypes.CDLL(None, use_errno=True)


class Files(Machine):
    _root: int

    def open(self, path: InnerPath, flags: int = os.O_RDONLY) -> int:
        how = struct.pack("QQQ", flags | os.O_CLOEXEC, 0o644 if flags & os.O_CREAT else 0, RESOLVE_IN_ROOT)
        while True:
            descriptor: int = libc.syscall(SYS_OPENAT2, self._root, os.fsencode(path), how, ctypes.c_size_t(len(how)))
            if descriptor >= 0:
                return descriptor
            error = OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()), str(path))
            if not isinstance(error, BlockingIOError):  # A rename or mount elsewhere raced with a "..".
                raise error

    @contextmanager
    def _opened(self, path: InnerPath, flags: int) -> Iterator[int]:
        descriptor = self.open(path, flags)
        try:
            yield descriptor
        finally:
            os.close(descriptor)

    def read_bytes(self, path: InnerPath) -> bytes:
        with os.fdopen(self.open(path), "rb") as file:
            return file.read()

    def write(self, path: InnerPath, content: str | bytes, mode: int | None = None, owner: str | None = None) -> None:
        self.mkdir(PurePosixPath(path).parent)
        with os.fdopen(self.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC), "wb") as file:
            file.write(content if isinstance(content, bytes) else content.encode(errors="surrogateescape"))
            file.flush()
            self._set_attributes(file.fileno(), mode, owner)

    def mkdir(self, path: InnerPath, mode: int | None = None, owner: str | None = None) -> None:
        path = PurePosixPath(path)
        if not self.exists(path):
            self.mkdir(path.parent)
            with self._opened(path.parent, os.O_PATH) as parent:
                os.mkdir(path.name, dir_fd=parent)
            mode = 0o755 if mode is None else mode
        with self._opened(path, os.O_DIRECTORY) as directory:
            self._set_attributes(directory, mode, owner)

    def symlink(self, target: InnerPath, path: InnerPath) -> None:
        """Makes path a link to target, in place of any file there."""
        path = PurePosixPath(path)
        self.mkdir(path.parent)
        self.remove(path)
        with self._opened(path.parent, os.O_PATH) as parent:
            os.symlink(target, path.name, dir_fd=parent)

    def remove(self, path: InnerPath) -> None:
        """Removes a file or a link, if it is there."""
        path = PurePosixPath(path)
        try:
            with self._opened(path.parent, os.O_PATH) as parent:
                os.unlink(path.name, dir_fd=parent)
        except FileNotFoundError:
            pass

    def stat(self, path: InnerPath, follow_symlinks: bool = True) -> os.stat_result:
        with self._opened(path, os.O_PATH | (0 if follow_symlinks else os.O_NOFOLLOW)) as file:
            return os.fstat(file)

    def exists(self, path: InnerPath) -> bool:
        try:
            self.stat(path)
        except (FileNotFoundError, NotADirectoryError):
            return False
        return True

    def listdir(self, path: InnerPath) -> list[str]:
        with self._opened(path, os.O_DIRECTORY) as directory:
            return sorted(os.listdir(directory))

    def _set_attributes(self, descriptor: int, mode: int | None, owner: str | None) -> None:
        if owner is not None:
            user, _, group = owner.partition(":")
            account = self.record("passwd", user)
            os.fchown(descriptor, int(account[2]), int(self.record("group", group)[2] if group else account[3]))
        if mode is not None:
            os.fchmod(descriptor, mode)
