"""QEMU in a sandbox, and the serial line to the runner in its guest (files/lane-run)."""

import base64
import os
import select
import time

from sandbox import Sandbox, SandboxError

BOOT_TIMEOUT = 900.0
# On a busy machine the kernel's checks of its timer and for lock-ups misfire. Zeroing inode tables only wastes time.
KERNEL_ARGUMENTS = ("root=/dev/nvme0n1 rootwait rw rootflags=noinit_itable console=ttyS0 quiet mitigations=off "
                    "no_timer_check nowatchdog")
IMAGE = "/run/image"
ROOT_DISK = "/tmp/root.img"
CONSOLE = "/tmp/console"
TRANSFER_FILE, TRANSFER_DISK = "/tmp/transfer", "/dev/nvme0n2"


class GuestError(SandboxError):
    """The guest panicked, hung or went away."""


class Qemu:
    def __init__(self, box: Sandbox, kernel_arguments: str) -> None:
        self._box = box
        self._kernel_arguments = f"{KERNEL_ARGUMENTS} {kernel_arguments}"
        self._failure: str | None = None
        box.run(f"cp --sparse=always {IMAGE}/root.img {ROOT_DISK} && truncate --size=2G {TRANSFER_FILE}", check=True)
        self._start()

    def start_again(self) -> None:
        """Once the guest has shut down. After a reset within one QEMU, the kernel stalls if the machine is busy."""
        self._process.wait(BOOT_TIMEOUT)
        self._start()

    def _start(self) -> None:
        self._received = b""
        self._box.write(CONSOLE, "")
        self._process = self._box.start([
            "qemu-system-x86_64", "-accel", "tcg", "-smp", "1", "-m", "1024", "-nodefaults", "-display", "none",
            "-nic", "none", "-serial", f"file:{CONSOLE}", "-serial", "stdio", "-kernel", f"{IMAGE}/vmlinuz",
            "-no-reboot", "-drive", f"file={ROOT_DISK},format=raw,if=none,id=root,cache=unsafe",
            "-drive", f"file={TRANSFER_FILE},format=raw,if=none,id=transfer", "-device", "nvme,serial=lane",
            "-device", "nvme-ns,drive=root,nsid=1", "-device", "nvme-ns,drive=transfer,nsid=2",
            "-append", self._kernel_arguments])
        assert self._process.stdin and self._process.stdout and self._process.stderr
        self._requests, self._answers, self._errors = self._process.stdin, self._process.stdout, self._process.stderr

    def console(self) -> str:
        return self._box.read(CONSOLE).replace("\r", "")

    def wait_for_boot(self) -> None:
        while not self._read_line(BOOT_TIMEOUT).endswith(b"ready"):
            pass

    def send(self, script: str) -> None:
        if self._failure:
            raise GuestError(f"earlier, {self._failure}")
        self._requests.write(f"{len(os.fsencode(script)):08}{script}")
        self._requests.flush()

    def receive(self, timeout: float) -> tuple[int, bytes, bytes]:
        words = self._read_line(timeout).split()
        if len(words) != 4 or words[0] != b"done":
            raise self._failed(f"the guest's runner answered {words!r}")
        return int(words[1]), base64.b64decode(words[2][1:]), base64.b64decode(words[3][1:])

    def _read_line(self, timeout: float) -> bytes:
        deadline = time.monotonic() + timeout
        while b"\n" not in self._received:
            if select.select([self._answers], [], [], 1)[0]:
                if not (data := os.read(self._answers.fileno(), 1 << 16)):
                    raise self._failed(f"QEMU ended: {self._errors.read()}")
                self._received += data
            elif "Kernel panic" in self.console():
                raise self._failed("the guest's kernel panicked")
            elif time.monotonic() > deadline:
                raise self._failed(f"the guest gave no answer for {timeout:.0f} s")
        line, _, self._received = self._received.partition(b"\n")
        return line

    def _failed(self, reason: str) -> GuestError:
        self._failure = reason
        return GuestError(f"{reason}; its console ends:\n{self.console()[-3000:]}")
