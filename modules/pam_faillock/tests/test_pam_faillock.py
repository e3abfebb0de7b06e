"""pam_faillock and the faillock command."""

import struct
import time

import pytest

from support.constants import Flag, Status
from support.passwords import ALICE, BOB, OLD, crypt, logged

RECORD = struct.Struct("52sHHQ")
VALID, FROM_HOST, FROM_TERMINAL = 1, 2, 4
CONF = "/etc/security/faillock.conf"
LOCKED = "The account is locked due to 3 failed logins."
WITH_AUTHSUCC = ["auth [success=1 default=bad] pam_unix.so", "auth [default=die] pam_faillock.so authfail",
                 "auth required pam_faillock.so authsucc"]
WITH_ACCOUNT = ["auth requisite pam_faillock.so preauth", "auth sufficient pam_unix.so",
                "auth [default=die] pam_faillock.so authfail", "account required pam_faillock.so"]


class Tallies:
    def __init__(self, accounts):
        self.accounts, self.box = accounts, accounts.box
        self.box.run("rm -rf /run/faillock /run/other", check=True)

    def put(self, *ages, user="alice", source=b"svc", flags=VALID):
        self.box.mkdir("/run/faillock", mode=0o755)
        records = b"".join(RECORD.pack(source, 0, flags, int(time.time()) - age) for age in ages)
        self.box.write(f"/run/faillock/{user}", records, mode=0o660, owner=f"{user}:root")

    def records(self, path="/run/faillock/alice"):
        data = self.box.read_bytes(path) if self.box.exists(path) else b""
        return [(source.rstrip(b"\0"), flags) for source, _, flags, _ in RECORD.iter_unpack(data)]

    def run(self, options, *steps, **transaction):
        return self.accounts.run(f"auth [default=ok] pam_faillock.so {options}", *steps, **transaction)

    def command(self, *arguments, **options):
        self.accounts.pam.write_policy("svc", WITH_ACCOUNT)
        return self.box.run(["faillock", *arguments], **options)


@pytest.fixture
def tallies(accounts):
    return Tallies(accounts)


@pytest.mark.parametrize("stack", [WITH_AUTHSUCC, WITH_ACCOUNT], ids=["authsucc", "account"])
def test_three_failures_in_a_row_lock(accounts, tallies, stack):
    def logs_in(password):
        steps = ["authenticate", "acct_mgmt"] if stack is WITH_ACCOUNT and password == OLD else ["authenticate"]
        return accounts.run(stack, *steps, answers=[password]).status == Status.SUCCESS

    assert [logs_in(typed) for typed in ["a", "b", OLD, "c", "d", OLD]] == [False, False, True] * 2
    assert not any(logs_in(typed) for typed in ["a", "b", "c", OLD])


def test_the_file_holds_where_each_failure_came_from(accounts, tallies):
    for items in ({"tty": "tty1"}, {"tty": "tty1", "rhost": "h" * 60}, {}):
        report = tallies.run("authfail", ("umask", 0o077), "authenticate", items=items)
        assert report.status == Status.IGNORE
    assert [(source[:51], flags) for source, flags in tallies.records()] == [
        (b"tty1", VALID | FROM_TERMINAL), (b"h" * 51, VALID | FROM_HOST), (b"svc", VALID)]
    status = accounts.box.stat("/run/faillock/alice")
    assert (status.st_uid, status.st_gid, status.st_mode & 0o777) == (ALICE.uid, 0, 0o660)


@pytest.mark.parametrize("ages, options, locked", [
    ([3, 2], "", False), ([3, 2, 1], "", True), ([3, 2, 1], "deny=4", False), ([1], "deny=1", True),
    ([3, 2, 1], "deny=0", False), ([900, 2, 1], "", True), ([901, 2, 1], "", False),
    ([11, 2, 1], "fail_interval=10", False), ([500] * 3, "", True), ([602] * 3, "", False),
    ([602] * 3, "unlock_time=900", True), ([10**6] * 3, "unlock_time=0", True),
    ([10**6] * 3, "unlock_time=never", True), ([-500] * 3, "", True)])
def test_when_a_user_is_locked(tallies, ages, options, locked):
    tallies.put(*ages)
    assert tallies.run(f"preauth {options}").status == (Status.AUTH_ERR if locked else Status.SUCCESS)


def test_void_records_do_not_count(tallies):
    tallies.put(3, 2, 1, flags=0)
    assert tallies.run("preauth").status == Status.SUCCESS


@pytest.mark.parametrize("options, flags, infos", [
    ("preauth", 0, [LOCKED, "(10 minutes left to unlock)"]),
    ("unlock_time=60", 0, [LOCKED, "(1 minute left to unlock)"]),
    ("preauth unlock_time=never", 0, [LOCKED]), ("preauth silent", 0, []), ("preauth", Flag.SILENT, []),
    ("authsucc", 0, []), ("authfail", 0, [])])
def test_what_a_locked_user_is_told(tallies, options, flags, infos):
    tallies.put(0, 0, 0)
    report = tallies.run(options, ("authenticate", flags))
    assert (report.status, report.infos, len(tallies.records())) == (Status.AUTH_ERR, infos, 3)


@pytest.mark.differs("faillock-logs-refusals")
def test_each_refusal_is_logged(tallies):
    tallies.put(0, 0, 0)
    assert logged(tallies.run("preauth silent")) == [
        "user alice is locked out after 3 failed logins (/var/run/faillock/alice)"]


@pytest.mark.parametrize("options, lines", [
    ("", ["Consecutive login failures for user alice account temporarily locked"]), ("no_log_info", [])])
def test_locking_is_logged_and_audited(tallies, options, lines):
    tallies.put(2, 1)
    report = tallies.run(f"authfail {options}")
    assert logged(report) == lines
    assert [kind for kind, text in report.audit if text.startswith("pam_faillock uid=2001  exe=")] == [2100, 2207]


def test_after_a_lock_has_lapsed_the_count_starts_again(tallies):
    tallies.put(700, 690, 680)
    report = tallies.run("authfail")
    assert [flags for _, flags in tallies.records()] == [VALID, 0, 0] and report.audit[0][0] == 2206


def test_the_file_does_not_grow_without_end(tallies):
    tallies.put(*[1] * 1024)
    tallies.run("authfail deny=0", items={"tty": "new"})
    assert len(tallies.records()) == 1024 and (b"new", VALID | FROM_TERMINAL) in tallies.records()


@pytest.mark.parametrize("user, options, locked", [
    ("root", "", False), ("root", "even_deny_root", True), ("root", "even_deny_root root_unlock_time=50", False),
    ("bob", "admin_group=admins", False), ("bob", "admin_group=admins even_deny_root", True),
    ("alice", "admin_group=admins", True), ("alice", "root_unlock_time=50", True), ("bob", "admin_group=none", True),
    ("root", "root_unlock_time=500", False), ("root", "even_deny_root=1", True)])
def test_root_and_administrators(tallies, user, options, locked):
    tallies.put(100, 100, 100, user=user)
    assert tallies.run(f"preauth {options}", user=user).status == (Status.AUTH_ERR if locked else Status.SUCCESS)


@pytest.mark.parametrize("options, line", [("", "User unknown"), ("audit", "User unknown: ../ghost")])
def test_an_unknown_user_is_not_counted(accounts, tallies, options, line):
    report = tallies.run(f"authfail {options}", user="../ghost")
    assert (report.status, logged(report), accounts.box.exists("/run/faillock")) == (Status.IGNORE, [line], False)


@pytest.mark.parametrize("user, options, count", [("alice", "local_users_only", 1), ("nobody", "local_users_only", 0),
                                                  ("nobody", "", 1)])
def test_local_users_only(accounts, tallies, user, options, count):
    accounts.box.write("/etc/nsswitch.conf", "passwd: files systemd\ngroup: files\nshadow: files\n")
    if not accounts.box.run(["getent", "passwd", user]).ok:
        pytest.skip("needs nss-systemd, for a user who is not in /etc/passwd")
    tallies.run(f"authfail {options}", user=user)
    assert len(tallies.records(f"/run/faillock/{user}")) == count


@pytest.mark.parametrize("options, delayed", [("", True), ("nodelay", False)])
def test_a_failure_is_delayed(tallies, options, delayed):
    assert (tallies.run(f"authfail {options}").of_kind("delay")[0]["microseconds"] > 0) == delayed


def test_the_rule_overrides_the_file(accounts, tallies):
    accounts.box.write(CONF, "# comment\n\n  dir = /run/other  # here\ndeny=1\nsilent\n")
    tallies.run("authfail")
    assert len(tallies.records("/run/other/alice")) == 1
    report = tallies.run("preauth")
    assert (report.status, report.infos) == (Status.AUTH_ERR, [])
    assert tallies.run("preauth deny=2").status == tallies.run("preauth dir=/run/faillock").status == Status.SUCCESS


def test_conf_names_another_file(accounts, tallies):
    tallies.put(1)
    accounts.box.write("/etc/strict.conf", "deny = 1")
    assert tallies.run("preauth conf=/etc/strict.conf").status == Status.AUTH_ERR


@pytest.mark.differs("faillock-conf-unreadable")
@pytest.mark.parametrize("path", ["/etc/absent.conf", "/etc/shadow"])
def test_a_file_that_cannot_be_read_leaves_the_defaults(tallies, path):
    report = tallies.run(f"preauth conf={path}", caller=ALICE)
    assert report.status == Status.SUCCESS and path in report.log_text


def test_an_unknown_setting_is_only_logged(accounts, tallies):
    accounts.box.write(CONF, "denny = 1\n")
    report = tallies.run("preauth")
    assert report.status == Status.SUCCESS and "Unknown option: denny" in report.log_text


AS_MEANT = pytest.mark.differs("password-bad-values")


@pytest.mark.parametrize("text, failures, locked", [
    ("deny = few", 2, False), ("deny = few", 3, True), ("deny = 5x", 4, False), ("deny = 5;", 5, True),
    ("deny = 99999", 100, False), ("deny = 99999", 99999, True), ("deny = -1", 9, False), ("dir = run", 3, True),
    ("deny = 5\ndeny = x", 4, False), ("unlock_time = -1", 3, True), ("deny = 5\n\0\0\0", 4, False),
    ("\0\0\ndeny = 5", 4, False), ('deny = "5"', 5, True),
    *(pytest.param(text, 4, False, marks=AS_MEANT) for text in ['deny = "5"', "DENY = 5", "deny\u00a0=\u00a05"]),
    pytest.param("deny = 65537", 1, False, marks=AS_MEANT),
    pytest.param("# a comment\n" * 100_000 + "deny = 5\n", 4, False, id="long")])
def test_a_slip_in_a_setting_refuses_nobody(accounts, tallies, text, failures, locked):
    if failures > 1024 and not accounts.pam.is_ours:
        pytest.skip("Linux-PAM reads only the first records of a tally")
    accounts.box.write(CONF, text)
    tallies.put(*[1] * failures)
    assert tallies.run("preauth").status == (Status.AUTH_ERR if locked else Status.SUCCESS)


@pytest.mark.parametrize("time, age, locked", [("15m", 5, True), ("15m", 20, False), ("604800", 700, True),
                                               ("604801", 700, False)])
def test_a_time_is_in_seconds_up_to_a_week(accounts, tallies, time, age, locked):
    accounts.box.write(CONF, f"unlock_time = {time}\n")
    tallies.put(age, age, age)
    assert tallies.run("preauth").status == (Status.AUTH_ERR if locked else Status.SUCCESS)


@pytest.mark.only_ours
@pytest.mark.parametrize("line", ["unlock_time = 15m", 'deny = "5"', "dir = run", "Silent", "audit = no", "denny = 1"])
def test_a_slip_is_logged_with_its_place(accounts, tallies, line):
    accounts.box.write(CONF, f"nodelay\n{line}\n")
    assert f"{CONF}:2:1: " in tallies.run("preauth").log_text


@pytest.mark.parametrize("text, locked", [
    ("EVEN_DENY_ROOT = no", False), ("Even_deny_root 0", False), ('"even_deny_root" = "off";', False),
    ("even_deny_root\u00a0=\u00a0false", False), ("EVEN_DENY_ROOT = never", False), ("even_deny_root = no", True),
    ("even_deny_root\nEVEN_DENY_ROOT = no", True),
    *(pytest.param(text, True, marks=AS_MEANT) for text in ["even_deny_root;", "EVEN_DENY_ROOT = yes"])])
def test_a_misspelt_flag_is_on_only_if_it_says_so(accounts, tallies, text, locked):
    accounts.box.write(CONF, f"{text}\n")
    tallies.put(1, 1, 1, user="root")
    assert tallies.run("preauth", user="root").status == (Status.AUTH_ERR if locked else Status.SUCCESS)


def test_a_time_for_root_does_not_lock_root(accounts, tallies):
    accounts.set_alice(root=crypt(OLD))
    accounts.box.write(CONF, "root_unlock_time = 900\n")
    statuses = [accounts.run(WITH_ACCOUNT, user="root", answers=[typed]).status for typed in ["a", "b", "c", OLD]]
    assert [status == Status.SUCCESS for status in statuses] == [False, False, False, True]


@pytest.fixture
def mount(accounts, tallies):
    """Gives the tallies a file system of their own."""
    def with_options(options):
        accounts.box.run(f"mkdir /run/faillock; mount -t tmpfs -o mode=755,{options} tmpfs /run/faillock", check=True)
    yield with_options
    accounts.box.run("umount /run/faillock")


def is_admitted(accounts, stack, password=OLD):
    steps = ["authenticate", "acct_mgmt"] if stack is WITH_ACCOUNT else ["authenticate"]
    return set(accounts.run(stack, *steps, answers=[password]).statuses) == {Status.SUCCESS}


@pytest.mark.parametrize("stack", [WITH_AUTHSUCC, WITH_ACCOUNT], ids=["authsucc", "account"])
@pytest.mark.parametrize("options, directory", [
    ("ro", "/run/faillock"), ("ro", "/run/faillock/below"), ("nr_inodes=1", "/run/faillock"), ("rw", "/no/parent"),
    pytest.param("rw", "/etc/passwd", marks=pytest.mark.differs("faillock-odd-files"))])
def test_where_no_tally_can_be_kept_the_password_decides(accounts, mount, stack, options, directory):
    mount(options)
    accounts.box.write(CONF, f"dir = {directory}\n")
    assert [is_admitted(accounts, stack, typed) for typed in [OLD, "wrong", OLD]] == [True, False, True]


@pytest.mark.only_ours
@pytest.mark.parametrize("failures, admitted", [(2, True), (3, False)])
def test_a_tally_that_has_turned_read_only_is_still_read(accounts, tallies, mount, failures, admitted):
    mount("rw")
    tallies.put(*[1] * failures)
    accounts.box.run("mount -o remount,ro /run/faillock", check=True)
    assert is_admitted(accounts, WITH_AUTHSUCC) == is_admitted(accounts, WITH_ACCOUNT) == admitted


@pytest.mark.differs("faillock-makes-files")
def test_clearing_creates_nothing(accounts, tallies):
    assert tallies.run("authsucc").status == Status.SUCCESS and not accounts.box.exists("/run/faillock")


@pytest.mark.differs("faillock-makes-files")
def test_guesses_are_counted_after_the_disk_has_filled_up(accounts, mount):
    mount("size=16k")
    assert [is_admitted(accounts, WITH_ACCOUNT, typed) for typed in ["wrong", OLD]] == [False, True]
    accounts.box.run("cat /dev/zero > /run/faillock/filler")
    assert not any(is_admitted(accounts, WITH_ACCOUNT, typed) for typed in ["a", "b", "c", OLD])


@pytest.mark.only_ours
def test_a_guess_that_cannot_be_counted_is_logged(accounts, tallies, mount):
    mount("size=16k")
    accounts.box.run("cat /dev/zero > /run/faillock/filler")
    report = tallies.run("authfail")
    assert report.status == Status.IGNORE and "cannot keep the tally of alice" in report.log_text


@pytest.mark.differs("faillock-conf-encoding")
def test_a_byte_order_mark_hides_no_setting(accounts, tallies):
    tallies.put(1)
    accounts.box.write(CONF, "deny = 1\r\n".encode("utf-8-sig"))
    assert tallies.run("preauth").status == Status.AUTH_ERR


def test_a_screen_locker_counts_in_the_users_own_file(tallies):
    assert tallies.run("authsucc", caller=ALICE).status == Status.SUCCESS
    tallies.run("preauth")
    tallies.run("authsucc")
    tallies.run("authfail", caller=ALICE)
    tallies.run("authfail", caller=BOB)
    assert len(tallies.records()) == 1


@pytest.mark.differs("faillock-account")
def test_a_login_without_a_password_lifts_no_lock(accounts, tallies):
    tallies.put(0, 0, 0)
    assert accounts.run(WITH_ACCOUNT, "acct_mgmt").status == Status.SUCCESS
    assert len(tallies.records()) == 3


@pytest.mark.differs("faillock-account")
def test_a_guess_that_began_before_the_lock_does_not_get_in(accounts, tallies):
    with accounts.pam.open(WITH_ACCOUNT, user="alice", answers=[OLD]) as login:
        login.run("authenticate")
        tallies.put(0, 0, 0)
        assert login.run("acct_mgmt") == [Status.AUTH_ERR]


@pytest.mark.parametrize("options, answers, count", [
    ("", [], 1), ("only_guesses", ["wrong"], 1), ("only_guesses", [""], 1),
    pytest.param("only_guesses", [], 0, marks=pytest.mark.differs("faillock-only-guesses"))])
def test_only_guesses(accounts, tallies, options, answers, count):
    accounts.box.write(CONF, options)
    assert accounts.run(WITH_ACCOUNT, answers=answers).status != Status.SUCCESS
    assert len(tallies.records()) == count


def test_only_guesses_counts_the_failure_of_another_module(accounts, tallies):
    accounts.run(["auth required pam_deny.so", "auth required pam_faillock.so authfail only_guesses"])
    assert len(tallies.records()) == 1


@pytest.mark.differs("faillock-odd-files")
@pytest.mark.parametrize("make", ["ln -s /run/other", "ln /run/other"])
def test_a_link_in_place_of_the_tally_is_not_followed(accounts, tallies, make):
    accounts.box.run(f"mkdir /run/faillock; echo precious > /run/other; {make} /run/faillock/alice", check=True)
    assert tallies.run("authfail").status == Status.IGNORE and tallies.run("authsucc").status == Status.SUCCESS
    assert accounts.box.read("/run/other") == "precious\n"


@pytest.mark.only_ours
def test_a_fifo_in_place_of_the_tally_blocks_nobody(accounts, tallies):
    accounts.box.run("mkdir /run/faillock; mkfifo /run/faillock/alice", check=True)
    report = tallies.run("preauth")
    assert report.status == Status.SUCCESS and "not a regular file" in report.log_text


@pytest.mark.only_ours
def test_a_users_name_is_no_path(accounts, tallies):
    """The class of CVE-2014-2583"""
    accounts.box.append("/etc/passwd", "../other:x:2005:2005::/:/bin/sh\n")
    assert tallies.run("authfail", user="../other").status == Status.IGNORE
    assert not accounts.box.exists("/run/other")


def test_the_command_lists_failures(accounts, tallies):
    tallies.put()
    accounts.box.write("/run/faillock/alice", RECORD.pack(b"far", 0, VALID | FROM_HOST, 86400) +
                       RECORD.pack(b"tty1", 0, FROM_TERMINAL, 86461))
    listing = ("alice:\nWhen                Type  Source                                           Valid\n"
               f"1970-01-02 00:00:00 RHOST {'far':52} V\n1970-01-02 00:01:01 TTY   {'tty1':52} I\n")
    for arguments in ([], ["--user", "alice"], ["--dir", "/run/faillock"]):
        assert tallies.command(*arguments, env={"TZ": "UTC"}).stdout == listing


def test_the_command_resets_one_user_or_all(tallies):
    tallies.put(1)
    tallies.put(1, user="bob")
    assert tallies.command("--user", "bob", "--reset").ok
    assert (len(tallies.records()), tallies.records("/run/faillock/bob")) == (1, [])
    assert tallies.command("--reset").ok and tallies.records() == []


@pytest.mark.parametrize("arguments, code", [(["--user", "ghost"], 0), (["--user"], 1), (["-x"], 1), ([], 2)])
def test_the_exit_codes_of_the_command(tallies, arguments, code):
    assert tallies.command(*arguments).returncode == code


@pytest.mark.differs("faillock-command")
def test_the_command_reads_the_configuration(accounts, tallies):
    accounts.box.write(CONF, "dir = /run/other\n")
    tallies.run("authfail")
    assert "alice:" in tallies.command().stdout


@pytest.mark.only_ours
def test_the_command_lifts_a_lock_whatever_else_is_wrong(accounts, tallies):
    tallies.put(1)
    accounts.box.write(CONF, "denny = 1\ndeny = few\n")
    assert tallies.command("--reset").ok and tallies.records() == []


@pytest.mark.differs("faillock-command")
def test_the_command_lets_no_record_steer_the_terminal(tallies):
    tallies.put(1, source=b"\x1b[2J")
    assert r"\x1b[2J" in tallies.command().stdout
