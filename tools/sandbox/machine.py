"""What a sandbox and a guest have in common."""

import time
from abc import ABC, abstractmethod
from pathlib import Path, PurePosixPath
from typing import Any, Callable, Mapping, Self, Sequence, TypeVar

from .accounts import User, hash_password
from .places import PREFIX
from .process import Command, Result, SandboxError, argument_list

TIMEOUT = 120.0
SEARCH_PATH = f"{PREFIX}/bin:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"

Account = User | str | None
Environment = Mapping[str, str] | None
InnerPath = str | PurePosixPath
Value = TypeVar("Value")


class Machine(ABC):
    @abstractmethod
    def run(self, command: Command, *, user: Account = None, stdin: str = "", env: Environment = None, cwd: str = "/",
            timeout: float = TIMEOUT, check: bool = False) -> Result:
        """Runs a command to its end, as root unless told otherwise."""

    @abstractmethod
    def read_bytes(self, path: InnerPath) -> bytes:
        """The content of a file."""

    @abstractmethod
    def write(self, path: InnerPath, content: str | bytes, mode: int | None = None, owner: str | None = None) -> None:
        """Creates missing parents. An existing file keeps its mode and owner unless they are given."""

    @abstractmethod
    def mkdir(self, path: InnerPath, mode: int | None = None, owner: str | None = None) -> None:
        """Creates missing parents. The directory may exist."""

    @abstractmethod
    def exists(self, path: InnerPath) -> bool:
        """Follows links."""

    @abstractmethod
    def syslog(self, containing: str = "") -> list[str]:
        """Lines such as "su[12]: pam_unix(su:auth): ...", since the last clear_syslog."""

    @abstractmethod
    def close(self) -> None:
        """Ends every process inside and discards every change."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def output(self, command: Command, **options: Any) -> str:
        """The standard output, less its last line end, of a command that must succeed."""
        return self.run(command, check=True, **options).stdout.removesuffix("\n")

    def read(self, path: InnerPath) -> str:
        return self.read_bytes(path).decode(errors="surrogateescape")

    def append(self, path: InnerPath, text: str) -> None:
        self.write(path, (self.read(path) if self.exists(path) else "") + text)

    def copy_in(self, source: Path | str, path: InnerPath, mode: int | None = None, owner: str | None = None) -> None:
        """Copies a file or a tree from this machine."""
        source = Path(source)
        if source.is_dir():
            self.mkdir(path, owner=owner)
            for entry in source.iterdir():
                self.copy_in(entry, PurePosixPath(path, entry.name), mode, owner)
        else:
            usual_mode = 0o755 if source.stat().st_mode & 0o100 else 0o644
            self.write(path, source.read_bytes(), usual_mode if mode is None else mode, owner)

    def write_policy(self, service: str, *rules: str) -> None:
        self.write(f"/etc/pam.d/{service}", "".join(f"{rule}\n" for rule in rules))

    def record(self, database: str, name: str) -> list[str]:
        """The fields of a name's line in /etc/passwd, /etc/shadow or /etc/group."""
        for line in self.read(f"/etc/{database}").splitlines():
            if line.startswith(f"{name}:"):
                return line.split(":")
        raise KeyError(f"{name} is not in /etc/{database}")

    def add_user(self, name: str, password: str | None = None, *, groups: Sequence[str] = (), uid: int | None = None,
                 shell: str = "/bin/sh", create_home: bool = True) -> User:
        for group in groups:
            self.run(["groupadd", "--force", group], check=True)
        command = ["useradd", "--no-log-init", f"--shell={shell}", "-m" if create_home else "-M"]
        command += [f"--password={hash_password(password)}"] if password is not None else []
        command += [f"--uid={uid}"] if uid is not None else []
        command += [f"--groups={','.join(groups)}"] if groups else []
        self.run([*command, "--", name], check=True)
        fields = self.record("passwd", name)
        return User(name, password, int(fields[2]), int(fields[3]), fields[5])

    def set_password(self, user: User | str, password: str) -> None:
        self.run(["usermod", f"--password={hash_password(password)}", user], check=True)

    def wait_until(self, condition: Callable[[], Value], what: str = "a condition", timeout: float = TIMEOUT) -> Value:
        deadline = time.monotonic() + timeout
        pause = 0.01
        while not (value := condition()):
            if time.monotonic() > deadline:
                raise SandboxError("\n".join([f"gave up waiting for {what}; the syslog holds:", *self.syslog()]))
            time.sleep(pause)
            pause = min(pause * 1.5, 1)
        return value

    def wait_for_syslog(self, text: str, timeout: float = TIMEOUT) -> str:
        return self.wait_until(lambda: self.syslog(text), repr(text), timeout)[0]

    def _as_user(self, command: Command, user: Account, env: Environment, cwd: str) -> list[str]:
        """The arguments that, run inside as root, run a command with a user's identity and a clean environment."""
        name, home, shell, line = "root", "/root", "/bin/bash", []
        if user is not None:
            name, _, uid, gid, _, home, shell = self.record("passwd", str(user))
            line = ["/usr/bin/setpriv", f"--reuid={uid}", f"--regid={gid}", "--init-groups"]
        variables = {"PATH": SEARCH_PATH, "HOME": home, "USER": name, "LOGNAME": name, "SHELL": shell, "TERM": "dumb",
                     **(env or {})}
        line += ["/usr/bin/env", "--ignore-environment", "--default-signal", f"--chdir={cwd}"]
        return line + [f"{key}={value}" for key, value in variables.items()] + argument_list(command)
