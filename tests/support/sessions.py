"""What the tests of pam_systemd share, in a sandbox and in the guest."""

import json

from support.driver import Driver
from support.implementations import GATEHOUSE, built
from support.pam import SandboxedPam

STATE = "/run/pam_systemd"
# Prints the pid of a process that has left its terminal session and ignores polite signals.
DETACH = "trap '' HUP TERM; setsid sleep 9999 </dev/null >/dev/null 2>&1 & echo $!"
# Always has a new pid by the time that its old one has been read.
DETACH_HOPPER = "setsid perl -e 'fork && exit while 1' </dev/null >/dev/null 2>&1"
LEFTOVERS = f"""
find /run/user {STATE}/users -mindepth 1 -maxdepth 1 2>/dev/null
find /sys/fs/cgroup -type d -name user -prune
grep ' /run/user/' /proc/1/mounts
true
"""


def rule(options: str = "") -> str:
    return f"session required pam_systemd.so standalone=1 {options}"


def service_rules(options: str = "") -> list[str]:
    """A whole policy for su or sshd."""
    return ["auth required pam_permit.so", "account required pam_permit.so", rule(options)]


def tracked_group(membership: str) -> str | None:
    """The group that pam_systemd goes by, from the text of /proc/PID/cgroup in the guest."""
    paths = dict(line.split(":", 2)[1:] for line in membership.splitlines())
    return paths.get("name=systemd", paths.get(""))


def leftovers(machine) -> list[str]:
    return machine.output(LEFTOVERS).splitlines()


def listed_sessions(machine, *arguments: str) -> list[dict]:
    return json.loads(machine.output(["pamctl", "sessions", "--json", *arguments]))


class SessionHost:
    """A CgroupSandbox with alice and bob, whose logins are driven step by step."""

    def __init__(self, box) -> None:
        self.box = box
        self.pam = SandboxedPam(GATEHOUSE, box)
        self.alice = box.add_user("alice")
        self.bob = box.add_user("bob")
        self._drivers: list[Driver] = []

    def start(self, user, stack, **transaction) -> Driver:
        self._drivers.append(self.pam.open(stack, user=str(user), **transaction))
        return self._drivers[-1]

    def log_in(self, user, options: str = "", **transaction) -> Driver:
        login = self.start(user, rule(options), **transaction)
        assert login.run("open_session") == [0], login.report
        return login

    def log_out(self, login: Driver) -> None:
        assert login.run("close_session") == [0], login.report
        login.finish()

    def visit(self, user, options: str = ""):
        """A whole login and logout."""
        report = self.pam.run(rule(options), "open_session", "close_session", user=str(user))
        assert report.statuses == [0, 0], report
        return report

    def detach(self, login: Driver, user) -> int:
        return int(login.shell(DETACH, str(user)).stdout)

    def group_of(self, pid: int) -> str | None:
        """None once the process has died."""
        try:
            if "\nVmSize:" not in self.box.read(f"/proc/{pid}/status"):
                return None
            line = self.box.read(f"/proc/{pid}/cgroup").splitlines()[-1]
        except (FileNotFoundError, ProcessLookupError):
            return None
        return line.partition(self.box.group.name)[2] or "/"

    def leftovers(self) -> list[str]:
        return leftovers(self.box)

    def reset(self) -> None:
        for driver in self._drivers:
            if driver.process.returncode is None:
                driver.finish()
        self._drivers.clear()
        for uid in self.box.listdir(f"{STATE}/users") if self.box.exists(f"{STATE}/users") else []:
            self.box.run([built("bin/pamctl"), "sessions", "end", "--user", uid], check=True)


def session_id(login: Driver) -> str | None:
    return login.call("getenv", "XDG_SESSION_ID").value
