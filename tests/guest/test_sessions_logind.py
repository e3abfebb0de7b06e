"""pam_systemd as logind's client, in place of systemd's own module. All in one boot."""

import shlex

import pytest

from sandbox import PREFIX, Sshd
from support.sessions import DETACH, DETACH_HOPPER, STATE

SHOW = "loginctl show-session $XDG_SESSION_ID; env"


@pytest.fixture(scope="module")
def guest(boot_guest):
    guest = boot_guest("systemd", modules=["pam_systemd"])
    # Only alice gets a service manager, which is slow to start here.
    guest.run("""
        useradd -m -u 1001 -p '*' alice; useradd -m -u 1002 bob; useradd -m -u 1003 carol; : >/etc/pam.d/other
        sed -i 's/pam_systemd.so/& timeout=300/' /etc/pam.d/common-session
        systemctl mask user@1002.service user@1003.service""", check=True)
    return guest


def log_in(guest, user, options, script, *arguments):
    """What the script prints, without pamctl's own first and last lines."""
    policy = f"echo 'session required pam_systemd.so timeout=300 {options}' >/etc/pam.d/demo"
    command = shlex.join(["pamctl", "run", "demo", user, "open_session", "close_session", *arguments,
                          "--", "sh", "-c", script])
    _, *lines, _ = guest.output(f"{policy}; exec {command}").splitlines()
    return "\n".join(lines)


def assignments(text):
    return dict(line.split("=", 1) for line in text.splitlines() if "=" in line)


def is_running(guest, pid):
    return guest.run(["grep", "-q", "VmSize", f"/proc/{pid}/status"]).ok


def wait_for_death(guest, pid):
    guest.wait_until(lambda: not is_running(guest, pid), f"process {pid} to die")


def test_ssh_with_debians_stock_policy(guest):
    shown = assignments(Sshd(guest).run("alice", f"{SHOW}; echo manager=$(systemctl --user is-active basic.target)"
                                        "; echo group=$(cat /proc/self/cgroup)").checked().stdout)
    expected = {"Name": "alice", "Service": "sshd", "Type": "tty", "Class": "user", "Remote": "yes", "State": "active",
                "RemoteHost": "127.0.0.1", "XDG_RUNTIME_DIR": "/run/user/1001", "XDG_SESSION_TYPE": "tty",
                "XDG_SESSION_CLASS": "user", "Id": shown["XDG_SESSION_ID"], "manager": "active",
                "group": f"0::/user.slice/user-1001.slice/session-{shown['XDG_SESSION_ID']}.scope"}
    assert {key: shown.get(key) for key in expected} == expected
    assert guest.output("readlink /lib/*/security/pam_systemd.so").startswith(PREFIX)
    assert not guest.exists(STATE) and guest.syslog("pam_systemd(") == []
    guest.wait_until(lambda: "alice" not in guest.output("loginctl list-sessions"), "the session to go")


def test_a_desktop_gets_its_seat(guest):
    shown = assignments(log_in(guest, "bob", "type=wayland class=user desktop=weston", SHOW,
                               "--env", "XDG_SEAT=seat0", "--env", "XDG_VTNR=7", "--item", "tty=/dev/tty7"))
    expected = {"Type": "wayland", "Class": "user", "Desktop": "weston", "Seat": "seat0", "VTNr": "7", "TTY": "tty7",
                "Remote": "no", "XDG_SESSION_TYPE": "wayland", "XDG_SESSION_DESKTOP": "weston", "XDG_SEAT": "seat0",
                "XDG_VTNR": "7"}
    assert {key: shown.get(key) for key in expected} == expected


@pytest.mark.parametrize("arguments, expected", [
    ("--item tty=:0 --env XDG_SESSION_CLASS=greeter",
     {"Type": "x11", "Class": "greeter", "Display": ":0", "TTY": None}),
    ("--item tty=cron", {"Type": "unspecified", "Class": "background", "TTY": None}),
    ("--item rhost=far.example --env XDG_SEAT=seat0 --env XDG_VTNR=8",
     {"Remote": "yes", "Seat": None, "XDG_SEAT": None}),
], ids=["display", "cron", "remote-claims-a-seat"])
def test_description(guest, arguments, expected):
    """CVE-2019-3842: a remote login cannot claim a seat through its environment."""
    shown = assignments(log_in(guest, "bob", "", SHOW, *arguments.split()))
    assert {key: shown.get(key) or None for key in expected} == expected


def test_kill_session_as_an_option_and_from_loginctl(guest):
    survivor, lingering = log_in(guest, "bob", "", f"{DETACH}; echo $XDG_SESSION_ID").split()
    doomed, session = log_in(guest, "bob", "kill-session=1", f"{DETACH}; echo $XDG_SESSION_ID").split()
    wait_for_death(guest, doomed)
    guest.wait_until(lambda: not guest.run(["loginctl", "show-session", session]).ok, "the session to go")
    assert is_running(guest, survivor)
    guest.run(["loginctl", "kill-session", "--signal=KILL", lingering], check=True)
    wait_for_death(guest, survivor)


def test_kill_user_waits_for_the_last_session_and_takes_all(guest):
    guest.write_policy("held", "session required pam_systemd.so timeout=300 kill-user=1")
    guest.run("""
        mkfifo -m 666 /run/opened /run/release
        { pamctl run held bob open_session close_session -- sh -c 'echo >/run/opened; cat /run/release'
          echo $? >/run/opened; } &
        cat /run/opened""", check=True)
    service, details = log_in(guest, "bob", "create-session=0", f"{DETACH}; env").split("\n", 1)
    assert "XDG_SESSION_ID" not in details and "XDG_RUNTIME_DIR=/run/user/1002" in details
    survivor = log_in(guest, "bob", "kill-user=1", DETACH)
    assert is_running(guest, service) and is_running(guest, survivor)
    assert guest.output("echo >/run/release; cat /run/opened") == "0"
    wait_for_death(guest, service)
    wait_for_death(guest, survivor)


def test_su_inside_a_session_gets_a_directory_and_closes_nothing(guest):
    guest.write_policy("su", "auth required pam_permit.so", "account required pam_permit.so",
                       "session required pam_systemd.so timeout=300 kill-session=1 kill-user=1")
    output = log_in(guest, "bob", "", "su carol -c 'stat -c \"%n %U\" $XDG_RUNTIME_DIR'; "
                    "loginctl show-session --value -p State $XDG_SESSION_ID")
    assert output.splitlines() == ["/run/user/1003 carol", "active"]
    guest.wait_until(lambda: not guest.exists("/run/user/1003"), "carol's directory to go")


def test_limits_go_on_the_users_slice(guest):
    values = log_in(guest, "bob", "memory-max=64M tasks-max=50 cpu-weight=200",
                    "cd /sys/fs/cgroup/user.slice/user-1002.slice; cat memory.max pids.max cpu.weight")
    assert values.split() == [str(64 << 20), "50", "200"]


def test_killing_wins_against_a_process_that_keeps_forking(guest):
    group = log_in(guest, "carol", "kill-session=1", f"cut -d: -f3 /proc/self/cgroup; {DETACH_HOPPER}")
    assert "/session-" in group
    guest.wait_until(lambda: not guest.exists(f"/sys/fs/cgroup{group}"), "the session's group to go")


def test_a_logind_that_never_answers_delays_a_login_only_so_long(guest):
    guest.write_policy("silent", "session required pam_systemd.so timeout=1")
    result = guest.run("""
        systemctl kill --signal=STOP systemd-logind
        pamctl run silent carol open_session; status=$?
        systemctl kill --signal=CONT systemd-logind; exit $status""")
    assert result.returncode == 1 and "timed out" in guest.wait_for_syslog("pam_systemd(silent:session)").lower()
