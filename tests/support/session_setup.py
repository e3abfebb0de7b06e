"""What the tests of the modules that set a session up have in common."""

import os
import random
from typing import Callable

from sandbox import User
from support.driver import Step, command
from support.pam import SandboxedPam

# Before a program's arguments, these leave it unable to change its uid, or with root's rights over files when it has.
WITHOUT_SETUID = ["setpriv", "--bounding-set=-setuid"]
KEEPING_CAPABILITIES = ["setpriv", "--securebits=+no_setuid_fixup"]


def account(pam: SandboxedPam, name: str, uid: int, *, groups: tuple[str, ...] = (), create_home: bool = True) -> User:
    """Adds the user unless an earlier test in this sandbox has."""
    if f"\n{name}:" not in pam.sandbox.read("/etc/passwd"):
        pam.sandbox.add_user(name, uid=uid, groups=groups, create_home=create_home)
    fields = pam.sandbox.record("passwd", name)
    return User(name, None, int(fields[2]), int(fields[3]), fields[5])


def own_proc_file(name: str) -> Step:
    return command("cat", f"/proc/self/{name}")


def identity_of_application() -> Step:
    return command("sh", "-c", "grep -E '^(Uid|Gid|Groups|CapEff):' /proc/$PPID/status")


def seeded_cases(make: Callable[[random.Random], str], count: int) -> list[str]:
    """GATEHOUSE_RANDOM_SCALE multiplies the count, and GATEHOUSE_RANDOM_SEED chooses other cases."""
    generator = random.Random(int(os.environ.get("GATEHOUSE_RANDOM_SEED", "1")))
    return [make(generator) for _ in range(count * int(os.environ.get("GATEHOUSE_RANDOM_SCALE", "1")))]
