"""Debian's sshd on the loopback of a sandbox or guest, and logins to it. A sandbox needs the layer "programs"."""

from typing import Sequence

from .accounts import User
from .box import Sandbox
from .machine import Machine
from .process import Result
from .terminal import Terminal

DIRECTORY = "/run/test-ssh"
SERVER_OPTIONS = {
    "ListenAddress": "127.0.0.1", "HostKey": "/etc/ssh/ssh_host_ed25519_key", "UsePAM": "yes", "PrintMotd": "no",
    "PasswordAuthentication": "yes", "KbdInteractiveAuthentication": "yes", "PermitRootLogin": "yes",
    "AuthorizedKeysFile": f"{DIRECTORY}/key.pub", "StrictModes": "no", "LoginGraceTime": "0",
}
CLIENT_OPTIONS = {
    "StrictHostKeyChecking": "no", "UserKnownHostsFile": "/dev/null", "LogLevel": "ERROR",
    "NumberOfPasswordPrompts": "1", "IdentityFile": f"{DIRECTORY}/key", "KexAlgorithms": "curve25519-sha256",
}


def as_arguments(options: dict[str, str]) -> list[str]:
    return [f"-o{name}={value}" for name, value in options.items()]


class Sshd:
    """Keyword arguments are sshd_config options. One key is authorised for every user."""

    def __init__(self, box: Machine, port: int = 22, **options: str) -> None:
        self.box = box
        self.port = port
        box.mkdir("/run/sshd")
        if not box.exists(DIRECTORY):
            box.write(f"{DIRECTORY}/askpass", '#!/bin/sh\nprintf "%s\\n" "$SSH_PASSWORD"\n', mode=0o755)
            box.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", f"{DIRECTORY}/key"], check=True)
        pid_file = f"{DIRECTORY}/{port}.pid"
        box.run(["/usr/sbin/sshd", "-f", "/dev/null", "-p", port, f"-oPidFile={pid_file}",
                 *as_arguments(SERVER_OPTIONS | options)], check=True)
        box.wait_until(lambda: box.exists(pid_file), "sshd to listen")

    def client(self, user: User | str, method: str = "publickey", options: Sequence[str] = ()) -> list[str]:
        """The ssh command, less what it is to run. method: publickey, password or keyboard-interactive."""
        settings = CLIENT_OPTIONS | {"PreferredAuthentications": method, "Port": str(self.port)}
        return ["ssh", "-F", "/dev/null", *options, *as_arguments(settings), "-l", str(user), "127.0.0.1"]

    def run(self, user: User | str, command: str, *, password: str | None = None, method: str | None = None,
            stdin: str = "") -> Result:
        """Logs in with the password if one is given, else with the key."""
        method = method or ("publickey" if password is None else "password")
        env = {"SSH_ASKPASS": f"{DIRECTORY}/askpass", "SSH_ASKPASS_REQUIRE": "force", "SSH_PASSWORD": password or ""}
        return self.box.run([*self.client(user, method), command], env=env, stdin=stdin)

    def spawn(self, user: User | str, command: str | None = None, *, method: str = "publickey") -> Terminal:
        """Logs in on a terminal, where the caller answers any prompts."""
        assert isinstance(self.box, Sandbox), "only a sandbox has terminals"
        return self.box.spawn([*self.client(user, method, ["-tt"]), *([command] if command else [])])
