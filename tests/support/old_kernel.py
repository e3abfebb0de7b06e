"""Runs a command as on a kernel that lacks getrandom, statx and each call since 5.1, or whose filter refuses them.

    old_kernel.py ENOSYS|EPERM COMMAND...
"""

import ctypes
import errno
import os
import platform
import struct
import sys

PR_SET_SECCOMP, SECCOMP_MODE_FILTER = 22, 2
LOAD, JUMP_IF_EQUAL, JUMP_IF_AT_LEAST, RETURN = 0x20, 0x15, 0x35, 0x06
ALLOW, FAIL_WITH = 0x7FFF0000, 0x00050000
FIRST_NEW_CALL, CLONE3 = 424, 435
GETRANDOM, STATX = (318, 332) if platform.machine() == "x86_64" else (278, 291)


def wrapper(error: str = "ENOSYS", script: str = __file__) -> list[str]:
    return [sys.executable, "-I", "-S", script, error]


def refuse_new_calls(code: int) -> None:
    steps = [
        (LOAD, 0, 0, 0),
        (JUMP_IF_EQUAL, 0, 1, CLONE3),
        (RETURN, 0, 0, FAIL_WITH | errno.ENOSYS),  # The C library falls back on no other error.
        (JUMP_IF_EQUAL, 2, 0, GETRANDOM),
        (JUMP_IF_EQUAL, 1, 0, STATX),
        (JUMP_IF_AT_LEAST, 0, 1, FIRST_NEW_CALL),
        (RETURN, 0, 0, FAIL_WITH | code),
        (RETURN, 0, 0, ALLOW),
    ]
    instructions = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
    program = struct.pack("HP", len(steps), ctypes.addressof(instructions))
    if ctypes.CDLL(None, use_errno=True).prctl(PR_SET_SECCOMP, ctypes.c_ulong(SECCOMP_MODE_FILTER), program) != 0:
        raise OSError(ctypes.get_errno(), "cannot install the filter")


if __name__ == "__main__":
    refuse_new_calls(getattr(errno, sys.argv[1]))
    os.execvp(sys.argv[2], sys.argv[2:])
