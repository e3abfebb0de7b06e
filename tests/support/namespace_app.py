"""A PAM application, run inside a sandbox, for what needs many processes or threads. It prints JSON.

    namespace_app.py crowd COUNT           that many logins of alice, released together
    namespace_app.py thread                a login in one of two threads
    namespace_app.py logins COUNT          logins one after another
    namespace_app.py stepped COUNT A B     the same, with the names A and B exchanged between random system calls
    namespace_app.py swap A B              exchanges them until it is killed
"""

import ctypes
import glob
import json
import os
import random
import shutil
import signal
import sys
import threading
from typing import Any, Callable

libc = ctypes.CDLL(None, use_errno=True)
libpam = ctypes.CDLL("libpam.so.0")

AT_FDCWD, RENAME_EXCHANGE = -100, 2
PTRACE_TRACEME, PTRACE_SYSCALL = 0, 24
SECONDS_THAT_MEAN_A_HANG = 100


def start() -> ctypes.c_void_p:
    handle = ctypes.c_void_p()
    assert libpam.pam_start(b"private", b"alice", (ctypes.c_void_p * 2)(), ctypes.byref(handle)) == 0
    return handle


def mounts() -> list[str]:
    with open("/proc/thread-self/mountinfo") as table:
        return [" on ".join(line.split()[3:5]) for line in table]


def in_child(work: Callable[[], Any]) -> tuple[int, int]:
    """The child's id, and a pipe that brings what `work` returned."""
    reader, writer = os.pipe()
    if child := os.fork():
        os.close(writer)
        return child, reader
    try:
        signal.alarm(SECONDS_THAT_MEAN_A_HANG)
        os.write(writer, json.dumps(work()).encode())
    finally:
        os._exit(0)


def answer(reader: int) -> Any:
    with os.fdopen(reader) as pipe:
        return json.loads(pipe.read() or '{"status": "hung or crashed"}')


def exchange(one: str, other: str) -> None:
    libc.renameat2(AT_FDCWD, one.encode(), AT_FDCWD, other.encode(), RENAME_EXCHANGE)


def login(handle: ctypes.c_void_p, traced: bool = False) -> dict[str, Any]:
    before = mounts()
    if traced:
        assert libc.ptrace(PTRACE_TRACEME, 0, None, None) == 0
        signal.raise_signal(signal.SIGSTOP)
    status = libpam.pam_open_session(handle, 0)
    added = [mount for mount in mounts() if mount not in before]
    libpam.pam_close_session(handle, 0)
    return {"status": status, "mounts": added}


def crowd(count: str) -> Any:
    handle = start()
    gate, opener = os.pipe()

    def arrive() -> Any:
        os.close(opener)
        os.read(gate, 1)
        status = libpam.pam_open_session(handle, 0)
        return {"status": status, "seen": [(path, *os.stat(path)[:2], os.stat(path).st_uid, sorted(os.listdir(path)))
                                           for path in ("/tmp", "/home/alice", "/srv/made")]}

    children = [in_child(arrive) for _ in range(int(count))]
    os.close(opener)
    return [answer(reader) for _, reader in children]


def thread() -> Any:
    seen = {}

    def log_in() -> None:
        seen["status"] = libpam.pam_open_session(start(), 0)
        seen["caller"] = os.listdir("/tmp")
        seen["child"] = answer(in_child(lambda: os.listdir("/tmp"))[1])

    caller = threading.Thread(target=log_in)
    caller.start()
    caller.join()
    return seen | {"other": os.listdir("/tmp")}


def logins(count: str) -> Any:
    handle = start()
    return [answer(in_child(lambda: login(handle))[1]) for _ in range(int(count))]


def stepped(count: str, one: str, other: str) -> Any:
    handle = start()
    chance = random.Random(one)
    answers = []
    for number in range(int(count)):
        child, reader = in_child(lambda: login(handle, traced=True))
        # The first is left in peace, to show that the paths work.
        rate = [0.3, 0.02, 0.05][number % 3] if number else 0
        while os.WIFSTOPPED(status := os.waitpid(child, 0)[1]):
            if chance.random() < rate:
                exchange(one, other)
            libc.ptrace(PTRACE_SYSCALL, child, None, signal.SIGKILL if os.WSTOPSIG(status) == signal.SIGALRM else 0)
        answers.append(answer(reader))
        # So that the next login has everything to make again.
        for instance in glob.glob("/home/alice/*/*/alice") if not one.endswith("/alice") else []:
            if os.path.realpath(instance) == instance:
                shutil.rmtree(instance)
    return answers


def swap(one: str, other: str) -> None:
    while True:
        exchange(one, other)
        os.sched_yield()


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
