"""What a command left behind."""

import shlex
from dataclasses import dataclass
from typing import Sequence

Command = str | Sequence[object]


class SandboxError(Exception):
    """The sandbox, or a command that had to succeed in it, failed."""


def argument_list(command: Command) -> list[str]:
    """A string is a shell script; anything else is a program and its arguments."""
    return ["/bin/sh", "-c", command] if isinstance(command, str) else [str(word) for word in command]


@dataclass(frozen=True)
class Result:
    args: list[str]
    returncode: int
    stdout: str
    stderr: str

    @property
    def ok(self) -> bool:
        return self.returncode == 0

    @property
    def output(self) -> str:
        return self.stdout + self.stderr

    def checked(self) -> "Result":
        if not self.ok:
            raise SandboxError(f"{shlex.join(self.args)} exited with {self.returncode}:\n{self.output}")
        return self
