"""Accounts, made without PAM so that setting a test up does not depend on what it tests."""

import ctypes
import secrets
from dataclasses import dataclass


@dataclass(frozen=True)
class User:
    name: str
    password: str | None
    uid: int
    gid: int
    home: str

    def __str__(self) -> str:
        return self.name


def hash_password(password: str) -> str:
    """SHA-512, which takes a tenth of the time of Debian's default."""
    crypt = ctypes.CDLL("libcrypt.so.1").crypt
    crypt.restype = ctypes.c_char_p
    hashed: bytes = crypt(password.encode(), f"$6${secrets.token_hex(8)}".encode())
    return hashed.decode()
