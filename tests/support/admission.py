"""A small site for the tests of the modules that decide who may enter."""

import calendar
from typing import Any, Iterable, Mapping

from support.constants import OPERATIONS, Item, Status
from support.driver import Step, every_type
from support.pam import SERVICE, SandboxedPam
from support.report import Report

ALICE, BOB, NO_ACCOUNT = 1001, 1002, 4321

FILES = {
    "/etc/passwd": "root:x:0:0::/root:/bin/bash\n"
                   "toor:x:0:0::/root:/bin/sh\n"
                   "alice:x:1001:1001::/home/alice:/bin/bash\n"
                   "bob:x:1002:1002::/home/bob:/bin/sh\n"
                   "carol@corp:x:1003:100::/home/carol:/bin/zsh\n"
                   "noshell:x:1004:100::/:\n",
    "/etc/group": "root:x:0:\nfloppy:x:25:\naudio:x:29:\nvideo:x:44:\nstaff:x:50:alice\nusers:x:100:\n"
                  "domain users:x:513:bob\nops@corp:x:514:bob\nalice:x:1001:\nbob:x:1002:\n",
    "/etc/netgroup": "admins (,alice,)\nhosts (five,-,)\nhere (localhost,alice,)\nthere (five,alice,)\n",
    "/etc/hosts": "127.0.0.1 localhost\n127.0.0.5 five.example.test five\n127.0.0.6 tty1\n"
                  "2001:db8::6 six\n",
    "/etc/nsswitch.conf": "passwd: files\ngroup: files\nhosts: files\nnetgroup: files\n",
    "/etc/resolv.conf": "nameserver 127.0.0.1\n",
}

TYPE_OF = dict(zip(OPERATIONS, ["auth", "auth", "account", "session", "session", "password"]))


def clock(day: str, time: str) -> Step:
    """A step that stops the application's clock, as in clock("Mo", "1230"). The site keeps UTC."""
    date = 1 + ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"].index(day)
    return ("set_time", calendar.timegm((2024, 1, date, int(time[:2]), int(time[2:]), 0)))


def transaction_steps(operation: str, user: str = "alice", service: str = SERVICE, at: Step | None = None,
                      **items: str | None) -> list[Step]:
    """A whole transaction, with its clock set by `at`."""
    settings: list[Step] = [("set_item", Item[name.upper()], value) for name, value in items.items()]
    return [("start", service, user), *settings, *([at] if at else []), operation, ("end", 0)]


class Gate:
    """Tests share its sandbox, so they change files through write(), which clean() undoes."""

    def __init__(self, pam: SandboxedPam) -> None:
        self.pam = pam
        self.sandbox = pam.sandbox
        self._written: set[str] = set()
        for path, text in FILES.items():
            self.write(path, text)
        self.clean()

    def write(self, path: str, content: str | bytes, mode: int = 0o644) -> None:
        self._written.add(path)
        self.sandbox.write(path, content, mode=mode)

    def clean(self) -> None:
        for path in self._written:
            self.sandbox.remove(path)
            if path in FILES:
                self.sandbox.write(path, FILES[path], mode=0o644)
        self._written.clear()

    def break_group_lookups(self) -> None:
        """For a caller other than root."""
        self.write("/etc/group", FILES["/etc/group"], mode=0o600)

    def run(self, rule: str, operation: str = "authenticate", *, user: Any = "alice", flags: int = 0,
            before: tuple[Step, ...] = (), after: tuple[Step, ...] = (), **transaction: Any) -> Report:
        """Runs one rule, such as "pam_wheel.so trust", so that the report's status is the module's own."""
        stack = f"{TYPE_OF[operation]} [default=ok] {rule}"
        return self.pam.run(stack, *before, (operation, flags), *after, user=user, **transaction)

    def results(self, rule: str, user: str = "alice", **transaction: Any) -> list[int]:
        """For each operation, on a handle of its own."""
        items = transaction.pop("items", {})
        steps = [step for operation in OPERATIONS for step in transaction_steps(operation, user=user, **items)]
        stack = every_type(f"[default=ok] {rule}")
        return self.pam.run(stack, ("end", 0), *steps, **transaction).statuses

    def each(self, rule: str, requests: Iterable[Mapping[str, Any]], operation: str = "authenticate",
             **transaction: Any) -> list[int]:
        """The result for each request, which holds the keywords of transaction_steps(), all in one process."""
        steps = [step for request in requests for step in transaction_steps(operation, **request)]
        return self.pam.run(f"{TYPE_OF[operation]} [default=ok] {rule}", ("end", 0), *steps, **transaction).statuses


def for_auth_and_account(result: Status, setcred: Status = Status.SUCCESS) -> list[int]:
    """What Gate.results() gives for a module of those two types."""
    return [result, setcred, result] + [Status.MODULE_UNKNOWN] * 3


def for_every_type(result: Status, setcred: Status) -> list[int]:
    return [result, setcred] + [result] * 4
