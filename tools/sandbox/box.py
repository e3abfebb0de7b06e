"""The sandbox: an overlay of / in private namespaces, and ways to run things in it."""

import errno
import functools
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from typing import IO, Any, Iterable, Mapping

from . import layers, product
from .files import Files
from .machine import TIMEOUT, Account, Environment
from .places import BUILD, CACHE, PROJECT
from .process import Command, Result, SandboxError, argument_list
from .terminal import Terminal

SYSLOG_HEADER = re.compile(r"^<\d+>\w{3} [ \d]\d \d\d:\d\d:\d\d ")


class Sandbox(Files):
    """
    layer:    a list in tools/packages/layers whose packages are installed inside.
    library:  "ours" or "system", the libpam and libpam_misc that programs load.
    modules:  "system", "ours", or the names of those of ours that replace Debian's.
    binds, writable_binds: {directory of this machine: its place inside}.
    shows_project: whether the project is inside, read-only at its usual path. That may be under /tmp or /home, so a
              test that lists or replaces those does without.
    """

    def __init__(self, *, layer: str | None = None, library: str = "ours", modules: str | Iterable[str] = "system",
                 binds: Mapping[Path, str] | None = None, writable_binds: Mapping[Path, str] | None = None,
                 host_network: bool = False, expose_changes: bool = False, shows_project: bool = True) -> None:
        self.library = library
        self._children: list[subprocess.Popen[Any]] = []
        self._terminals: list[Terminal] = []
        read_only = {path: str(path) for path in (PROJECT, BUILD) if shows_project and path.exists()}
        read_only |= binds or {}
        self._start_init({
            "staging": str(CACHE / "staging"),
            "layers": [str(path) for path in layers.directories(layer, Sandbox)],
            "binds": [(os.path.abspath(source), target, group is writable_binds)
                      for group in (read_only, writable_binds or {}) for source, target in group.items()],
            "host_network": host_network,
            "expose_changes": expose_changes,
        })
        try:
            product.install(self, library, modules)
        except BaseException:
            self.close()
            raise

    def _start_init(self, plan: Mapping[str, object]) -> None:
        script = Path(__file__).with_name("init.py")
        self._init = subprocess.Popen([sys.executable, "-I", "-S", script, json.dumps(plan)], stdin=subprocess.PIPE,
                                      stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True)
        assert self._init.stdin and self._init.stdout
        self._questions: IO[bytes] = self._init.stdin
        self._answers: IO[bytes] = self._init.stdout
        greeting = self._answers.readline()
        if not greeting:
            raise SandboxError(f"cannot make a sandbox: {self._init.communicate()[1].decode().strip()}")
        self.pid, changes = map(int, greeting.split())
        self.changes = f"/proc/{self.pid}/fd/{changes}"
        self._root = os.open(f"/proc/{self.pid}/root", os.O_PATH)
        self._syslog_start = 0

    @property
    def closed(self) -> bool:
        return self._init.returncode is not None

    def close(self) -> None:
        if self.closed:
            return
        os.close(self._root)
        # Not end of input: a forked copy of this process may hold the pipe open.
        if self._init.poll() is None:
            os.kill(self.pid, signal.SIGKILL)
        self._init.communicate()
        for terminal in self._terminals:
            terminal.close()
        for child in self._children:
            with child:
                child.kill()

    def command_line(self, command: Command, user: Account = None, env: Environment = None,
                     cwd: str = "/", on_terminal: bool = False) -> list[str]:
        """The arguments that run a command inside, for those who start it themselves."""
        line = ["nsenter", f"--target={self.pid}", "--mount", "--pid", "--net", "--uts", "--ipc"]
        line += ["/usr/bin/setsid", "--ctty"] if on_terminal else ["/usr/bin/setsid"]
        return line + self._as_user(command, user, env, cwd)

    def start(self, command: Command, *, user: Account = None, env: Environment = None, cwd: str = "/",
              **popen: Any) -> "subprocess.Popen[str]":
        """Starts a command, on pipes unless told otherwise. It ends with the sandbox at the latest."""
        pipes: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        child = subprocess.Popen(self.command_line(command, user, env, cwd), encoding="utf-8",
                                 errors="surrogateescape", umask=0o022, **(pipes | popen))
        self._children.append(child)
        return child

    def run(self, command: Command, *, user: Account = None, stdin: str = "", env: Environment = None, cwd: str = "/",
            timeout: float = TIMEOUT, check: bool = False) -> Result:
        child = self.start(command, user=user, env=env, cwd=cwd)
        stdout, stderr = child.communicate(stdin, timeout)
        self._children.remove(child)
        result = Result(argument_list(command), child.returncode, stdout, stderr)
        return result.checked() if check else result

    def spawn(self, command: Command, *, user: Account = None, env: Environment = None, cwd: str = "/",
              timeout: float = TIMEOUT) -> Terminal:
        """Starts a command with a new controlling terminal."""
        master = self.open("/dev/pts/ptmx", os.O_RDWR | os.O_NOCTTY)
        terminal = Terminal(master, self.command_line(command, user, env, cwd, on_terminal=True), timeout)
        self._terminals.append(terminal)
        self._children.append(terminal.process)
        return terminal

    def raw_syslog(self) -> list[str]:
        """The messages sent to /dev/log since the last clear_syslog, each with its <priority> and time."""
        self._questions.write(b"?")
        self._questions.flush()
        messages: list[str] = json.loads(self._answers.readline())
        return messages[self._syslog_start:]

    def syslog(self, containing: str = "") -> list[str]:
        lines = (SYSLOG_HEADER.sub("", message).rstrip("\n\0") for message in self.raw_syslog())
        return [line for line in lines if containing in line]

    def clear_syslog(self) -> None:
        self._syslog_start += len(self.raw_syslog())


@functools.cache
def unavailable_reason() -> str | None:
    """Why this machine cannot make a sandbox, if it cannot."""
    if os.geteuid() != 0:
        return "the sandbox needs root, to mount an overlay in private namespaces"
    try:
        Sandbox(library="system").close()
    except SandboxError as error:
        if os.strerror(errno.EPERM) in str(error) or os.strerror(errno.ENODEV) in str(error):
            return f"the sandbox needs CAP_SYS_ADMIN and overlayfs ({error})"
        raise
    return None
