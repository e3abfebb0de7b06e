"""The `site` fixture: a sandbox with two users and empty directories for pam_namespace, put back for each test."""

import os
import shutil
import stat
from pathlib import PurePosixPath
from typing import Any

import pytest

from support.constants import Status
from support.driver import Driver, Step, shell
from support.implementations import BUILD, ROOT
from support.pam import SandboxedPam
from support.report import Report

CONFIG = "/etc/security/namespace.conf"
INIT = "/etc/security/namespace.init"
SHIPPED = ROOT / "modules/pam_namespace/etc/security"


class Site:
    """/srv/tmp holds the file `real`; /srv/other is empty; /srv/inst is for instances. There is no init script."""

    def __init__(self, pam: SandboxedPam) -> None:
        self.pam = pam
        self.box = pam.sandbox
        if not self.box.exists("/etc/passwd.site"):
            for name in ("alice", "bob"):
                self.box.add_user(name, create_home=False)
            self.box.write("/etc/passwd.site", self.box.read("/etc/passwd"))
        self._reset()

    def _reset(self) -> None:
        # Without starting a process, which would cost as much as most of the tests do.
        for path in map(PurePosixPath, ("/srv", "/home", "/usr/share/pam/security", "/etc/security/namespace.d")):
            self.box.mkdir(path)
            self._remove(path)
        self.box.remove(INIT)
        self.box.write("/etc/passwd", self.box.read("/etc/passwd.site"))
        self.box.write("/etc/login.defs", "UMASK 022\n")
        for directory, mode in {"/srv/tmp": 0o1777, "/srv/other": 0o1777, "/srv/inst": 0}.items():
            self.box.mkdir(directory, mode)
        for name in ("alice", "bob"):
            self.box.mkdir(f"/home/{name}", owner=name)
        self.box.write("/srv/tmp/real", "")

    def _remove(self, path: PurePosixPath) -> None:
        """All but the checkout, which may lie there."""
        if path in (ROOT, BUILD):
            return
        if path in (*ROOT.parents, *BUILD.parents):
            for name in self.box.listdir(path):
                self._remove(path / name)
        elif stat.S_ISDIR(self.box.stat(path, follow_symlinks=False).st_mode):
            parent = self.box.open(path.parent)
            shutil.rmtree(path.name, dir_fd=parent)
            os.close(parent)
        else:
            self.box.remove(path)

    def configure(self, *lines: str) -> None:
        self.box.write(CONFIG, "".join(f"{line}\n" for line in lines))

    def write_script(self, body: str, path: str = INIT) -> None:
        self.box.write(path, f"#!/bin/sh\n{body}\n", mode=0o755)

    def install_usual_script(self) -> None:
        """Each implementation's own."""
        self.box.copy_in(SHIPPED / "namespace.init" if self.pam.is_ours else INIT, INIT)

    def add_alias(self, name: str, of: str = "alice", home: str | None = None) -> None:
        """Another account with the same ids, under any name."""
        fields = self.box.record("passwd", of)
        self.box.append("/etc/passwd", ":".join([name, *fields[1:5], home or fields[5], fields[6]]) + "\n")

    def run(self, *steps: Step, arguments: str = "", user: Any = "alice", **options: Any) -> Report:
        stack = f"session required pam_namespace.so {arguments}"
        return self.pam.run(stack, *(steps or ["open_session"]), user=user, **options)

    def open(self, arguments: str = "", user: str = "alice", **options: Any) -> Driver:
        """A session that stays open."""
        driver = self.pam.open(f"session required pam_namespace.so {arguments}", user=user, **options)
        assert driver.run("open_session") == [Status.SUCCESS], driver.report
        return driver

    def see(self, script: str, **options: Any) -> str:
        """What a script prints, as root, in a session that must open."""
        report = self.run("open_session", shell(script), "close_session", **options)
        assert report.status == Status.SUCCESS, report
        assert report.outputs[0].returncode == 0, report.outputs
        return report.outputs[0].stdout.strip()

    def attributes(self, path: str) -> tuple[str, int]:
        """The owner's name, and the mode."""
        status = self.box.stat(path, follow_symlinks=False)
        names = {int(self.box.record("passwd", name)[2]): name for name in ("root", "alice", "bob")}
        return names[status.st_uid], stat.S_IMODE(status.st_mode)


@pytest.fixture
def site(shared_pam: SandboxedPam) -> Site:
    return Site(shared_pam)
