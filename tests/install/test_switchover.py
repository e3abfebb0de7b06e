"""pamctl enable, confirm, disable and status, on a host without systemd. test_packages.py has one with."""

import re

import pytest

from sandbox import SYSTEM_LIBRARIES
from support.installing import add_admin, delete_checkout, install, is_linux_pam, library_of_su, loader_state

OURS = "/usr/local/lib/gatehouse/lib/libpam.so.0"
SETTING = "/etc/ld.so.conf.d/00-gatehouse.conf"


@pytest.fixture
def box(make_sandbox):
    box = make_sandbox(library="system")
    box.run("chmod 755 /usr/local /usr/local/lib && ldconfig", check=True)
    install(box, "/usr/local")
    delete_checkout(box)
    add_admin(box)
    return box


def test_enable_reaches_setuid_programs_and_disable_restores_everything(box):
    before = loader_state(box)
    assert is_linux_pam(library_of_su(box))
    assert "Enabled." in box.output("pamctl enable")
    assert library_of_su(box) == OURS
    assert box.output("pamctl enable") == "Gatehouse is already enabled."
    box.run("ldconfig", check=True)
    assert library_of_su(box) == OURS
    box.run("pamctl disable && pamctl disable", check=True)
    assert is_linux_pam(library_of_su(box))
    assert loader_state(box) == before


def test_status_says_which_library_and_modules(box):
    status = box.output("pamctl status", user="admin")
    assert status.startswith(f"Gatehouse: disabled\nLibrary: {library_of_su(box)}\n")
    assert "\nModules from " in status and "/gatehouse/" not in status

    box.spawn(["su"], user="admin").expect("Password: ")
    box.run("pamctl enable", check=True)
    fields = dict(line.split(": ", 1) for line in box.output("pamctl status").splitlines())
    assert (fields["Gatehouse"], fields["Library"]) == ("enabled", OURS)
    assert "pam_deny" in fields["Modules from /usr/local/lib/gatehouse/lib/security"].split()
    assert fields["On an earlier library until restarted"] == "su"


@pytest.mark.parametrize("damage, said", [
    (r"printf 'auth required pam_unix.so\r\n' >/etc/pam.d/ftp", "Would break or be read differently: ftp."),
    ("echo 'auth required pam_gone.so' >/etc/pam.d/ftp", "Would break or be read differently: ftp."),
    ("usermod --expiredate=2001-01-01 root", "A session of su for root fails"),
    ("chown admin /usr/local/lib/gatehouse/lib/security/pam_permit.so", "other than root can change"),
    ("chmod g+w /usr/local/lib", "other than root can change /usr/local/lib;"),
    ("chmod 700 /usr/local/lib/gatehouse", "closed to ordinary users"),
], ids=["read-differently", "would-break", "failed-transaction", "foreign-module", "writable-parent", "closed"])
def test_enable_refuses_and_says_why(box, damage, said):
    box.run(damage, check=True)
    before = loader_state(box)
    result = box.run("pamctl enable")
    assert result.returncode == 1 and said in result.stdout
    assert loader_state(box) == before


def test_force_overrides_findings_but_not_the_transaction(box):
    box.write_policy("ftp", "account required pam_gone.so")
    assert box.run("pamctl enable --force --service ftp").returncode == 1
    assert box.run("pamctl enable --force").ok and library_of_su(box) == OURS


def test_misuse_changes_nothing(box):
    before = loader_state(box)
    for seconds in ("0", "", "5m", "-1", "99999999999"):
        result = box.run(["pamctl", "enable", "--revert-after", seconds])
        assert result.returncode == 2 and "--revert-after" in result.stderr
    for command in ("enable", "confirm", "disable"):
        result = box.run(["pamctl", command], user="admin")
        assert result.returncode == 2 and "only root" in result.stderr
    assert box.run("pamctl confirm").returncode == 1
    assert loader_state(box) == before


def test_a_switch_that_the_loader_ignores_is_undone(box):
    box.write("/etc/ld.so.conf", f"{SYSTEM_LIBRARIES}\n{box.read('/etc/ld.so.conf')}")
    box.run("ldconfig", check=True)
    before = loader_state(box)
    result = box.run("pamctl enable --revert-after 600")
    assert result.returncode == 2 and "the loader still chooses" in result.stderr
    assert loader_state(box) == before


def test_disable_leaves_no_host_without_a_library(box):
    box.run(f"pamctl enable && rm {SYSTEM_LIBRARIES}/libpam.so.0*", check=True)
    assert "install Linux-PAM first" in box.run("pamctl disable").stderr
    assert library_of_su(box) == OURS


def test_logins_go_on_if_our_files_vanish(box):
    box.run("pamctl enable && rm -r /usr/local/lib/gatehouse", check=True)
    assert is_linux_pam(library_of_su(box))


def test_an_unconfirmed_trial_ends_though_the_connection_drops(box):
    before = loader_state(box)
    terminal = box.spawn("pamctl enable --revert-after 2 && kill -HUP 0")
    assert terminal.wait() != 0 and "Enabled." in terminal.transcript
    box.wait_for_syslog("disabled Gatehouse")
    assert box.syslog("not confirmed in time")
    assert is_linux_pam(library_of_su(box)) and loader_state(box) == before
    assert box.run("pamctl confirm").returncode == 1


def test_a_confirmed_trial_stays(box):
    box.run("pamctl enable --revert-after 600", check=True)
    assert library_of_su(box) == OURS and "Gatehouse: on trial for " in box.output("pamctl status")
    box.run("pamctl confirm", check=True)
    box.wait_until(lambda: "pamctl" not in box.run("cat /proc/*/comm").stdout, "the watchdog to end")
    box.run("mount -t tmpfs rebooted /run", check=True)
    assert library_of_su(box) == OURS


def test_a_reboot_ends_a_trial(box):
    before = loader_state(box)
    box.run("pamctl enable --revert-after 600 && mount -t tmpfs rebooted /run", check=True)
    assert is_linux_pam(library_of_su(box))
    assert "Gatehouse: unfinished" in box.output("pamctl status")
    box.run("pamctl disable", check=True)
    assert loader_state(box) == before


@pytest.mark.parametrize("earlier, command", [
    ("true", "enable"), ("true", "enable --revert-after 600"), ("pamctl enable --revert-after 600", "confirm"),
    ("pamctl enable", "disable"),
], ids=["enable", "trial", "confirm", "disable"])
def test_people_can_log_in_wherever_a_switch_is_killed(box, earlier, command):
    """It is killed just before each call that changes a name or starts a program."""
    before = loader_state(box)
    box.run(f"{earlier} && strace -o /tmp/calls -e 'trace=/^(mkdir|rename|symlink|unlink|rmdir|clone)' "
            f"pamctl {command} && pamctl disable", check=True)
    calls = re.findall(r"^(\w+)\(", box.read("/tmp/calls"), re.M)
    libraries = set()
    for index, call in enumerate(calls, 1):
        kill = f"inject={call}:signal=KILL:when={calls[:index].count(call)}"
        assert box.run(f"{earlier} && strace -o /dev/null -e {kill} pamctl {command}; echo $?").stdout.endswith("137\n")
        library = library_of_su(box)
        assert library == OURS or is_linux_pam(library)
        libraries.add(library == OURS)
        box.run("pamctl disable", check=True)
        assert loader_state(box) == before
    assert libraries == ({True} if command == "confirm" else {True, False})
