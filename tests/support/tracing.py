"""Listing a program's system calls with strace, and disturbing one of them."""

import collections
import re
from typing import Any, Sequence

from sandbox import Sandbox

# LeakSanitizer does not work under a tracer.
TRACED = {"ASAN_OPTIONS": "detect_leaks=0"}
# These do not fail, or are the allocator's to refuse.
CANNOT_FAIL = ("brk", "mmap", "munmap", "getuid", "geteuid", "getpid", "futex", "rt_sigprocmask", "sigaltstack",
               "exit_group")


def system_calls(box: Sandbox, command: Sequence[str], **options: Any) -> list[tuple[str, int]]:
    """Each as its name and which call of that name it is."""
    box.run(["strace", "-o", "/tmp/trace", *command], env=TRACED, **options)
    counts: collections.Counter[str] = collections.Counter()
    calls = []
    for name in re.findall(r"^(\w+)\(", box.read("/tmp/trace"), re.MULTILINE):
        counts[name] += 1
        calls.append((name, counts[name]))
    return calls


def disturbing(call: tuple[str, int], disturbance: str, command: Sequence[str]) -> list[str]:
    """The command line that runs `command` with a disturbance such as "error=EIO" or "signal=KILL"."""
    name, number = call
    return ["strace", "-o", "/dev/null", "-e", f"inject={name}:{disturbance}:when={number}", *command]
