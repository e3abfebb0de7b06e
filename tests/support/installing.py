"""Installing the build under test inside a sandbox, and seeing which library logins then get."""

import re

from sandbox import BUILD, PROJECT, Sandbox
from sandbox.machine import Machine

# Run by root through su, sudo or sshd: the libpam in the memory of that program.
SHOW_LIBRARY = "grep -o '/.*/libpam[.]so.*' /proc/$PPID/maps | sort -u"


def make_build_writable(box: Sandbox) -> None:
    """cmake --install leaves notes in the build tree."""
    box.mkdir("/run/build/upper")
    box.mkdir("/run/build/work")
    options = f"lowerdir={BUILD},upperdir=/run/build/upper,workdir=/run/build/work"
    box.run(["mount", "-t", "overlay", "-o", options, "overlay", BUILD], check=True)


def install(box: Sandbox, prefix: str, destdir: str = "") -> None:
    make_build_writable(box)
    box.run(["cmake", "--install", BUILD, "--prefix", prefix], env={"DESTDIR": destdir}, check=True)


def delete_checkout(box: Sandbox) -> None:
    for directory in (BUILD, PROJECT):
        box.run(["mount", "-t", "tmpfs", "empty", directory], check=True)


def library_of_su(machine: Machine) -> str:
    """What su loads when an ordinary user, "admin", runs it with root's password, "secret"."""
    return machine.output(["su", "-c", SHOW_LIBRARY], user="admin", stdin="secret\n")


def add_admin(machine: Machine) -> None:
    machine.add_user("admin", "secret", groups=["sudo"])
    machine.set_password("root", "secret")


def is_linux_pam(library: str) -> bool:
    return re.fullmatch(r"/usr/lib/[^/]+-linux-gnu\w*/libpam\.so\.0\.[\d.]+", library) is not None


def loader_state(machine: Machine) -> str:
    """All that a switch might change."""
    return machine.output("find /etc/ld.so.* /etc/pam.d /etc/security -type f | sort | xargs md5sum; "
                          "ls -d /run/gatehouse-trial 2>/dev/null || true")
