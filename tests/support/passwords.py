"""Account files written by hand, for the tests of the password modules."""

import functools
import time
from typing import Any

from sandbox import Sandbox, User
from sandbox.accounts import crypt as system_crypt
from support.implementations import built
from support.pam import SandboxedPam
from support.report import Report

OLD, NEW = "old secret", "Fresh w0rds here"
ALICE = User("alice", OLD, 2001, 2001, "/")
BOB = User("bob", OLD, 2002, 2002, "/")
HELPER = "/usr/sbin/unix_chkpwd"
HISTORY = "/etc/security/opasswd"
# The keywords of Pam.run for a setuid program that alice runs, such as passwd.
BY_ALICE: dict[str, Any] = {"caller": ALICE, "setuid": True}


@functools.cache
def crypt(password: str, setting: str = "$1$somesalt") -> str:
    return system_crypt(password, setting)


def today() -> int:
    """Waits for midnight to pass if it is near, so that a test sees one date."""
    if (left := 86400 - time.time() % 86400) < 30:
        time.sleep(left + 1)
    return int(time.time() // 86400)


def dates(age: int | None = 1, minimum: Any = "", maximum: Any = "", warning: Any = "", inactivity: Any = "",
          expires_in: int | None = None) -> str:
    """The fields of a shadow line after the hash."""
    changed = "" if age is None else today() - age
    expiry = "" if expires_in is None else today() + expires_in
    return f"{changed}:{minimum}:{maximum}:{warning}:{inactivity}:{expiry}:"


CHANGE_DEMANDED = "0::::::"


class Accounts:
    """root, alice and bob, in a known state whatever an earlier test did."""

    def __init__(self, box: Sandbox) -> None:
        self.box = box
        box.write("/etc/group", "root:x:0:\nshadow:x:42:\nalice:x:2001:\nbob:x:2002:\nadmins:x:2100:bob\n")
        box.write("/etc/login.defs", "ENCRYPT_METHOD MD5\n")
        box.write("/etc/security/faillock.conf", "")
        box.write(HISTORY, "", mode=0o600)
        self.set_alice()

    def set_alice(self, hashed: str | None = crypt(OLD), rest: str | None = None, *, in_passwd: str = "x",
                  root: str = "*") -> None:
        """With hashed=None she has no line in the shadow file."""
        self.box.write("/etc/passwd", f"root:x:0:0::/root:/bin/sh\nalice:{in_passwd}:2001:2001::/:/bin/sh\n"
                                      "bob:x:2002:2002::/:/bin/sh\n")
        line = "" if hashed is None else f"alice:{hashed}:{rest or dates()}\n"
        self.write_shadow(f"root:{root}:{dates()}\n{line}bob:{crypt(OLD)}:{dates()}\n")

    def write_shadow(self, text: str | bytes) -> None:
        self.box.write("/etc/shadow", text, mode=0o640, owner="root:shadow")

    def hash_of(self, name: str = "alice", database: str = "shadow") -> str:
        return self.box.record(database, name)[1]

    def has_password(self, password: str, name: str = "alice", database: str = "shadow") -> bool:
        stored = self.hash_of(name, database)
        return crypt(password, stored) == stored


class PasswordSite(Accounts):
    def __init__(self, pam: SandboxedPam) -> None:
        super().__init__(pam.sandbox)
        self.pam = pam

    def run(self, stack: Any, *steps: Any, user: str | None = "alice", **transaction: Any) -> Report:
        return self.pam.run(stack, *steps, user=user, **transaction)


def logged(report: Report) -> list[str]:
    """The log lines without the name of the module and service."""
    return [log.text.split("): ", 1)[-1] for log in report.logs]


def client(operation: str, *answers: str, user: str = "alice", manner: str = "plain") -> list[str]:
    """The command line of tests/passwords/password_client.c, for the service "svc"."""
    return [str(built("tests/password_client")), "svc", user, operation, manner,
            *(answer.encode().hex() for answer in answers)]
