"""Reading /proc/PID/limits, and writing the utmp that pam_limits counts logins in."""

import struct
from typing import Iterable

from sandbox import Sandbox
from support.report import Report

UNLIMITED = -1
USER_PROCESS, LOGIN_PROCESS = 7, 6
UTMP_ENTRY_SIZE = 384


def limits_in(report: Report) -> dict[str, tuple[int, ...]]:
    """From the last command, which printed its limits: {"open files": (soft, hard), ...}."""
    rows = report.outputs[-1].stdout.splitlines()[1:]
    assert rows, report.outputs
    return {row[4:26].strip(): tuple(UNLIMITED if word == "unlimited" else int(word) for word in row[26:].split()[:2])
            for row in rows}


def write_utmp(box: Sandbox, logins: Iterable[tuple[str, int]]) -> None:
    """Each is a user and a process id. A getty that nobody has logged in to is added."""
    entries = [(LOGIN_PROCESS, 1, "LOGIN"), *((USER_PROCESS, process, user) for user, process in logins)]
    box.write("/run/utmp", b"".join(
        struct.pack("hi32s4s32s", kind, process, b"tty1", b"", user.encode()).ljust(UTMP_ENTRY_SIZE, b"\0")
        for kind, process, user in entries))
