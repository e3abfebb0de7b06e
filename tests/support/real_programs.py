"""Debian's own programs, each driven to ask for a user's password as a person at a terminal would."""

import re
from dataclasses import dataclass
from typing import Callable

import pexpect

from sandbox import Sandbox, Sshd, Terminal, User

# Sandbox arguments. The first shows that the tests expect only what Linux-PAM does.
SETUPS = {
    "linux-pam": {"library": "system", "modules": "system"},
    "debian-modules": {"library": "ours", "modules": "system"},
    "our-modules": {"library": "ours", "modules": "ours"},
}

GREETING = 'echo "let in: $(id -un)"'
PASSWORD_PROMPT = r"(?i)password( for \w+)?: ?$"


class Host:
    """A sandbox with the layer "programs", sshd, and an ordinary user from whom to su."""

    def __init__(self, box: Sandbox) -> None:
        self.box = box
        self.visitor = box.add_user("visitor")
        self.sshd = Sshd(box)
        box.write("/etc/sudoers.d/everyone", "ALL ALL=(ALL) ALL\nDefaults timestamp_timeout=0\n", mode=0o440)
        box.write("/etc/profile.d/greet.sh", f"{GREETING}; exit\n")


@dataclass(frozen=True)
class Program:
    process: str
    start: Callable[[Host, User], Terminal]
    # What it prints once it has let the user in.
    welcome: str = "let in: {user}"


PROGRAMS = {
    "login": Program("login", lambda host, user: host.box.spawn(["login", user])),
    "su": Program("su", lambda host, user: host.box.spawn(["su", user, "-c", GREETING], user=host.visitor)),
    "su-login": Program("su", lambda host, user: host.box.spawn(["su", "-", user], user=host.visitor)),
    "sudo": Program("sudo", lambda host, user: host.box.spawn(["sudo", "sh", "-c", GREETING], user=user),
                    "let in: root"),
    "pamtester": Program("pamtester", lambda host, user: host.box.spawn(
        ["pamtester", "su-l", user, "authenticate", "acct_mgmt"], user=user), "account management done"),
    "ssh-password": Program("sshd", lambda host, user: host.sshd.spawn(user, GREETING, method="password")),
    "ssh-keyboard": Program("sshd", lambda host, user: host.sshd.spawn(user, GREETING, method="keyboard-interactive")),
}


def try_password(host: Host, program: Program, user: User, password: str) -> str:
    """Types one password, and returns all that is shown until the program ends or asks again."""
    terminal = program.start(host, user)
    terminal.answer_secret(PASSWORD_PROMPT, password)
    terminal.expect([pexpect.EOF, "Login incorrect", "Sorry, try again"])
    return terminal.transcript


def processes_named(box: Sandbox, name: str) -> list[str]:
    """Their directories in /proc. Not by pgrep, which hangs when the sanitizer's runtime is preloaded."""
    found = box.run(f"grep -slxF {name} /proc/[0-9]*/comm").stdout.split()
    return [path.removesuffix("/comm") for path in found]


def mapped_pam_files(box: Sandbox, process: str) -> set[str]:
    """The PAM libraries and modules in the memory of every process of that name."""
    maps = "".join(box.run(["cat", f"{directory}/maps"]).stdout for directory in processes_named(box, process))
    return set(re.findall(r"/\S*/(?:libpam\.so|libpam_misc\.so|pam_\w+\.so)\S*", maps))
