"""Runs transactions on one implementation, in a sandbox or from a private policy directory."""

import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Iterable, Mapping, Sequence

from sandbox import Sandbox, User, product
from support.constants import TYPE_OF_OPERATION, Item, Status
from support.driver import Answer, Driver, Step, answer_step, probe
from support.implementations import ROOT, Implementation, built
from support.report import Report

# The text of a policy file, or its lines. None leaves the file as it is.
Stack = str | bytes | Sequence[str] | None

SERVICE = "svc"
REPORTED_ITEMS = ["service", "user", "tty", "rhost", "ruser", "user_prompt", "xdisplay", "authtok_type"]


def policy_bytes(stack: str | bytes | Sequence[str]) -> bytes:
    if isinstance(stack, bytes):
        return stack
    text = stack if isinstance(stack, str) else "\n".join(stack)
    return (text.removesuffix("\n") + "\n").encode(errors="surrogateescape")


class Pam:
    def __init__(self, implementation: Implementation) -> None:
        self.implementation = implementation
        self.is_ours = implementation.is_ours

    def write_policy(self, service: str, stack: str | bytes | Sequence[str]) -> str:
        """Returns the file's path."""
        raise NotImplementedError

    def start_step(self, service: str | None, user: Any) -> tuple[Any, ...]:
        return ("start", service, user)

    def _command_line(self, argv: list[str], environment: dict[str, str]) -> list[str]:
        raise NotImplementedError

    def driver(self, wrapper: Sequence[str] = (), process_env: Mapping[str, str] | None = None) -> Driver:
        """An application that has not called pam_start yet. `wrapper` is a command to run it under."""
        environment = self.implementation.environment() | dict(process_env or {})
        argv = self._command_line([*wrapper, str(built("tests/pam_driver"))], environment)
        stderr = tempfile.TemporaryFile()
        process = subprocess.Popen(argv, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=stderr, umask=0o022)
        return Driver(process, stderr)

    def _opening_steps(self, stack: Stack, *, user: Any = "root", service: str = SERVICE,
                       items: Mapping[str, Any] | None = None, env: Mapping[str, str] | None = None,
                       answers: Iterable[Answer] = (), caller: User | int | None = None, setuid: bool = False,
                       delays: bool = False) -> list[Step]:
        if stack is not None:
            self.write_policy(service, stack)
        steps: list[Step] = [self.start_step(service, user), *map(answer_step, answers)]
        steps += [] if delays else ["report_delays"]
        steps += [("set_item", Item[name.upper()], value) for name, value in (items or {}).items()]
        steps += [("putenv", f"{name}={value}") for name, value in (env or {}).items()]
        if caller is not None:
            uid, gid = (caller, caller) if isinstance(caller, int) else (caller.uid, caller.gid)
            steps.append(("become", uid, 0 if setuid else uid, gid, gid, gid))
        return steps

    def open(self, stack: Stack, *, wrapper: Sequence[str] = (), process_env: Mapping[str, str] | None = None,
             **transaction: Any) -> Driver:
        """A started transaction to drive step by step in a `with` block. It takes the keywords of `run`."""
        steps = self._opening_steps(stack, **transaction)
        driver = self.driver(wrapper, process_env)
        assert not any(driver.run(*steps)), driver.report.events
        return driver

    def run(self, stack: Stack, *steps: Step, wrapper: Sequence[str] = (), process_env: Mapping[str, str] | None = None,
            **transaction: Any) -> Report:
        """One process and one handle: pam_start, every step (by default "authenticate") whatever fails, pam_end.

        user, service: for pam_start; user=None makes modules ask.
        items, env:    set first, as in items={"tty": "tty1"}. process_env is the process's own environment.
        answers:       one for each prompt.
        caller:        the User or uid that the process becomes after pam_start; with setuid=True only the real one.
        delays:        really sleep after a failure, in place of reporting a "delay" event.
        """
        script = [*self._opening_steps(stack, **transaction), *(steps or ["authenticate"])]
        ended = any((step if isinstance(step, str) else step[0]) == "end" for step in script)
        closing: list[Step] = [*(("get_item", Item[name.upper()]) for name in REPORTED_ITEMS), "getenvlist"]
        with self.driver(wrapper, process_env) as driver:
            report = driver.finish(script if ended else [*script, *closing, ("end", Status.SUCCESS)])
        assert not any(reply.status for reply in report.replies("start", "become")), report.events
        if not ended:
            _move_closing_state(report, len(closing))
        return report

    def in_module(self, *commands: Step, operation: str = "authenticate", arguments: str = "",
                  **transaction: Any) -> Report:
        """Has the probe module run commands, whose results are in `module_replies`; in chauthtok, the second pass."""
        rule = probe("", *commands, only="update" if operation == "chauthtok" else None)
        return self.run(f"{TYPE_OF_OPERATION[operation]} required {rule} {arguments}", operation, **transaction)


def _move_closing_state(report: Report, count: int) -> None:
    replies = [index for index, event in enumerate(report.events) if event["event"] == "reply"][-count - 1:-1]
    *items, variables = reversed([report.events.pop(index)["value"] for index in reversed(replies)])
    report.items = dict(zip(REPORTED_ITEMS, items))
    report.env = dict(variable.split("=", 1) for variable in variables)


class SandboxedPam(Pam):
    """Policies are in the sandbox's /etc/pam.d. `pam_unix.so` in a rule is Debian's or ours, with the library."""

    def __init__(self, implementation: Implementation, sandbox: Sandbox) -> None:
        super().__init__(implementation)
        self.sandbox = sandbox
        self._helpers: set[str] = set()
        # Debian's fallback would load a dozen modules into every transaction.
        sandbox.write("/etc/pam.d/other", "")
        if self.is_ours:
            product.install_missing_configuration(sandbox)

    def write_policy(self, service: str, stack: str | bytes | Sequence[str]) -> str:
        text = policy_bytes(stack)
        if self.is_ours:
            for name in re.findall(r"\s(pam_\w+)\.so\b", text.decode(errors="replace")):
                self._provide(name)
        self.sandbox.write(f"/etc/pam.d/{service}", text)
        return f"/etc/pam.d/{service}"

    def _provide(self, module: str) -> None:
        # Otherwise the library would quietly fall back on Debian's module.
        if (ROOT / "modules" / module / "module.cpp").exists():
            built(f"lib/security/{module}.so")
            if module in product.HELPERS and module not in self._helpers:
                product.install_module(self.sandbox, module)
                self._helpers.add(module)

    def _command_line(self, argv: list[str], environment: dict[str, str]) -> list[str]:
        return self.sandbox.command_line(argv, env=environment)


class UnsandboxedPam(Pam):
    """Policies are in a private directory, so it needs no root. Only for modules that change nothing."""

    def __init__(self, implementation: Implementation, directory: Path) -> None:
        super().__init__(implementation)
        self.directory = directory
        self.write_policy("other", "")

    def write_policy(self, service: str, stack: str | bytes | Sequence[str]) -> str:
        (self.directory / service).write_bytes(policy_bytes(stack))
        return str(self.directory / service)

    def start_step(self, service: str | None, user: Any) -> tuple[Any, ...]:
        return ("start", service, user, self.directory)

    def _command_line(self, argv: list[str], environment: dict[str, str]) -> list[str]:
        return ["env", "--ignore-environment", *(f"{name}={value}" for name, value in environment.items()), *argv]
