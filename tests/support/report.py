"""What the driver and the probe module saw."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from support.constants import OPERATIONS, Status, Style

REFUSAL = re.compile(r"PAM .* refused")


class Message(NamedTuple):
    style: int
    text: str


class Log(NamedTuple):
    priority: int  # such as syslog.LOG_ERR, without the facility
    text: str


class Reply(NamedTuple):
    status: int
    value: Any = None


class Call(NamedTuple):
    id: str
    entry: str
    flags: int
    arguments: list[str]


class Output(NamedTuple):
    returncode: int
    stdout: str
    stderr: str


def named(status: int) -> int:
    """Makes failed assertions readable."""
    return Status(status) if 0 <= status < len(Status) else status


@dataclass(repr=False)
class Report:
    events: list[dict[str, Any]] = field(default_factory=list)
    # The state of the handle after the last step: {"user": "alice", ...} and the PAM environment.
    items: dict[str, str | None] = field(default_factory=dict)
    env: dict[str, str] = field(default_factory=dict)
    # What modules and their helpers wrote to the standard descriptors.
    stderr: str = ""

    def __repr__(self) -> str:
        return f"Report(statuses={self.statuses}, messages={self.messages}, logs={self.logs + self.refusals})"

    def of_kind(self, kind: str) -> list[dict[str, Any]]:
        return [event for event in self.events if event["event"] == kind]

    def replies(self, *commands: str) -> list[Reply]:
        """What the application's calls of these commands returned."""
        return [Reply(named(e["status"]), e["value"]) for e in self.of_kind("reply") if e["command"] in commands]

    @property
    def statuses(self) -> list[int]:
        """The result of each operation."""
        return [reply.status for reply in self.replies(*OPERATIONS)]

    @property
    def status(self) -> int:
        """The first result that is not a success, or else success."""
        assert self.statuses, "no operation ran"
        return next((status for status in self.statuses if status != 0), named(0))

    @property
    def messages(self) -> list[Message]:
        return [Message(event["style"], event["text"]) for event in self.of_kind("message")]

    @property
    def prompts(self) -> list[str]:
        return [text for style, text in self.messages if style in (Style.ECHO_OFF, Style.ECHO_ON)]

    @property
    def infos(self) -> list[str]:
        return [text for style, text in self.messages if style == Style.INFO]

    @property
    def errors(self) -> list[str]:
        return [text for style, text in self.messages if style == Style.ERROR]

    def _all_logs(self) -> list[Log]:
        # As a syslog daemon does, drop a final line end.
        return [Log(event["priority"] & 7, event["text"].removesuffix("\n")) for event in self.of_kind("log")]

    @property
    def logs(self) -> list[Log]:
        """Every syslog line but our library's account of a refusal."""
        return [log for log in self._all_logs() if not REFUSAL.match(log.text)]

    @property
    def refusals(self) -> list[Log]:
        return [log for log in self._all_logs() if REFUSAL.match(log.text)]

    @property
    def log_text(self) -> str:
        return "\n".join(log.text for log in self.logs)

    @property
    def audit(self) -> list[tuple[int, str]]:
        """The type and text of each audit record."""
        return [(event["type"], event["text"]) for event in self.of_kind("audit")]

    @property
    def outputs(self) -> list[Output]:
        """One for each command that ran in the session."""
        return [Output(int(status), **streams) for status, streams in self.replies("exec")]

    @property
    def calls(self) -> list[Call]:
        """Each call of the probe module."""
        return [Call(e["id"], e["entry"], e["flags"], e["arguments"]) for e in self.of_kind("call")]

    @property
    def called(self) -> list[str]:
        return [call.id for call in self.calls]

    @property
    def module_replies(self) -> list[Reply]:
        """What each of the probe module's commands returned."""
        return [Reply(named(event["status"]), event["value"]) for event in self.of_kind("module_reply")]
