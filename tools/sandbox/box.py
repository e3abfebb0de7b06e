"""The sandbox: an overlay of / in private namespaces, and ways to run things in it."""

import errno
import functools
import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import IO, Any, Callable, Iterable, Mapping, Sequence, TypeVar

from . import layers, product
from .accounts import User, hash_password
from .files import Files
from .places import BUILD, CACHE, PROJECT
from .process import Command, Result, SandboxError, argument_list
from .terminal import Terminal

TIMEOUT = 120.0
SEARCH_PATH = f"{product.PREFIX}/bin:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"
SYSLOG_HEADER = re.compile(r"^<\d+>\w{3} [ \d]\d \d\d:\d\d:\d\d ")

Environment = Mapping[str, str] | None
Account = User | str | None
Value = TypeVar("Value")


class Sandbox(Files):
    """
    layer:    a list in tools/packages/layers whose packages are installed inside.
    library:  "ours" or "system", the libpam and libpam_misc that programs load.
    modules:  "system", "ours", or the names of those of ours that replace Debian's.
    binds, writable_binds: {directory of this machine: its place inside}. The project is always there, read-only.
    """

    def __init__(self, *, layer: str | None = None, library: str = "ours", modules: str | Iterable[str] = "system",
                 binds: Mapping[Path, str] | None = None, writable_binds: Mapping[Path, str] | None = None,
                 host_network: bool = False, expose_changes: bool = False) -> None:
        self.library = library
        self._children: list[subprocess.Popen[Any]] = []
        self._terminals: list[Terminal] = []
        read_only = {path: str(path) for path in (PROJECT, BUILD) if path.exists()} | dict(binds or {})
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

    def __enter__(self) -> "Sandbox":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def closed(self) -> bool:
        return self._init.returncode is not None

    def close(self) -> None:
        """Ends every process inside and discards every change."""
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
        name, _, uid, gid, _, home, shell = self.record("passwd", str(user or "root"))
        variables = {"PATH": SEARCH_PATH, "HOME": home, "USER": name, "LOGNAME": name, "SHELL": shell, "TERM": "dumb",
                     **(env or {})}
        line = ["nsenter", f"--target={self.pid}", "--mount", "--pid", "--net", "--uts", "--ipc"]
        line += ["/usr/bin/setsid", "--ctty"] if on_terminal else ["/usr/bin/setsid"]
        if user is not None:
            line += ["/usr/bin/setpriv", f"--reuid={uid}", f"--regid={gid}", "--init-groups"]
        line += ["/usr/bin/env", "--ignore-environment", "--default-signal", f"--chdir={cwd}"]
        return line + [f"{key}={value}" for key, value in variables.items()] + argument_list(command)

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

    def output(self, command: Command, **options: Any) -> str:
        """The standard output, less its last line end, of a command that must succeed."""
        return self.run(command, check=True, **options).stdout.removesuffix("\n")

    def spawn(self, command: Command, *, user: Account = None, env: Environment = None, cwd: str = "/",
              timeout: float = TIMEOUT) -> Terminal:
        """Starts a command with a new controlling terminal."""
        master = self.open("/dev/pts/ptmx", os.O_RDWR | os.O_NOCTTY)
        terminal = Terminal(master, self.command_line(command, user, env, cwd, on_terminal=True), timeout)
        self._terminals.append(terminal)
        self._children.append(terminal.process)
        return terminal

    def add_user(self, name: str, password: str | None = None, *, groups: Sequence[str] = (), uid: int | None = None,
                 shell: str = "/bin/sh", create_home: bool = True) -> User:
        command = ["useradd", "--no-log-init", f"--shell={shell}", "-m" if create_home else "-M"]
        command += [f"--password={hash_password(password)}"] if password is not None else []
        command += [f"--uid={uid}"] if uid is not None else []
        for group in groups:
            self.run(["groupadd", "--force", group], check=True)
        command += [f"--groups={','.join(groups)}"] if groups else []
        self.run([*command, "--", name], check=True)
        fields = self.record("passwd", name)
        return User(name, password, int(fields[2]), int(fields[3]), fields[5])

    def set_password(self, user: User | str, password: str) -> None:
        self.run(["usermod", f"--password={hash_password(password)}", user], check=True)

    def write_policy(self, service: str, *rules: str) -> None:
        self.write(f"/etc/pam.d/{service}", "".join(f"{rule}\n" for rule in rules))

    def raw_syslog(self) -> list[str]:
        """The messages sent to /dev/log since the last clear_syslog, each with its <priority> and time."""
        self._questions.write(b"?")
        self._questions.flush()
        messages: list[str] = json.loads(self._answers.readline())
        return messages[self._syslog_start:]

    def syslog(self, containing: str = "") -> list[str]:
        """Lines such as "su[12]: pam_unix(su:auth): ..."."""
        lines = (SYSLOG_HEADER.sub("", message).rstrip("\n\0") for message in self.raw_syslog())
        return [line for line in lines if containing in line]

    def clear_syslog(self) -> None:
        self._syslog_start += len(self.raw_syslog())

    def wait_until(self, condition: Callable[[], Value], what: str = "a condition", timeout: float = TIMEOUT) -> Value:
        deadline = time.monotonic() + timeout
        while not (value := condition()):
            if time.monotonic() > deadline:
                raise SandboxError("\n".join([f"gave up waiting for {what}; the syslog holds:", *self.syslog()]))
            time.sleep(0.05)
        return value

    def wait_for_syslog(self, text: str, timeout: float = TIMEOUT) -> str:
        return self.wait_until(lambda: self.syslog(text), repr(text), timeout)[0]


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
