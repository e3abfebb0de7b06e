"""Times Linux-PAM and Gatehouse alternately in a sandbox, and prints medians and ratios. Name cases to run only those.

docs/performance.md has the method and the current figures.
"""

import re
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Callable, Sequence

from sandbox import BUILD, SYSTEM_LIBRARIES, SYSTEM_MODULES, Sandbox, unavailable_reason

LINUX_PAM = f"{SYSTEM_LIBRARIES}/libpam.so.0"
ON_DEBIAN_MODULES = f"{SYSTEM_LIBRARIES}/gatehouse.so"  # Where it would be as the system's library.
ON_OUR_MODULES = "/opt/bench/lib/libpam.so.0"
LINKED_IN = "/opt/bench/linked-in/libpam.so.0"
OUR_MODULES = "/opt/bench/lib/security"
PLAIN_ROOT = "/opt/plain"
RUN_LENGTH = 600
PASSWORD = "correct horse"
# A policy file is compared byte for byte while it is this new; a server's files are older.
SETTLING_SECONDS = 3.1


@dataclass(frozen=True)
class Job:
    library: str
    transactions: int = 0
    service: str = "su"
    user: str = "root"
    threads: int = 1
    processes: int = 1
    repeats: int = 1
    operations: Sequence[str] = ("authenticate", "acct_mgmt")


@dataclass(frozen=True)
class Floor:
    """Work done with no library; floor_timer.cpp has the letters of the parts."""

    parts: str
    files: Sequence[str]


@dataclass(frozen=True)
class Sample:
    first: float
    each: float
    early_kilobytes: int
    early_descriptors: int
    kilobytes: int
    descriptors: int


def run_timer(box: Sandbox, root: str, name: str, *arguments: object) -> str:
    printed: str = box.output(["chroot", root, f"{BUILD}/tests/{name}", *map(str, arguments)], timeout=3600)
    return printed


def sample(box: Sandbox, job: Job, root: str = "/") -> Sample:
    first, rest, *resources = run_timer(box, root, "transaction_timer", job.library, job.service, job.user, PASSWORD,
                                        job.threads, job.transactions, job.repeats, *job.operations).split()
    return Sample(float(first), float(rest) / max(job.transactions * job.threads, 1), *map(int, resources))


def microseconds(box: Sandbox, job: Job | Floor, root: str) -> float:
    """Of one transaction; for a job with no count, of the first."""
    if isinstance(job, Floor):
        return float(run_timer(box, root, "floor_timer", RUN_LENGTH, job.parts, *job.files))
    if job.processes > 1:
        with ThreadPoolExecutor(job.processes) as pool:
            running = [pool.submit(sample, box, job, root) for _ in range(job.processes)]
        return max(process.result().each for process in running) / job.processes
    taken = sample(box, job, root)
    return taken.each if job.transactions else taken.first


def medians(box: Sandbox, jobs: Sequence[Job | Floor], rounds: int = 7, root: str = "/") -> list[float]:
    """The jobs take turns."""
    taken = [[microseconds(box, job, root) for job in jobs] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*taken)]


def files_of_su(box: Sandbox) -> list[str]:
    """The policy files and modules that a transaction on our modules depends on."""
    names, modules = ["su", "other"], set()
    for name in names:
        text = box.read(f"/etc/pam.d/{name}")
        names += sorted(set(re.findall(r"^@include\s+(\S+)", text, re.MULTILINE)) - set(names))
        modules |= set(re.findall(r"^[^#\n]*\s(pam_\w+\.so)", text, re.MULTILINE))
    ours = set(box.listdir(OUR_MODULES))
    return [f"/etc/pam.d/{name}" for name in names] + [
        f"{OUR_MODULES if name in ours else SYSTEM_MODULES}/{name}" for name in sorted(modules)]


def show(case: str, before: float, after: float, ratio: float, target: str = "") -> None:
    print(f"{case:<52} {before:>11,.1f} {after:>11,.1f} {ratio:>7.2f}  {target}", flush=True)


def heading(title: str, before: str, after: str) -> None:
    print(f"\n{title:<52} {before:>11} {after:>11} {'Ratio':>7}  Target")


def repeated(box: Sandbox) -> None:
    files = files_of_su(box)
    cases: list[tuple[str, Job | Floor, str]] = [
        ("Debian's modules", Job(ON_DEBIAN_MODULES, RUN_LENGTH), "at least 20"),
        ("Our modules", Job(ON_OUR_MODULES, RUN_LENGTH), "at least 30"),
        ("Our modules, linked in", Job(LINKED_IN, RUN_LENGTH), ""),
        ("The floor: no library, only these three", Floor("san", files), ""),
        (f"  a stat of each of {len(files)} files", Floor("s", files), ""),
        ("  two audit records", Floor("a", files), ""),
        ("  root's passwd and shadow entries", Floor("n", files), ""),
    ]
    for file_system, root in (("tmpfs", PLAIN_ROOT), ("overlayfs", "/")):
        heading(f"Repeated transaction, su as root, on {file_system} (µs)", "Linux-PAM", "Gatehouse")
        theirs, *others = medians(box, [Job(LINUX_PAM, 30), *(job for _, job, _ in cases)], rounds=61, root=root)
        for (case, _, target), taken in zip(cases, others):
            show(case, theirs, taken, theirs / taken, target)


def first(box: Sandbox) -> None:
    heading("First transaction of a process, with loading (µs)", "Linux-PAM", "Gatehouse")
    theirs, ours, linked = medians(box, [Job(LINUX_PAM), Job(ON_OUR_MODULES), Job(LINKED_IN)], rounds=301)
    show("Our modules", theirs, ours, theirs / ours, "at least 1")
    show("Our modules, linked in", theirs, linked, theirs / linked, "at least 2")


def threads(box: Sandbox) -> None:
    heading("Threads, our modules (µs a transaction)", "One", "Two")
    alone = Job(ON_OUR_MODULES, 3000)
    one, two, apart = medians(box, [alone, replace(alone, threads=2), replace(alone, processes=2)], rounds=41)
    show("su as root", one, two, one / two, "at least 1.7")
    show("  in two processes, which share no lock of ours", one, apart, one / apart)


def sessions_and_passwords(box: Sandbox) -> None:
    heading("Work that the library cannot save (µs)", "Linux-PAM", "Gatehouse")
    opening = Job(LINUX_PAM, service="private", user="alice", operations=["open_session"])
    for case, method in (("no script", "user:noinit"), ("Debian's script", "user")):
        box.write("/etc/security/namespace.conf", "".join(f"/srv/{n} /srv/instances/{n}- {method}\n" for n in "abc"))
        theirs, ours = medians(box, [opening, replace(opening, library=ON_OUR_MODULES)], rounds=101)
        show(f"pam_namespace, three directories, {case}", theirs, ours, theirs / ours, "at least 1")
    login = Job(LINUX_PAM, 10, service="password", user="alice")
    theirs, ours = medians(box, [login, replace(login, library=ON_OUR_MODULES)])
    show("Password login, yescrypt, repeated", theirs, ours, theirs / ours)


def growth(box: Sandbox) -> None:
    heading("Ten times the size, our library (µs)", "1,000", "10,000")
    base = Job(ON_OUR_MODULES, 5, operations=["acct_mgmt"])
    cases: dict[str, Callable[[int], Job]] = {
        "Rules, parsed and run": lambda size: replace(base, service=f"rules-{size}", transactions=0),
        "Rules, cached": lambda size: replace(base, service=f"rules-{size}", transactions=50),
        "Variables": lambda size: replace(base, service=f"variables-{size}"),
        "Data items": lambda size: replace(base, service=f"data-{size}"),
        "Operations on one handle": lambda size: replace(base, service="unix", repeats=size, transactions=1),
    }
    for case, job in cases.items():
        small, large = medians(box, [job(1000), job(10_000)], rounds=5)
        show(case, small, large, large / small, "about 10")


def endurance(box: Sandbox) -> None:
    print("\nResident kilobytes and descriptors, after a tenth of the run and at its end")
    for name, job in (("Linux-PAM", Job(LINUX_PAM, 2000)), ("Gatehouse", Job(ON_OUR_MODULES, 1_000_000))):
        taken = sample(box, job)
        print(f"{name}, {job.transactions:,} transactions: {taken.early_kilobytes} then {taken.kilobytes} kB, "
              f"{taken.early_descriptors} then {taken.descriptors} descriptors", flush=True)


def make_plain_root(box: Sandbox) -> None:
    """Copies what `su` needs off the sandbox's overlay, where each step of a path costs more than on a host."""
    timers = f"{BUILD}/tests/transaction_timer {BUILD}/tests/floor_timer"
    loaded = f"{timers} {LINUX_PAM} {ON_DEBIAN_MODULES} {SYSTEM_MODULES}/*.so {SYSTEM_LIBRARIES}/libnss_*.so.2"
    box.output(["sh", "-ec", f"""
        mkdir {PLAIN_ROOT}; mount -t tmpfs plain {PLAIN_ROOT}; cd {PLAIN_ROOT}
        mkdir -p proc sys usr/lib; ln -s usr/lib lib; mount --rbind /proc proc; mount --rbind /sys sys
        cp -a --parents /etc /opt/bench .
        ldd {loaded} | grep -o '/[^ :]*' | sort -u | xargs cp -L --parents -t ."""])


def furnish(box: Sandbox) -> None:
    box.mkdir("/opt/bench")
    box.output(["cp", "-a", f"{BUILD}/lib", f"{BUILD}/linked-in", "/opt/bench"])
    box.output(["cp", "-L", f"{BUILD}/lib/libpam.so.0", ON_DEBIAN_MODULES])
    box.add_user("alice")
    box.output(["chpasswd"], stdin=f"alice:{PASSWORD}\n")
    # Both libraries would load the modules of `other` for the types that a policy leaves out.
    rest = [f"{kind} required pam_permit.so" for kind in ("auth", "password", "session")]
    box.write_policy("password", *(f"@include common-{kind}" for kind in ("auth", "account", "password", "session")))
    box.write_policy("unix", "account required pam_unix.so", *rest)
    box.write_policy("private", "account required pam_permit.so", *rest, "session required pam_namespace.so")
    for size in (1000, 10_000):
        box.write_policy(f"rules-{size}", *["account required pam_permit.so"] * size, *rest)
        for kind in ("variables", "data"):
            box.write_policy(f"{kind}-{size}", f"account required {BUILD}/tests/pam_hoard.so {kind} {size}", *rest)
    box.output("mkdir -m 000 /srv/instances && mkdir -m 1777 /srv/a /srv/b /srv/c")
    make_plain_root(box)
    time.sleep(SETTLING_SECONDS)


def main() -> None:
    if reason := unavailable_reason():
        sys.exit(reason)
    cases = [repeated, first, threads, sessions_and_passwords, growth, endurance]
    with Sandbox(library="system") as box:
        furnish(box)
        for case in cases:
            if case.__name__ in sys.argv[1:] or not sys.argv[1:]:
                case(box)


if __name__ == "__main__":
    main()
