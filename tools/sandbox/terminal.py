"""A program on one of a sandbox's pseudo-terminals, driven with pexpect."""

import fcntl
import io
import os
import struct
import subprocess
import termios
import time

import pexpect
from pexpect.fdpexpect import fdspawn

TIOCSPTLCK, TIOCGPTPEER = 0x40045431, 0x5441


class Terminal(fdspawn):  # type: ignore[misc]
    def __init__(self, master: int, arguments: list[str], timeout: float) -> None:
        fcntl.ioctl(master, TIOCSPTLCK, struct.pack("i", 0))
        fcntl.ioctl(master, termios.TIOCSWINSZ, struct.pack("4H", 50, 200, 0, 0))
        slave = fcntl.ioctl(master, TIOCGPTPEER, os.O_RDWR | os.O_NOCTTY | os.O_CLOEXEC)
        self.tty = os.readlink(f"/proc/self/fd/{slave}")
        self.process = subprocess.Popen(arguments, stdin=slave, stdout=slave, stderr=slave, start_new_session=True)
        os.close(slave)
        super().__init__(master, timeout=timeout, encoding="utf-8", codec_errors="surrogateescape", use_poll=True)
        self.logfile_read = io.StringIO()

    @property
    def transcript(self) -> str:
        """All that has been read so far, with plain line ends."""
        return str(self.logfile_read.getvalue()).replace("\r\n", "\n")

    def echoes(self) -> bool:
        return bool(termios.tcgetattr(self.child_fd)[3] & termios.ECHO)

    def answer(self, prompt: str, reply: str) -> None:
        self.expect(prompt)
        self.sendline(reply)

    def answer_secret(self, prompt: str, reply: str) -> None:
        """Also waits for echo to go off, because programs discard what was typed before that."""
        self.expect(prompt)
        deadline = time.monotonic() + self.timeout
        while self.echoes():
            if time.monotonic() > deadline:
                raise pexpect.TIMEOUT(f"the terminal still echoes after {prompt!r}")
            time.sleep(0.01)
        self.sendline(reply)

    def wait(self) -> int:
        """Reads to the end and returns the exit status, or minus the signal."""
        self.expect(pexpect.EOF)
        return self.process.wait(self.timeout)
