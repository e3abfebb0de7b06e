import errno
import resource
from unittest.mock import ANY

import pytest

from support.constants import Flag, Status
from support.driver import command
from support.implementations import built
from support.resource_limits import UNLIMITED, limits_in, write_utmp
from support.session_setup import account, own_proc_file

CONF = "/etc/security/limits.conf"
DROP_INS = "/etc/security/limits.d"
STAFF_GID = 50
# Process 1 of the sandbox gets these, and every test's caller has more.
OF_PROCESS_1 = {resource.RLIMIT_NOFILE: (1500, 2000), resource.RLIMIT_CORE: (1024, 1 << 30)}
LIVE, DEAD = 1, 4_000_000
WITHOUT_RAISING = ["setpriv", "--bounding-set=-sys_resource"]


@pytest.fixture
def run(shared_pam):
    """Opens a session under this limits.conf, in which ";" ends a line, and then prints the limits."""
    account(shared_pam, "alice", 2000, groups=("staff",))
    account(shared_pam, "bob", 2001, groups=("staff",))
    for which, limit in OF_PROCESS_1.items():
        resource.prlimit(shared_pam.sandbox.pid, which, limit)
    write_utmp(shared_pam.sandbox, [])

    def open_session(conf, options="", first=(), then=own_proc_file("limits"), flags=0, **transaction):
        shared_pam.sandbox.write(CONF, conf.replace(";", "\n") if isinstance(conf, str) else conf)
        return shared_pam.run(f"session [default=ok] pam_limits.so {options}", *first, ("open_session", flags), then,
                              **{"user": "alice"} | transaction)

    return open_session


def open_files(report):
    assert report.status == Status.SUCCESS
    return limits_in(report)["open files"]


def test_each_item_has_its_unit(run):
    items = {"cpu": 100, "fsize": 900_000, "core": 3, "rss": 4, "nproc": 900, "nofile": 600, "memlock": 7, "locks": 8,
             "sigpending": 90, "msgqueue": 1000, "rtprio": 0, "stack": 4096, "data": 1 << 40, "as": 1 << 41}
    limits = limits_in(run("".join(f"alice - {item} {value};" for item, value in items.items())))
    expected = {"cpu time": 6000, "file size": 900_000 << 10, "core file size": 3 << 10, "resident set": 4 << 10,
                "processes": 900, "open files": 600, "locked memory": 7 << 10, "file locks": 8, "pending signals": 90,
                "msgqueue size": 1000, "realtime priority": 0, "stack size": 4 << 20, "data size": 1 << 50,
                "address space": 1 << 51}
    assert {name: limits[name] for name in expected} == {name: (value, value) for name, value in expected.items()}


@pytest.mark.parametrize("value", ["-1", "unlimited", "INFINITY", "18014398509481984", "9" * 30])
def test_words_and_numbers_for_no_limit(run, value):
    assert limits_in(run(f"* - fsize 5;alice - fsize {value}"))["file size"] == (UNLIMITED, UNLIMITED)


@pytest.mark.parametrize("conf, limit", [
    ("alice soft nofile 100", (100, 2000)),
    ("alice hard nofile 1800", (1024, 1800)),
    ("alice hard nofile 100", (100, 100)),
    ("alice soft nofile 3000", (2000, 2000)),
    ("alice soft nofile unlimited", (2000, 2000)),
    ("  alice\tSOFT  NoFile  +0100  extra # why;", (100, 2000)),
    ("#alice - nofile 100;;bob - nofile 100", (1024, 2000)),
    ("alice - nofile 100;alice - nofile 200", (200, 200)),
    ("alice - nofile 100;@staff - nofile 200;* - nofile 300", (100, 100)),
    ("2000: - nofile 100;@staff - nofile 200", (100, 100)),
    ("@staff - nofile 200;* - nofile 300", (200, 200)),
    ("alice soft nofile 100;* - nofile 300", (100, 2000)),
    ("* - nofile 300;alice soft nofile 100", (100, 300)),
])
def test_soft_hard_and_precedence(run, conf, limit):
    assert open_files(run(conf)) == limit


@pytest.mark.parametrize("user, matching, others", [
    ("alice", "alice * @alice @staff :2000 2000: 1999:2000 @:50 @:2000 @2000: @1999:2001",
     "Alice bob 2000 :2001 2001: 1:1999 @50 @50:50 @2001: @absent % %staff"),
    ("root", "root :0 0: @:0 @0:", "* @root 1: %"),
])
def test_domains(run, user, matching, others):
    limited = [domain for domain in f"{matching} {others}".split()
               if open_files(run(f"{domain} - nofile 100", user=user)) == (100, 100)]
    assert limited == matching.split()


def test_for_root_the_last_line_wins(run):
    assert open_files(run("root - nofile 100;@:0 - nofile 200", user="root")) == (200, 200)


@pytest.mark.parametrize("domain, is_exempt", [("alice", True), ("@staff", True), ("2000:", True), ("*", False)])
def test_an_exempt_user_keeps_the_callers_limits(run, domain, is_exempt):
    report = run(f"alice - nofile 100;{domain} -", first=[("setrlimit", resource.RLIMIT_NOFILE, 2100, 2200)])
    assert open_files(report) == ((2100, 2200) if is_exempt else (100, 100))


@pytest.mark.parametrize("options", ["", "set_all"])
def test_unconfigured_limits_are_those_of_process_1(run, options):
    limits = limits_in(run("", options))
    assert (limits["open files"], limits["core file size"]) == ((1024, 2000), (1024, 1 << 30))


def test_drop_ins_follow_in_order_unless_conf_is_given(run, shared_pam):
    files = {"B.conf": 300, "a.conf": 200, "b.conf.old": 400, ".c.conf": 500}
    for name, value in files.items():
        shared_pam.sandbox.write(f"{DROP_INS}/{name}", f"alice - nofile {value}\n")
    found = [open_files(run("alice - nofile 100", options)) for options in ("", f"conf={CONF}")]
    for name in files:
        shared_pam.sandbox.remove(f"{DROP_INS}/{name}")
    assert found == [(200, 200), (100, 100)]


def test_debug_names_the_files(run):
    assert f"reading settings from '{CONF}'" in run("", "debug").log_text
    assert run("alice - nofile 100").logs == []


@pytest.mark.parametrize("options, user, status", [
    ("conf=/etc/absent", "alice", Status.SERVICE_ERR), ("", "nobody-at-all", Status.USER_UNKNOWN),
    ("", None, Status.SESSION_ERR),
])
def test_failures(run, options, user, status):
    assert run("", options, user=user).status == status


@pytest.mark.parametrize("conf, priority", [
    ("", 2), ("alice - priority 5;* soft priority 7", 7), ("* - priority +3", 3),
])
def test_priority(run, conf, priority):
    inherited = int(run("", then=command("nice")).outputs[0].stdout)
    report = run(conf, then=command("nice"), wrapper=["nice", f"-n{2 - inherited}"])
    assert int(report.outputs[0].stdout) == priority


@pytest.mark.differs("limits-failed-raise")
def test_a_priority_that_cannot_be_raised_is_left(run):
    report = run("alice - priority -20", caller=2001)
    assert report.status == Status.SUCCESS and f"{CONF}:1: cannot set the priority" in report.log_text


@pytest.mark.parametrize("conf, flag", [("* - nonewprivs 1", 1), ("alice - nonewprivs 1;* - nonewprivs 0", 0)])
def test_nonewprivs(run, conf, flag):
    assert f"NoNewPrivs:\t{flag}" in run(conf, then=own_proc_file("status")).outputs[0].stdout


def root_after_opening(pam, directory):
    pam.sandbox.write(CONF, f"alice - chroot {directory}\n")
    # The application is ended from outside, since a sanitizer's last check needs /proc.
    driver = pam.open("session required pam_limits.so", user="alice")
    status = driver.call("open_session").status
    places = pam.sandbox.output(["readlink", f"/proc/{driver.pid}/root", f"/proc/{driver.pid}/cwd"]).split()
    driver.crash()
    return status, places


@pytest.mark.parametrize("directory, outcome", [
    ("/usr/share", (Status.SUCCESS, ["/usr/share"] * 2)), ("/absent", (Status.PERM_DENIED, ["/", "/"])),
    ("usr", (Status.PERM_DENIED, ["/", ANY])),
])
def test_chroot(run, shared_pam, directory, outcome):
    assert root_after_opening(shared_pam, directory) == outcome


@pytest.mark.parametrize("rule, options, needed", [
    ("alice - maxlogins", "", 2), ("* - maxlogins", "", 2), ("@staff - maxlogins", "", 2),
    ("%staff - maxlogins", "", 3), (f"%:{STAFF_GID} - maxlogins", "", 3), ("% - maxlogins", "", 4),
    ("* - maxsyslogins", "", 5), ("alice - maxlogins", "utmp_early", 1), ("% - maxlogins", "utmp_early", 3),
])
def test_logins_are_counted(run, shared_pam, rule, options, needed):
    write_utmp(shared_pam.sandbox, [("alice", LIVE), ("bob", LIVE), ("root", LIVE), ("alice", DEAD)])
    statuses = [run(f"{rule} {limit}", options).status for limit in (needed - 1, needed)]
    assert statuses == [Status.PERM_DENIED, Status.SUCCESS]


def test_the_last_line_decides_whose_logins_count(run, shared_pam):
    write_utmp(shared_pam.sandbox, [("bob", LIVE), ("bob", LIVE)])
    rules = ["alice - maxlogins 2", "* - maxsyslogins 9"]
    assert [run(";".join(order)).status for order in (rules, rules[::-1])] == [Status.PERM_DENIED, Status.SUCCESS]


@pytest.mark.parametrize("options, records", [("", 1), ("noaudit", 0)])
def test_too_many_logins_are_reported(run, shared_pam, options, records):
    write_utmp(shared_pam.sandbox, [("alice", LIVE)])
    report = run("alice - maxlogins 1;alice - nofile 100", options)
    assert report.errors == ["There were too many logins for 'alice'."]
    assert "Too many logins (max 1) for alice" in report.log_text
    assert f"for alice ({CONF}:1)" in report.log_text or not shared_pam.implementation.is_ours
    assert len([text for kind, text in report.audit if kind == 2102 and "op=PAM:pam_limits" in text]) == records
    assert limits_in(report)["open files"] == (100, 100)


@pytest.mark.parametrize("conf, user", [
    ("root - maxlogins 0", "root"), ("* - maxsyslogins 0;alice - maxlogins 5", "alice"),
    ("* - maxlogins 0;alice - maxlogins unlimited", "alice"),
])
def test_who_is_not_counted(run, conf, user):
    assert run(conf, user=user).status == Status.SUCCESS


@pytest.mark.parametrize("user", ["alice", "root"])
@pytest.mark.parametrize("line, column", [
    ("* soft noproc 65535", 8), ("root soft nofiles 4096", 11), ("* soft memlock ulimited", 16), ("* nofile 4096", 10),
    ("alice - locks", 9), ("* both locks 100", 3), ("* - maxlogins -2", 15), ("* - maxlogins none", 15),
    ("* - nonewprivs 2", 16), ("* - nice unlimited", 10), ("1:x - locks 100", 1), ("%1:9 - maxlogins 0", 1), ("EOF", 1),
    ('alice - as "4G"', 12), ("alice\u00a0- as 4G", 1), ("; alice - locks 1", 3), ("alice - locks\0 1", 14),
])
def test_a_malformed_line_is_skipped(run, shared_pam, user, line, column):
    report = run(f"{user} - locks 5\n{line}\n{user} - nofile 100\n".encode(), user=user)
    assert (open_files(report), limits_in(report)["file locks"]) == ((100, 100), (5, 5))
    assert f"{CONF}:2:{column}: " in report.log_text or not shared_pam.is_ours


@pytest.mark.parametrize("line, name, value", [
    ("* - nofile 4096;", "open files", 4096), ("* - memlock 64k", "locked memory", 64 << 10),
    ("* - locks 1,000", "file locks", 1), ("* - locks 0x10", "file locks", 0), ("* - locks 5\0 6", "file locks", 5),
    ("* - locks 5\n* - locks -1x", "file locks", UNLIMITED), ("* - locks 5\nalice -x", "file locks", UNLIMITED),
])
def test_a_value_with_a_tail_is_its_number(run, shared_pam, line, name, value):
    report = run(f"{line}\n".encode())
    assert (report.status, limits_in(report)[name]) == (Status.SUCCESS, (value, value))
    assert f"{CONF}:" in report.log_text or not shared_pam.is_ours


@pytest.mark.differs("limits-malformed-line")
@pytest.mark.parametrize("line", [
    '* - nofile "100"', "alice\u00a0- nofile 100", "'@staff' - nofile 100", "* \u2013 nofile \u201c100\u201d;",
])
def test_a_spelling_with_one_meaning_reads_as_clean(run, line):
    report = run(f"{line}\n".encode())
    assert open_files(report) == (100, 100) and f"{CONF}:1:" in report.log_text


@pytest.mark.differs("limits-damaged-exemption")
def test_a_damaged_line_exempts_nobody(run):
    assert open_files(run("* - nofile 100;alice -\0\0\0\0")) == (100, 100)


def test_nul_bytes_at_the_end_are_no_fault(run):
    report = run("alice - nofile 100;" + "\0" * 5000)
    assert (open_files(report), report.logs) == ((100, 100), [])


def test_a_long_file_is_read(run):
    assert open_files(run("".join(f"user{n} - nofile 200;" for n in range(100_000)) + "* - nofile 100")) == (100, 100)


@pytest.mark.differs("limits-read-error")
def test_a_file_that_opens_but_cannot_be_read_is_refused(run, shared_pam):
    report = run("", "conf=/proc/self/mem")  # Nothing is mapped at its start, so reading gives EIO.
    assert report.status == Status.SERVICE_ERR and "Input/output error" in report.log_text
    shared_pam.sandbox.write("/etc/pam.d/bad-disk", "session required pam_limits.so conf=/proc/self/mem\n")
    assert "error[unreadable-file]" in shared_pam.sandbox.run([built("bin/pamctl"), "check", "bad-disk"]).output


@pytest.mark.differs("setup-huge-file")
def test_a_file_past_the_limit_is_refused(run, shared_pam):
    shared_pam.sandbox.run(["truncate", "--size=65M", "/etc/huge"], check=True)
    report = run("", "conf=/etc/huge")
    assert report.status == Status.SERVICE_ERR and "64 MiB; shorten it" in report.log_text


@pytest.mark.parametrize("conf, options", [("alice - nofile 100".encode("utf-16"), ""), ("", "conf=/etc")])
def test_a_file_that_is_no_text_is_passed_over(run, shared_pam, conf, options):
    report = run(conf, options)
    assert open_files(report) == (1024, 2000) and (report.logs or not shared_pam.is_ours)


@pytest.fixture
def run_unprivileged(pam):
    """For daemon, whose caller can read neither the groups, nor utmp, nor the drop-ins."""
    pam.sandbox.write("/etc/nsswitch.conf", "passwd: files\ngroup: files\n")
    pam.sandbox.write("/etc/group", "staff:x:50:daemon\n", mode=0o600)
    write_utmp(pam.sandbox, [("daemon", LIVE)])
    pam.sandbox.run(f"mkdir -p {DROP_INS}; chmod go= /run/utmp {DROP_INS}", check=True)

    def open_session(conf):
        pam.sandbox.write(CONF, conf)
        return pam.run("session required pam_limits.so", "open_session", own_proc_file("limits"), user="daemon",
                       caller=2001)

    return open_session


def test_what_cannot_be_looked_up_is_passed_over(run_unprivileged, pam):
    report = run_unprivileged("@staff - nofile 50\n@staff - maxlogins 0\n@staff -\n* - maxlogins 1\n* - nofile 100\n")
    assert open_files(report) == (100, 100)
    assert all(place in report.log_text for place in (f"{CONF}:1: ", "utmp", DROP_INS)) or not pam.is_ours


@pytest.mark.differs("limits-failed-lookup")
def test_a_failed_look_up_frees_nobody_from_a_chroot(run_unprivileged):
    report = run_unprivileged("@staff - chroot /usr\n")
    assert report.status == Status.PERM_DENIED and f"{CONF}:1: " in report.log_text


def test_an_unconfigured_limit_that_cannot_be_raised_stays(run):
    report = run("", first=[("setrlimit", resource.RLIMIT_NOFILE, 500, 600)], wrapper=WITHOUT_RAISING)
    assert open_files(report) == (500, 600)


@pytest.mark.differs("limits-failed-raise")
@pytest.mark.parametrize("conf, limit", [
    ("alice - nofile 2147483647", (600, 600)), ("alice - nofile unlimited", (600, 600)),
    ("alice soft nofile 100", (100, 600)),
])
def test_a_failed_raise_goes_as_far_as_it_can(run, conf, limit):
    report = run(conf, first=[("setrlimit", resource.RLIMIT_NOFILE, 500, 600)], wrapper=WITHOUT_RAISING)
    assert open_files(report) == limit and f"{CONF}:1: " in report.log_text


@pytest.mark.differs("limits-failed-lowering")
def test_a_failed_lowering_refuses(run):
    report = run("alice - locks 5", first=[("refuse_call", "setrlimit", errno.EPERM)])
    assert report.status == Status.PERM_DENIED and f"{CONF}:1: cannot set the limit on locks" in report.log_text


def test_a_raise_that_is_refused_outright_refuses_nobody(run):
    first = [("setrlimit", resource.RLIMIT_NOFILE, 500, 600), ("refuse_call", "setrlimit", errno.EPERM)]
    assert run("alice - nofile 700", first=first).status == Status.SUCCESS


@pytest.mark.differs("limits-no-proc")
def test_without_process_1_limits_stay(run):
    hidden = ["unshare", "--mount", "sh", "-c", 'mount --bind /dev/null /proc/1/limits && exec "$0"']
    report = run("", first=[("setrlimit", resource.RLIMIT_NOFILE, 2100, 2200)], wrapper=hidden)
    assert open_files(report) == (2100, 2200)


@pytest.mark.differs("limits-inherit")
def test_inherit_touches_only_what_is_configured(run):
    report = run("alice hard nofile 2150", "inherit", first=[("setrlimit", resource.RLIMIT_NOFILE, 2100, 2200)])
    assert open_files(report) == (2100, 2150)


@pytest.mark.differs("limits-percent-item")
def test_percent_with_another_item_has_no_effect(run, shared_pam):
    write_utmp(shared_pam.sandbox, [("bob", LIVE)])
    assert run("%staff - maxlogins 1;%alice - nofile 100").status == Status.PERM_DENIED


@pytest.mark.differs("limits-rttime")
def test_rttime(run):
    assert limits_in(run("alice - rttime 5000"))["realtime timeout"] == (5000, 5000)


@pytest.mark.differs("limits-long-line")
def test_the_tail_of_a_long_comment_is_no_rule(run):
    assert open_files(run(f"#{' ' * 1100}alice - nofile 100")) == (1024, 2000)


@pytest.mark.differs("limits-chroot-case")
def test_a_chroot_path_keeps_its_case(run, shared_pam):
    shared_pam.sandbox.mkdir("/srv/Jail")
    assert root_after_opening(shared_pam, "/srv/Jail") == (Status.SUCCESS, ["/srv/Jail"] * 2)


@pytest.mark.differs("limits-chroot-link")
def test_a_users_link_is_no_new_root(run, shared_pam):
    shared_pam.sandbox.symlink("/tmp", "/home/alice/jail")
    assert root_after_opening(shared_pam, "/home/alice/jail") == (Status.PERM_DENIED, ["/", "/"])


@pytest.mark.differs("setup-windows-text")
def test_windows_text_reads_as_clean(run):
    assert open_files(run("\ufeffalice - nofile 100\r;\r;")) == (100, 100)


@pytest.mark.differs("setup-silent")
def test_silence_hides_the_refusal(run):
    report = run("* - maxlogins 0", flags=Flag.SILENT)
    assert (report.status, report.messages) == (Status.PERM_DENIED, [])
