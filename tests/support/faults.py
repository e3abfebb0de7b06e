"""Scenarios for tests/faults/sweep.cpp, which fails each allocation, system call or reply of a transaction in turn."""

import json
import os
from dataclasses import dataclass, field
from typing import Any, Mapping, Sequence

import pytest

from support.constants import Item, Status
from support.implementations import built, is_sanitized
from support.pam import SandboxedPam

KINDS = ["allocation", "exhaustion", "system_call", "interruption", "conversation", "cancellation", "descriptors",
         "closed_streams", "signals"]
# Every allocation, system call and reply always fails in turn. These are sampled, unless GATEHOUSE_FAULTS=all.
STRIDES = {} if os.environ.get("GATEHOUSE_FAULTS") == "all" else {
    "exhaustion": 7, "cancellation": 7, "interruption": 3, "closed_streams": 6, "signals": 3}
PASSWORD = "right"
# MD5, because it is checked thousands of times.
HASH = "$1$salt$I7mUw4uf7gbe.mLJ1fX2S."
ANY_RESULT = len(Status)
SESSION = ("open_session", "close_session")

needs_injector = [pytest.mark.only_ours, pytest.mark.timeout(1800),
                  pytest.mark.skipif(is_sanitized(), reason="the injector and the sanitizers both replace malloc")]


@dataclass(frozen=True)
class Scenario:
    """The sandbox has alice (2001, in the group crew, with PASSWORD and a home) and bob (2002, with neither)."""

    stack: str
    result: int
    operations: Sequence[str] = ("authenticate",)
    user: str = "alice"
    answers: Sequence[str] = ()
    items: Mapping[str, str] = field(default_factory=dict)
    files: Mapping[str, str] = field(default_factory=dict)
    setup: str = ""  # A shell command, run once.
    earlier: str = ""  # A stack to authenticate on, once.
    reset: str = ""  # One that undoes a transaction, run before each.
    afterwards: str = ""  # One that must succeed when all the faults have struck.
    touch: str = ""  # A file to make look changed before each.
    warm_up: str = "transaction"  # "start" if a transaction changes its process; "nothing" to load modules anew.
    is_sampled: bool = True  # If not, STRIDES does not apply.
    needs_cgroups: bool = False
    recovers: bool = False  # After a fault, the next transaction must give the clean result.

    def arguments(self) -> list[str]:
        keys = {"service": "svc", "user": self.user, "reset": self.reset, "touch": self.touch, "warm_up": self.warm_up,
                "recovers": int(self.recovers)}
        keys |= {f"item{Item[name.upper()].value}": value for name, value in self.items.items()}
        return [*(f"{key}={value}" for key, value in keys.items()), *(f"answer={text}" for text in self.answers),
                *(f"operation={name}" for name in self.operations)]

    def install(self, pam: SandboxedPam) -> None:
        box = pam.sandbox
        # nss_systemd has faults of its own.
        box.write("/etc/nsswitch.conf", "".join(f"{name}: files\n" for name in ("passwd", "group", "shadow", "hosts")))
        # Each line of a file is an allocation to fail, so Debian's long ones give way.
        for path in "/etc/login.defs", "/etc/security/limits.conf", "/etc/security/faillock.conf":
            box.write(path, "")
        box.write("/etc/shadow", "root:*:19000:0:99999:7:::\n")
        box.write("/etc/passwd", "root:x:0:0::/root:/bin/sh\n")
        box.append("/etc/passwd", "alice:x:2001:2001::/home/alice:/bin/sh\nbob:x:2002:2002::/home/bob:/bin/false\n")
        box.append("/etc/shadow", f"alice:{HASH}:19000:0:99999:7:::\nbob:!:19000:0:99999:7::1:\n")
        box.append("/etc/group", "alice:x:2001:\nbob:x:2002:\ncrew:x:3000:alice\n")
        box.mkdir("/home/alice", owner="alice")
        for path, text in self.files.items():
            box.write(path, text)
        if self.earlier:
            pam.run(self.earlier, user=self.user)
        pam.write_policy("svc", self.stack)
        if self.setup:
            box.run(self.setup, check=True)

    def sweep(self, pam: SandboxedPam, kind: str, stride: int = 1) -> dict[str, Any]:
        """The number of `trials`, how many of them `changed` the result, and the `problems`."""
        command = [built("tests/pam_faults"), kind, f"stride={stride}", *self.arguments()]
        run = pam.sandbox.run(command, timeout=900, check=True, env=pam.implementation.environment())
        *problems, summary = (json.loads(line) for line in run.stdout.splitlines() if line.startswith("{"))
        assert summary["clean"] == self.result or self.result == ANY_RESULT, (kind, summary, problems, run.stderr)
        return {**summary, "problems": problems, "stderr": run.stderr[-500:]}

    def check(self, pam: SandboxedPam) -> None:
        self.install(pam)
        outcomes = {kind: self.sweep(pam, kind, STRIDES.get(kind, 1) if self.is_sampled else 1) for kind in KINDS}
        problems = {kind: outcome for kind, outcome in outcomes.items() if outcome["problems"]}
        assert not problems, problems
        assert outcomes["allocation"]["changed"] > 0 and outcomes["system_call"]["trials"] > 0
        assert outcomes["closed_streams"]["changed"] == 0
        if self.afterwards:
            pam.sandbox.run(self.afterwards, check=True)
        print({kind: outcome["trials"] for kind, outcome in outcomes.items()})
