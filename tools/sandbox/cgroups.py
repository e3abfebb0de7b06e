"""A sandbox with control groups of its own."""

import os
import tempfile
import time
from pathlib import Path
from typing import Any

from .box import Sandbox
from .machine import TIMEOUT, Account, Environment
from .process import Command, SandboxError

ENTER = 'echo 0 >"$0/cgroup.procs" && exec unshare --cgroup "$@"'


def own_group() -> Path | None:
    """The directory of this process's cgroup v2 group."""
    paths = [line[len("0::/"):] for line in Path("/proc/self/cgroup").read_text().splitlines() if line[:4] == "0::/"]
    for mount in map(Path, ("/sys/fs/cgroup", "/sys/fs/cgroup/unified")):
        if paths and (mount / paths[0] / "cgroup.controllers").exists():
            return mount / paths[0]
    return None


def cgroups_unavailable_reason() -> str | None:
    group = own_group()
    return None if group and os.access(group, os.W_OK) else "this needs a writable cgroup v2 group to make groups under"


def remove_group(group: Path) -> None:
    """Waits for processes that are still on their way out."""
    deadline = time.monotonic() + TIMEOUT
    while "populated 1" in (group / "cgroup.events").read_text() and time.monotonic() < deadline:
        time.sleep(0.01)
    for directory, _, _ in os.walk(group, topdown=False):
        os.rmdir(directory)


class CgroupSandbox(Sandbox):
    """Looks like a cgroup v2 host: /sys/fs/cgroup is a new group beneath the caller's, where every command starts."""

    def __init__(self, **options: Any) -> None:
        if reason := cgroups_unavailable_reason():
            raise SandboxError(reason)
        self.group = Path(tempfile.mkdtemp(prefix="gatehouse-", dir=own_group()))
        try:
            self.group.chmod(0o755)
            binds = options.pop("writable_binds", {}) | {self.group: "/sys/fs/cgroup"}
            super().__init__(writable_binds=binds, **options)
        except BaseException:
            if self.group.exists():
                remove_group(self.group)
            raise

    def command_line(self, command: Command, user: Account = None, env: Environment = None,
                     cwd: str = "/", on_terminal: bool = False) -> list[str]:
        return ["sh", "-c", ENTER, str(self.group), *super().command_line(command, user, env, cwd, on_terminal)]

    def close(self) -> None:
        super().close()
        if self.group.exists():
            remove_group(self.group)
