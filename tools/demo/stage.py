"""What a scene shows: remarks, and commands with what they really print."""

import os
import sys
import textwrap
from typing import Mapping

from sandbox import Sandbox, SandboxError, User


def strong(text: str) -> str:
    return f"\033[1m{text}\033[0m" if sys.stdout.isatty() and not os.environ.get("NO_COLOR") else text


def print_indented(text: str) -> None:
    if text.strip():
        print(textwrap.indent(text.rstrip("\n"), "    "), flush=True)


class Stage:
    def __init__(self, box: Sandbox) -> None:
        self.box = box

    def say(self, remark: str) -> None:
        print("\n" + textwrap.fill(remark, 100), flush=True)

    def show(self, command: str, *, user: User | str | None = None, secrets: Mapping[str, str] | None = None,
             status: int = 0) -> str:
        """Runs a shell command on a terminal, typing each secret at its prompt. Another status stops the demo."""
        print_indented(strong(f"{user}$ {command}" if user else f"root# {command}"))
        terminal = self.box.spawn(command, user=user, env={} if sys.stdout.isatty() else {"NO_COLOR": "1"})
        for prompt, secret in (secrets or {}).items():
            terminal.answer_secret(prompt, secret)
        actual = terminal.wait()
        print_indented(terminal.transcript)
        if actual != status:
            raise SandboxError(f"{command} exited with {actual}, not {status}")
        return terminal.transcript

    def show_syslog(self, containing: str = "") -> None:
        """The lines logged since the last call."""
        lines = self.box.syslog(containing)
        if not lines:
            raise SandboxError(f"nothing with {containing!r} was logged")
        print_indented("\n".join(f"syslog: {line}" for line in lines))
        self.box.clear_syslog()
