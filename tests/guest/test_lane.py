"""The guest lane works. Other files boot the other modes; GATEHOUSE_ALL_GUEST_MODES=1 tries each here."""

import os

import pytest

from guest import MODES, GuestError
from sandbox import PREFIX

# Process 1, the file system at /sys/fs/cgroup, and whether there is a v2 hierarchy and an SELinux policy.
EXPECTED = {
    "bare": ("lane-run", "sysfs", False, False),
    "bare-v2": ("lane-run", "cgroup2fs", True, False),
    "bare-v1": ("lane-run", "tmpfs", False, False),
    "bare-hybrid": ("lane-run", "tmpfs", True, False),
    "bare-selinux": ("lane-run", "sysfs", False, True),
    "systemd": ("systemd", "cgroup2fs", True, False),
    "systemd-hybrid": ("systemd", "tmpfs", True, False),
    "systemd-legacy": ("systemd", "tmpfs", False, False),
    "systemd-selinux": ("systemd", "cgroup2fs", True, True),
}


@pytest.fixture
def guest(boot_guest):
    return boot_guest("bare")


@pytest.mark.parametrize("mode", MODES if os.environ.get("GATEHOUSE_ALL_GUEST_MODES") else ["bare"])
def test_mode_is_what_it_says(boot_guest, mode):
    guest = boot_guest(mode)
    assert (guest.output("cat /proc/1/comm"), guest.output("stat -fc %T /sys/fs/cgroup"),
            " cgroup2 " in guest.read("/proc/mounts"), guest.run("selinuxenabled").ok) == EXPECTED[mode]


def test_status_and_streams_come_back(guest):
    result = guest.run("cat; echo trouble >&2; exit 7", stdin="it's\r\né")
    assert (result.returncode, result.stdout, result.stderr) == (7, "it's\r\né", "trouble\n")


def test_large_files_go_in_one_after_another(guest):
    for content in (b"first" * 20000, b"second" * 20000):
        guest.write("/srv/new directory/file", content)
        assert guest.read_bytes("/srv/new directory/file") == content


def test_su_runs_on_our_library(guest):
    alice = guest.add_user("alice")
    assert f"{PREFIX}/lib/libpam.so.0" in guest.output(["su", "-c", "cat /proc/$PPID/maps"])
    assert guest.output(["su", alice, "-c", "id -un"]) == "alice"
    assert "pam_unix(su:session)" in guest.wait_for_syslog("session opened for user alice")


def test_a_panic_is_a_failure(guest):
    """Last, because it ends the shared guest."""
    with pytest.raises(GuestError, match="panicked"):
        guest.run("echo c >/proc/sysrq-trigger")
