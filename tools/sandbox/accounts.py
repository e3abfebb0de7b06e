"""Accounts, made without PAM so that setting a test up does not depend on what it tests."""

import ctypes
import secrets
from dataclasses import dataclass

CRYPT_DATA_SIZE = 32768  # sizeof (struct crypt_data)


@dataclass(frozen=True)
class User:
    name: str
    password: str | None
    uid: int
    gid: int
    home: str

    def __str__(self) -> str:
        return self.name


def crypt(password: str, setting: str) -> str:
    """With memory of its own, because tests make accounts from several threads."""
    crypt_r = ctypes.CDLL("libcrypt.so.1").crypt_r
    crypt_r.restype = ctypes.c_char_p
    memory = ctypes.create_string_buffer(CRYPT_DATA_SIZE)
    hashed: bytes = crypt_r(password.encode(), setting.encode(), memory)
    return hashed.decode()


def hash_password(password: str) -> str:
    """SHA-512, which takes a tenth of the time of Debian's default."""
    return crypt(password, f"$6${secrets.token_hex(8)}")
