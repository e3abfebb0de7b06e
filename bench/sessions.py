#!/usr/bin/python3
"""What pam_systemd's open plus close costs with no other session, and with 1,000 of them live."""

import ctypes
import json
import statistics
import sys
import time
from pathlib import Path

OTHERS = 1000
ROUNDS = 3
SAMPLES = 100
# How the other sessions are spread. The timed user is never one of these users, except in the last.
CROWDS: dict[str, list[str]] = {
    "none": [],
    "20 other users": [f"user{1 + number % 20}" for number in range(OTHERS)],
    "1,000 other users": [f"user{1 + number}" for number in range(OTHERS)],
    "the same user": ["user0"] * OTHERS,
}
# Elapsed time, which includes waiting for the kernel, and CPU time.
Sample = tuple[float, float]


class Sessions:
    """Opens sessions in this process, inside the sandbox."""

    def __init__(self) -> None:
        self.libpam = ctypes.CDLL("libpam.so.0")
        self.conversation = (ctypes.c_void_p * 2)()

    def call(self, function: str, *arguments: object) -> None:
        if status := getattr(self.libpam, function)(*arguments):
            sys.exit(f"{function} returned {status}")

    def start(self, user: str) -> ctypes.c_void_p:
        handle = ctypes.c_void_p()
        self.call("pam_start", b"bench", user.encode(), self.conversation, ctypes.byref(handle))
        return handle

    def time_one(self) -> Sample:
        handle = self.start("user0")
        began, cpu_began = time.perf_counter(), time.process_time()
        self.call("pam_open_session", handle, 0)
        self.call("pam_close_session", handle, 0)
        sample = time.perf_counter() - began, time.process_time() - cpu_began
        self.call("pam_end", handle, 0)
        return sample

    def time_among(self, users: list[str]) -> list[Sample]:
        handles = [self.start(user) for user in users]
        for handle in handles:
            self.call("pam_open_session", handle, 0)
            # Back to the top, where a login manager is. The session stays live, since its handle does.
            Path("/sys/fs/cgroup/cgroup.procs").write_text("0")
        samples = [self.time_one() for _ in range(SAMPLES)]
        for handle in handles:
            self.call("pam_close_session", handle, 0)
            self.call("pam_end", handle, 0)
        return samples


def measure() -> dict[str, list[float]]:
    """Median milliseconds. The cases take turns, so that a change in the machine's load touches them all."""
    sessions = Sessions()
    samples: dict[str, list[Sample]] = {}
    for _ in range(ROUNDS):
        for name, users in CROWDS.items():
            samples.setdefault(name, []).extend(sessions.time_among(users))
    return {name: [1000 * statistics.median(times) for times in zip(*pairs)] for name, pairs in samples.items()}


def main() -> None:
    sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tools"))
    from sandbox import CgroupSandbox, cgroups_unavailable_reason, unavailable_reason

    if reason := unavailable_reason() or cgroups_unavailable_reason():
        print(f"sessions: not measured: {reason}")
        return
    with CgroupSandbox(modules=["pam_systemd"]) as box:
        box.append("/etc/passwd", "".join(f"user{n}:x:{10000 + n}:100::/:/bin/sh\n" for n in range(OTHERS + 1)))
        box.write_policy("bench", "session required pam_systemd.so standalone=1")
        box.write_policy("other")
        medians = json.loads(box.output(["/usr/bin/python3", Path(__file__).resolve(), "--inside"], timeout=900))
    print(f"pam_systemd, open plus close, median of {ROUNDS * SAMPLES} (target: at most 2x)")
    print(f"  {'Other live sessions':<30}{'Elapsed':>10}{'CPU':>18}")
    for name, times in medians.items():
        label = name if name == "none" else f"{OTHERS:,} of {name}"
        figures = (f"{cost:7.2f} ms {cost / alone:5.2f}x" for cost, alone in zip(times, medians["none"]))
        print(f"  {label:<30}{' '.join(figures)}")


if __name__ == "__main__":
    if sys.argv[1:] == ["--inside"]:
        print(json.dumps(measure()))
    else:
        main()
