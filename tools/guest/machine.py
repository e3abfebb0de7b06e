"""A booted guest, with the commands and files of a Sandbox."""

import base64
import os
import platform
import re
import shlex
from pathlib import PurePosixPath
from typing import Iterable

import sandbox
from sandbox import BUILD, PREFIX, SYSTEM_LIBRARIES, SYSTEM_MODULES, Result, Sandbox, sanitizers
from sandbox.machine import TIMEOUT, Account, Environment, InnerPath, Machine
from sandbox.process import Command, argument_list

from .image import image
from .modes import MODES
from .qemu import IMAGE, TRANSFER_DISK, TRANSFER_FILE, GuestError, Qemu

__all__ = ["Guest", "GuestError", "unavailable_reason"]

SLOWDOWN = 5
SERIAL_LIMIT = 16384
SYSLOG_HEADER = re.compile(r"^\w{3} [ \d]\d \d\d:\d\d:\d\d \S+ (\w+\.\w+ )?")


def quoted(path: InnerPath) -> str:
    return shlex.quote(str(path))


def printing(content: bytes) -> str:
    """A pipeline that prints exactly these bytes."""
    return f"echo {base64.b64encode(content).decode()} | base64 -d"


def attribute_commands(path: InnerPath, mode: int | None, owner: str | None) -> str:
    commands = f"; chown -R {quoted(owner if ':' in owner else owner + ':')} {quoted(path)}" if owner else ""
    return commands + (f"; chmod {mode:05o} {quoted(path)}" if mode is not None else "")


class Guest(Machine):
    """mode is a key of MODES; library and modules are as for Sandbox. Changes last until close()."""

    def __init__(self, mode: str = "bare", *, library: str = "ours", modules: str | Iterable[str] = "system") -> None:
        self.mode = mode
        self.library = library
        self._syslog_start = 0
        self._box = Sandbox(layer="qemu", library=library, modules=modules, binds={image(): IMAGE})
        try:
            self._qemu = Qemu(self._box, MODES[mode].kernel_arguments)
            self._finish_boot()
            if self._box.exists(PREFIX):
                self._install_product()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._box.close()

    def console(self) -> str:
        return self._qemu.console()

    def reboot(self) -> None:
        """The disk keeps its changes."""
        self._qemu.send("systemctl reboot; sleep inf" if self._has_systemd() else "sync; busybox reboot -f")
        self._qemu.start_again()
        self._syslog_start = 0
        self._finish_boot()

    def run(self, command: Command, *, user: Account = None, stdin: str = "", env: Environment = None, cwd: str = "/",
            timeout: float = TIMEOUT * SLOWDOWN, check: bool = False) -> Result:
        line = shlex.join(["setsid", "--wait", *self._as_user(command, user, env, cwd)])
        self._qemu.send(f"{printing(os.fsencode(stdin))} | {line}" if stdin else line)
        status, stdout, stderr = self._qemu.receive(timeout)
        result = Result(argument_list(command), status, os.fsdecode(stdout), os.fsdecode(stderr))
        return result.checked() if check else result

    def read_bytes(self, path: InnerPath) -> bytes:
        return self._script(f"cat {quoted(path)}")

    def write(self, path: InnerPath, content: str | bytes, mode: int | None = None, owner: str | None = None) -> None:
        data = os.fsencode(content)
        source = printing(data)
        if len(data) > SERIAL_LIMIT:
            with os.fdopen(self._box.open(TRANSFER_FILE, os.O_WRONLY), "wb") as disk:
                disk.write(data)
            source = f"head -c {len(data)} {TRANSFER_DISK}"
        self._script(f"blockdev --flushbufs {TRANSFER_DISK}; mkdir -p {quoted(PurePosixPath(path).parent)}; "
                     f"{source} >{quoted(path)}{attribute_commands(path, mode, owner)}")

    def mkdir(self, path: InnerPath, mode: int | None = None, owner: str | None = None) -> None:
        self._script(f"mkdir -p {quoted(path)}{attribute_commands(path, mode, owner)}")

    def remove(self, path: InnerPath) -> None:
        self._script(f"rm -f {quoted(path)}")

    def exists(self, path: InnerPath) -> bool:
        return bool(self._script(f"[ ! -e {quoted(path)} ] || echo yes"))

    def listdir(self, path: InnerPath) -> list[str]:
        return sorted(os.fsdecode(self._script(f"ls -A --zero {quoted(path)}/")).split("\0")[:-1])

    def syslog(self, containing: str = "") -> list[str]:
        lines = (SYSLOG_HEADER.sub("", line) for line in self._whole_syslog()[self._syslog_start:])
        return [line for line in lines if containing in line]

    def clear_syslog(self) -> None:
        self._syslog_start = len(self._whole_syslog())

    def _whole_syslog(self) -> list[str]:
        journal = "journalctl --sync; journalctl --quiet --boot SYSLOG_FACILITY=4 SYSLOG_FACILITY=10"
        return os.fsdecode(self._script(journal if self._has_systemd() else "cat /run/syslog")).splitlines()

    def _has_systemd(self) -> bool:
        return self.mode.startswith("systemd")

    def _script(self, script: str) -> bytes:
        self._qemu.send(f"set -e; {script}")
        status, stdout, stderr = self._qemu.receive(TIMEOUT * SLOWDOWN)
        Result([script], status, "", os.fsdecode(stderr)).checked()
        return stdout

    def _finish_boot(self) -> None:
        self._qemu.wait_for_boot()
        self._script(MODES[self.mode].setup)

    def _install_product(self) -> None:
        """Copies what Sandbox has put in place around QEMU, so that the two hold the same."""
        self._box.run(f"find {SYSTEM_LIBRARIES} {SYSTEM_MODULES} /usr/sbin -maxdepth 1 -lname '{PREFIX}/*' | "
                      f"tar -cP {PREFIX} -T - 1<>{TRANSFER_FILE}", check=True)
        self._script(f"blockdev --flushbufs {TRANSFER_DISK}; tar -xPf {TRANSFER_DISK}")
        if self.library == "ours":
            self._script(f"rm {SYSTEM_LIBRARIES}/libpam.so.0.* {SYSTEM_LIBRARIES}/libpam_misc.so.0.*")
        if self._box.exists(f"{PREFIX}/lib/security") and (BUILD / "etc").exists():
            self._box.run(f"tar -ch --owner=0 --group=0 -C {quoted(str(BUILD))} etc 1<>{TRANSFER_FILE}", check=True)
            self._script(f"blockdev --flushbufs {TRANSFER_DISK}; tar -x --skip-old-files -f {TRANSFER_DISK} -C /")


def unavailable_reason() -> str | None:
    """Why the guest cannot run here, if it cannot."""
    if platform.machine() != "x86_64":
        return f"the guest is amd64, and cannot run what is built on {platform.machine()}"
    if sanitizers.is_sanitizer_build():
        return "the guest has no sanitizer runtime; it tests the release build"
    reason = sandbox.unavailable_reason()
    return reason and f"the guest's QEMU runs in a sandbox, and {reason}"
