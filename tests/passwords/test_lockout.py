"""The lock-out stack that is shipped, and counting under concurrent attempts."""

import subprocess

from support.constants import Status
from support.implementations import ROOT, built
from support.passwords import OLD, client

STACK = ROOT / "modules/pam_faillock/lockout.pam"
RECORD_SIZE = 64


def test_pamctl_proves_the_shipped_stack():
    proof = subprocess.run([built("bin/pamctl"), "prove", STACK.name, "--confdir", STACK.parent, "--lockout",
                            "--only-guesses", "--requires", "pam_unix.so", "--possible"],
                           capture_output=True, text=True)
    assert proof.returncode == 0, proof.stdout + proof.stderr


def test_the_shipped_stack_does_what_was_proved(ours):
    ours.box.write_policy("svc", STACK.read_text().replace("pam_unix.so", "pam_unix.so nodelay"))
    ours.box.write("/etc/security/faillock.conf", "nodelay\n")

    def logs_in(*answers):
        return int(ours.box.output(client("authenticate", *answers)).split()[0]) == Status.SUCCESS

    assert [logs_in(), logs_in(), logs_in(), logs_in("a"), logs_in("b"), logs_in(OLD)] == [False] * 5 + [True]
    assert not any(logs_in(typed) for typed in ["a", "b", "c", OLD])
    assert ours.box.run(["faillock", "--user", "alice", "--reset"]).ok and logs_in(OLD)


def test_no_concurrent_failure_is_lost_or_counted_past_the_lock(ours):
    for deny, counted in [(100, 40), (7, 7)]:
        ours.box.write_policy("svc", f"auth required pam_faillock.so authfail nodelay deny={deny}")
        ours.box.run("rm -rf /run/faillock\n" + f"{' '.join(client('authenticate'))} &\n" * 40 + "wait", check=True)
        assert ours.box.stat("/run/faillock/alice").st_size == counted * RECORD_SIZE
    assert len(ours.box.syslog("account temporarily locked")) == 1


def test_debians_command_reads_our_tally(ours):
    ours.box.write_policy("svc", "auth required pam_faillock.so authfail nodelay")
    ours.box.run(client("authenticate"), check=True)
    ours.box.copy_in("/usr/sbin/faillock", "/usr/local/sbin/debians-faillock", 0o755)
    listing = ours.box.output(["/usr/local/sbin/debians-faillock"])
    assert " SVC   svc " in listing and listing == ours.box.output(["faillock"])
