"""pam_selinux under the MLS policy, and what pam_limits and pam_loginuid can do only with a kernel of their own."""

import pytest

from sandbox.product import PREFIX
from support.constants import Flag, Status
from support.driver import shell
from support.guest_pam import GuestPam, install_side_by_side
from support.resource_limits import limits_in
from support.session_setup import own_proc_file

LOGIN = "system_u:system_r:local_login_t"
USUAL = "staff_u:staff_r:staff_t:s2:c1-s3:c0.c5"
FREE_TERMINAL = "system_u:object_r:tty_device_t:s0"
OWN_TERMINAL = "staff_u:object_r:user_tty_device_t:s2:c1"
OPENED = [USUAL, USUAL, OWN_TERMINAL]
UNTOUCHED = ["", "", FREE_TERMINAL]
ROLE, LEVEL, KEEP_RANGE = "SELINUX_ROLE_REQUESTED", "SELINUX_LEVEL_REQUESTED", "SELINUX_USE_CURRENT_RANGE"
WISH = "Would you like to enter a different role or level? [n] "
ROLE_CHANGE = 2300
# The contexts for the application's next program and for its new keys, and the terminal's label.
SHOW = shell('read -r next </proc/$PPID/attr/exec; read -r keys </proc/$PPID/attr/keycreate; '
             'echo "$next"; echo "$keys"; exec stat -c %C /dev/ttyT')
# Only libselinux is told so: the test runner has no domain that the real thing would let work.
ENFORCING = "mount --bind /run/enforcing /sys/fs/selinux/enforce"
# Registers with the kernel as auditd does (AUDIT_SET, AUDIT_STATUS_PID), for as long as its command runs.
AS_AUDIT_DAEMON = ["perl", "-e", """
    socket my $kernel, 16, 3, 9 or die;
    sub claim { send $kernel, pack("LSSLL L10", 56, 1001, 1, 0, 0, 4, 0, 0, shift), 0 or die }
    claim $$; my $status = system @ARGV; claim 0; exit($status ? 1 : 0)"""]
# Turns auditing on, joins the kernel's group of readers, runs its command and prints the first USER_AUTH record.
AS_AUDIT_READER = ["perl", "-e", """
    alarm 120; socket my $kernel, 16, 3, 9 or die; bind $kernel, pack("SSLL", 16, 0, 0, 1) or die;
    sub enable { send $kernel, pack("LSSLL L10", 56, 1001, 1, 0, 0, 1, shift), 0 or die }
    enable 1; system @ARGV; my ($type, $text) = 0;
    until ($type == 1100) { recv $kernel, my $packet, 9000, 0; ($type, $text) = unpack "x4 S x10 Z*", $packet }
    enable 0; print $text"""]


@pytest.fixture(scope="module")
def guest(boot_guest):
    guest = boot_guest("bare-selinux", library="system")
    install_side_by_side(guest, ["pam_selinux", "pam_limits", "pam_loginuid"])
    guest.run("""
        echo alice:x:2000:2000::/:/bin/sh >>/etc/passwd; mknod /dev/ttyT c 1 3; printf 1 >/run/enforcing
        cd /etc/selinux/mls; mkdir -p logins; echo svc:staff_u:s1 >logins/mapped
        printf '%s\\n' alice:staff_u:s2:c1-s3:c0.c5 lost:absent_u:s0 >>seusers""", check=True)
    return guest


@pytest.fixture
def guest_pam(implementation, guest):
    return GuestPam(implementation, guest)


@pytest.fixture
def run(guest_pam):
    """`options` has one rule's between each pair of semicolons."""
    def run_steps(options, *steps, before="", caller_range="s0-s15:c0.c1023", **transaction):
        stack = "\n".join(f"session [default=ok] pam_selinux.so {words}" for words in options.split(";"))
        return guest_pam.run_script(stack, *steps or ["open_session", SHOW],
                                    wrapper=["runcon", f"{LOGIN}:{caller_range}"],
                                    before=f"chcon {FREE_TERMINAL} /dev/ttyT; {before}",
                                    **{"user": "alice", "items": {"tty": "ttyT"}} | transaction)

    return run_steps


def contexts(report):
    return [output.stdout.splitlines() for output in report.outputs]


def role_changes(report):
    records = [dict(field.split("=", 1) for field in text.split()[1:])
               for kind, text in report.audit if kind == ROLE_CHANGE]
    return [(record["default-context"], record["selected-context"], record["res"]) for record in records]


def test_a_session_runs_in_the_users_context_until_it_closes(run):
    report = run("close;open verbose debug", "open_session", SHOW, shell("id -Z"), "close_session", SHOW)
    during, running, after = contexts(report)
    assert (report.status, during, running, after[::2]) == (Status.SUCCESS, OPENED, [USUAL], ["", FREE_TERMINAL])
    assert report.infos == [f"{kind} context {USUAL} has been assigned." for kind in ("Security", "Key creation")]
    assert role_changes(report) == [(USUAL, USUAL, "success")] and USUAL in report.log_text


@pytest.mark.parametrize("options, expected", [
    ("close", UNTOUCHED), ("open nottys", [USUAL, USUAL, FREE_TERMINAL]), ("open;open restore;open", OPENED),
])
def test_which_contexts_a_rule_sets(run, options, expected):
    assert contexts(run(options, "open_session", *(["close_session"] if "open" in options else []), SHOW)) == [expected]


@pytest.mark.differs("selinux-key-context")
def test_restore_undoes_all_three(run):
    assert contexts(run("open;restore")) == [UNTOUCHED]


@pytest.mark.parametrize("options, case, context", [
    ("", {"user": "mapped", "env": {ROLE: "sysadm_r"}}, "staff_u:staff_r:staff_t:s1"),
    ("env_params", {"env": {ROLE: "sysadm_r"}}, "staff_u:sysadm_r:sysadm_t:s2:c1-s3:c0.c5"),
    ("env_params", {"env": {LEVEL: "s3:c1"}, "before": ENFORCING}, "staff_u:staff_r:staff_t:s3:c1"),
    ("env_params", {"env": {KEEP_RANGE: "1", LEVEL: "s3:c1"}, "caller_range": "s2:c1"},
     "staff_u:staff_r:staff_t:s2:c1"),
    ("use_current_range", {"caller_range": "s2:c1"}, "staff_u:staff_r:staff_t:s2:c1"),
])
def test_another_context(run, options, case, context):
    report = run(options, **case)
    assert (report.status, contexts(report)[0][0]) == (Status.SUCCESS, context)


@pytest.mark.parametrize("options, case, refused", [
    ("", {"user": "lost"}, None),
    ("env_params", {"env": {ROLE: "user_r"}}, "staff_u:user_r:user_t:s2:c1-s3:c0.c5"),
    ("env_params", {"env": {ROLE: "sysadm_r"}}, "staff_u:sysadm_r:sysadm_t:s2:c1-s3:c0.c5"),
    ("env_params", {"env": {LEVEL: "s9"}}, "staff_u:staff_r:staff_t:s9"),
    ("use_current_range", {}, "staff_u:staff_r:staff_t:s0-s15:c0.c1023"),
    ("select_context", {"answers": ["y", "", "s9"]}, "staff_u:staff_r:staff_t:s9"),
])
def test_enforcing_refuses_a_context_that_is_not_the_users(run, options, case, refused):
    report = run(options, before=ENFORCING, **case)
    assert (report.status, contexts(report)) == (Status.SESSION_ERR, [UNTOUCHED])
    assert report.errors == [f"A valid context for {case.get('user', 'alice')} could not be obtained."]
    assert role_changes(report) == ([(USUAL, refused, "failed")] if refused else [])


def test_permissive_goes_on_without_a_context(run):
    report = run("", user="lost")
    assert (report.status, contexts(report)) == (Status.SUCCESS, [UNTOUCHED])
    assert "Unable to get valid context for " in report.log_text


def test_select_context_asks_until_the_answers_are_valid(run):
    report = run("select_context", answers=["y", "absent_r", "y", "user_r", "", "Y", "sysadm_r", "s3:c1"])
    role, level = "role: [staff_r] ", "level: [s2:c1-s3:c0.c5] "
    assert [text for _, text in report.messages] == [
        f"The default security context is {USUAL}.", WISH, role, "There is no default type for role absent_r.",
        WISH, role, level, "This is not a valid security context.", WISH, role, level]
    assert contexts(report)[0][0] == "staff_u:sysadm_r:sysadm_t:s3:c1"


@pytest.mark.differs("selinux-not-a-terminal")
def test_another_file_is_not_relabelled(run):
    report = run("", "open_session", shell("stat -c %C /run/file"), items={"tty": "../run/file"},
                 before=f"touch /run/file; chcon {FREE_TERMINAL} /run/file")
    assert (report.status, contexts(report)) == (Status.SUCCESS, [[FREE_TERMINAL]])


@pytest.mark.differs("setup-silent")
def test_silence_hides_verbose(run):
    assert run("verbose", ("open_session", Flag.SILENT)).messages == []


@pytest.mark.only_ours
def test_a_requested_level_cannot_forge_an_audit_record(run):
    report = run("env_params", env={LEVEL: "s0 res=success"})
    assert role_changes(report) == [(USUAL, "staff_u:staff_r:staff_t:s0?res=success", "failed")]


def test_limits_are_raised(guest_pam):
    rules = "alice - nofile unlimited\\nalice soft nice -5\\nalice hard nice -30\\nalice - rtprio 7\\n"
    report = guest_pam.run_script("session required pam_limits.so conf=/run/limits", "open_session",
                                  own_proc_file("limits"), user="alice", before=f"printf '{rules}' >/run/limits")
    limits = limits_in(report)
    assert [limits[name] for name in ("open files", "nice priority", "realtime priority")] == [
        (1 << 20, 1 << 20), (25, 40), (7, 7)]


def test_require_auditd_admits_only_while_there_is_one(guest_pam, guest):
    guest.write("/etc/pam.d/svc", "session required pam_loginuid.so require_auditd\n")
    log_in = ["pamtester", "svc", "alice", "open_session"]
    env = {"LD_LIBRARY_PATH": f"{PREFIX}/lib"} if guest_pam.is_ours else {}
    assert [guest.run([*wrapper, *log_in], env=env).ok for wrapper in (AS_AUDIT_DAEMON, [])] == [True, False]


def test_the_kernel_logs_a_whole_record(guest_pam, guest):
    """The driver catches records on their way, so pamtester shows that a real kernel takes them."""
    guest.write("/etc/pam.d/svc", "auth required pam_permit.so\n")
    env = {"LD_LIBRARY_PATH": f"{PREFIX}/lib"} if guest_pam.is_ours else {}
    records = guest.output([*AS_AUDIT_READER, "pamtester", "-I", "rhost=127.0.0.1", "-I", "tty=ssh", "svc", "alice",
                            "authenticate"], env=env)
    assert records.endswith(''' msg='op=PAM:authentication grantors=pam_permit acct="alice" exe="/usr/bin/pamtester" '''
                            "hostname=127.0.0.1 addr=127.0.0.1 terminal=ssh res=success'")
