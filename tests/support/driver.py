"""Talks to tests/programs/driver.cpp, and writes rules for tests/programs/pam_probe.cpp."""

import json
import subprocess
from dataclasses import dataclass
from typing import IO, Any, Iterable
from urllib.parse import quote

from support.constants import TYPES
from support.implementations import built
from support.report import Output, Reply, Report, named

# A command's name, or a tuple of the name and its words: "authenticate", ("setcred", Flag.DELETE_CRED).
Step = str | tuple[Any, ...]


@dataclass(frozen=True)
class ConversationReturns:
    """In place of an answer: the conversation returns this status, and no responses."""

    status: int


# None is a response whose text is a null pointer. A prompt that finds no answer left gets PAM_CONV_ERR.
Answer = str | bytes | None | ConversationReturns


def _encode_word(word: Any) -> str:
    if word is None:
        return "!"
    if isinstance(word, int):
        return str(int(word))
    return quote(word if isinstance(word, bytes) else str(word).encode(errors="surrogateescape"))


def encode(step: Step, separator: str = " ") -> str:
    return separator.join(_encode_word(word) for word in ((step,) if isinstance(step, str) else step))


def answer_step(answer: Answer) -> Step:
    return ("answer_status", answer.status) if isinstance(answer, ConversationReturns) else ("answer", answer)


def command(*argv: Any, user: str | None = None) -> Step:
    """A step that runs a program in a child, with the PAM environment. Its result is in `Report.outputs`."""
    return ("exec", user, *argv)


def shell(script: str, user: str | None = None) -> Step:
    return command("sh", "-c", script, user=user)


def probe(id: str = "", *do: Step, only: str | None = None, module: str = "pam_probe", **results: Any) -> str:
    """The module path and arguments of a rule that calls the probe.

    It runs the commands `do` (in the entry point `only`, if given). `result=` is what it returns, and `setcred=` and
    the like what one entry point returns; a list gives one result for each call.
    """
    words = [str(built(f"tests/{module}.so")), f"id={id}"]
    for entry, result in results.items():
        words.append(f"{entry}=" + encode(tuple(result) if isinstance(result, list) else (result,), ","))
    words += [f"do{':' + only if only else ''}={encode(step, ',')}" for step in do]
    return " ".join(words)


def every_type(rule: str) -> str:
    """Four rules from one: every_type("required pam_deny.so")."""
    return "".join(f"{kind} {rule}\n" for kind in TYPES)


def decode(line: bytes) -> dict[str, Any]:
    event: dict[str, Any] = json.loads(line.decode(errors="surrogateescape"))
    return event


class Driver:
    """A running application. `report` gathers all that has happened so far."""

    def __init__(self, process: "subprocess.Popen[bytes]", stderr: IO[bytes]) -> None:
        self.process = process
        self.report = Report()
        self._stderr = stderr

    def __enter__(self) -> "Driver":
        return self

    def __exit__(self, failure: Any, *_: Any) -> None:
        if failure is None:
            self.finish()
        else:
            self.abandon()

    def call(self, *words: Any) -> Reply:
        """Runs one command of tests/programs, such as call("get_item", Item.USER)."""
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(encode(words).encode() + b"\n")
        self.process.stdin.flush()
        for line in self.process.stdout:
            event = decode(line)
            self.report.events.append(event)
            if event["event"] == "reply":
                return Reply(named(event["status"]), event["value"])
        raise AssertionError(f"the driver ended with {self.process.wait()} in {words}:\n{self._read_stderr()}")

    def run(self, *steps: Step) -> list[int]:
        return [self.call(*((step,) if isinstance(step, str) else step)).status for step in steps]

    def answer(self, *answers: Answer) -> None:
        self.run(*map(answer_step, answers))

    def shell(self, script: str, user: str | None = None) -> Output:
        self.run(shell(script, user))
        return self.report.outputs[-1]

    @property
    def pid(self) -> int:
        """As the driver's own PID namespace numbers it."""
        return int(self.call("getpid").value)

    def finish(self, steps: Iterable[Step] = ()) -> Report:
        """Runs the last steps at once, ends the open handles, and insists on a clean exit."""
        if self.process.returncode is None:
            output, _ = self.process.communicate("".join(encode(step) + "\n" for step in steps).encode())
            self.report.events += [decode(line) for line in output.split(b"\n") if line]
            self.report.stderr = self._read_stderr()
            self._stderr.close()
            assert self.process.returncode == 0, f"the driver ended with {self.process.returncode}:\n" + (
                self.report.stderr
            )
        return self.report

    def crash(self) -> None:
        """Ends the application by SIGKILL, with its session still open."""
        self.process.communicate(b"crash\n")
        self._stderr.close()

    def abandon(self) -> None:
        self._stderr.close()
        with self.process:
            self.process.kill()

    def _read_stderr(self) -> str:
        self._stderr.seek(0)
        return self._stderr.read().decode(errors="replace")
