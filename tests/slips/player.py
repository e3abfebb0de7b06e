"""Plays a reader's logins against many files, in one call into a sandbox. play_logins.cpp is the other half."""

import re
from dataclasses import dataclass

from sandbox import Sandbox
from slips.readers import SITE, Reader
from support.constants import Status
from support.implementations import built

# The sandbox's own limit is for one command, and this one plays thousands of logins.
TIMEOUT = 1800


@dataclass(frozen=True)
class Outcome:
    decision: str
    settings: frozenset[str]

    @property
    def admits(self):
        return self.decision == "admitted"


def command(name, *arguments):
    return " ".join([name, *(str(argument).encode().hex() for argument in arguments)])


def text_of(hexadecimal):
    return bytes.fromhex(hexadecimal).decode(errors="backslashreplace")


def policy_commands(policy):
    return [command("write", f"/etc/pam.d/{service}", policy + "\n") for service in ("login", "sshd")]


def outcomes_in(reader, played, shown):
    files = set()
    for (path, pattern), line in zip(reader.watched.items(), shown):
        mode, _, content = line.partition(",")
        files.add(f"{path} {mode} {re.search(pattern, text_of(content))[0]}")
    outcomes = []
    for status, _, settings in (word.partition(",") for word in played.split()):
        decision = status if status == "crashed" else "admitted" if int(status) == Status.SUCCESS else "refused"
        outcomes.append(Outcome(decision, frozenset(text_of(settings).split("\n")) | files))
    # A crash ends the play, and stands for the logins that were still to come.
    return outcomes + outcomes[-1:] * (len(reader.logins) - len(outcomes))


class Player:
    def __init__(self, box: Sandbox) -> None:
        self.box = box
        for directory in ("/var/empty-skeleton", "/run/faillock", "/home/root"):
            box.mkdir(directory)
        box.write("/run/utmp", "")
        box.run("rm -f /etc/security/limits.d/*", check=True)

    def _run(self, reader, commands):
        opening = [command("write", *file) for file in SITE.items()] + policy_commands(reader.policy)
        opening += [command("login", login.operation, login.service, login.user, login.tty, login.rhost, login.ruser,
                            login.clock, login.answer, login.caller) for login in reader.logins]
        script = "".join(f"{line}\n" for line in opening + commands)
        return self.box.run([built("tests/play_logins")], stdin=script, timeout=TIMEOUT, check=True).stdout.split("\n")

    def play(self, reader: Reader, texts: list[str], through_policy: bool = False) -> list[list[Outcome]]:
        """For each text of the reader's file, the outcome of each login."""
        commands = []
        for text in texts:
            commands += [command("remove", path) if content is None else command("write", path, content)
                         for path, content in reader.fresh.items()]
            commands += policy_commands(reader.policy_for(text)) if through_policy and reader.policy_for else []
            commands += [command("write", reader.path, text), "play", *(command("show", at) for at in reader.watched)]
        lines, step = self._run(reader, commands), 1 + len(reader.watched)
        return [outcomes_in(reader, lines[at], lines[at + 1:at + step]) for at in range(0, step * len(texts), step)]

    def check(self, reader: Reader, texts: list[str]) -> list[int]:
        """For each text, the exit status of `pamctl check --strict`."""
        check = command("run", *self._check_command())
        commands = [line for text in texts for line in (command("write", reader.path, text), check)]
        return [int(line) for line in self._run(reader, commands)[:-1]]

    def findings(self, reader: Reader, text: str) -> str:
        self._run(reader, [command("write", reader.path, text)])
        return self.box.run(self._check_command()).output

    @staticmethod
    def _check_command():
        return [built("bin/pamctl"), "check", "--strict", "login"]
