"""Under SELinux pam_rootok asks the policy too, as Debian's does."""

import pytest

from support.constants import Status
from support.driver import shell
from support.guest_pam import GuestPam, install_side_by_side

ADMINISTRATOR, CONFINED = "root:sysadm_r:sysadm_t:s0-s15:c0.c1023", "staff_u:staff_r:staff_t:s0-s15:c0.c1023"


@pytest.fixture(scope="module")
def guest(boot_guest):
    guest = boot_guest("bare-selinux", library="system")
    install_side_by_side(guest, ["pam_rootok"])
    return guest


@pytest.fixture
def run(implementation, guest):
    def run_steps(context, enforcing, *steps, before=""):
        # A file is bound over the kernel's switch, so that the module sees "enforcing" and the test still runs.
        pretend = f"printf {enforcing} >/run/enforce; mount --bind /run/enforce /sys/fs/selinux/enforce"
        # The policy is asked about the context of whoever started the program, which is env.
        report = GuestPam(implementation, guest).run_script(
            "auth required pam_rootok.so", *steps or ["authenticate"], before=f"{pretend}\n{before}",
            wrapper=["runcon", context, "env"])
        return [reply.status for reply in report.replies("authenticate")]

    return run_steps


@pytest.mark.parametrize("context, enforcing, result", [
    (ADMINISTRATOR, 0, Status.SUCCESS), (CONFINED, 0, Status.SUCCESS), (ADMINISTRATOR, 1, Status.SUCCESS),
    (CONFINED, 1, Status.AUTH_ERR)])
def test_a_confined_root_is_refused_only_when_enforcing(run, context, enforcing, result):
    assert run(context, enforcing) == [result]


def test_selinux_is_found_at_its_old_place_in_a_root_with_no_sys(run):
    move = "mkdir -p /selinux; mount --rbind /sys/fs/selinux /selinux; mount -t tmpfs none /sys"
    assert run(CONFINED, 1, before=move) == [Status.AUTH_ERR]


@pytest.mark.only_ours
def test_selinux_being_out_of_sight_is_not_remembered(run):
    steps = [shell("mount -t tmpfs none /sys/fs"), "authenticate", shell("umount /sys/fs"), "authenticate"]
    assert run(CONFINED, 1, *steps) == [Status.SUCCESS, Status.AUTH_ERR]
