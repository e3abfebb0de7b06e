import pytest

from support.constants import Flag, Status
from support.implementations import LINUX_PAM
from support.passwords import BY_ALICE, HISTORY, NEW, OLD, crypt

USED = "Password has been already used. Choose another."
EARLIER = "an earlier one"
LINE = f"alice:2001:2:{crypt('the first')},{crypt(EARLIER, '$5$rounds=1000$salt')}\n"


def stack(options):
    return [f"password requisite pam_pwhistory.so {options}", "password required pam_unix.so use_authtok"]


def change(accounts, options, *new, old=OLD):
    typed = [password for password in new for _ in range(2)]
    return accounts.run(stack(options), "chauthtok", answers=[old, *typed], **BY_ALICE)


def test_the_replaced_hash_is_added(accounts):
    accounts.box.write(HISTORY, f"bob:2002:1:x\n{LINE}alice2:7:1:y\n")
    assert change(accounts, "", NEW).status == Status.SUCCESS and accounts.has_password(NEW)
    assert accounts.box.read(HISTORY) == f"bob:2002:1:x\n{LINE[:-1].replace(':2:', ':3:')},{crypt(OLD)}\nalice2:7:1:y\n"


@pytest.mark.parametrize("options, new, refused", [
    ("", OLD, True), ("", EARLIER, True), ("", "the first", True), ("remember=3", "the first", True),
    ("remember=2", "the first", False), ("remember=2", EARLIER, True), ("debug", EARLIER.upper(), False)])
def test_remember_counts_the_current_password(accounts, options, new, refused):
    accounts.box.write(HISTORY, LINE)
    report = change(accounts, options, new)
    assert (report.status, report.errors) == ((Status.MAXTRIES, [USED]) if refused else (Status.SUCCESS, []))


def test_a_missing_file_is_made_for_root_alone(accounts):
    accounts.box.remove(HISTORY)
    assert change(accounts, "", NEW).status == Status.SUCCESS
    assert accounts.box.read(HISTORY) == f"alice:2001:1:{crypt(OLD)}\n"
    assert accounts.box.stat(HISTORY).st_mode & 0o777 == 0o600


@pytest.mark.parametrize("options, result", [("retry=2", Status.MAXTRIES), ("retry=3", Status.SUCCESS)])
def test_retry(accounts, options, result):
    report = accounts.run(stack(options), "chauthtok", answers=[OLD, OLD, OLD, NEW, "slip", NEW, NEW], **BY_ALICE)
    assert (report.status, report.errors) == (result, [USED, "Sorry, passwords do not match."])


@pytest.mark.parametrize("options, result, message", [("", Status.SUCCESS, "Password has been already used."),
                                                      ("enforce_for_root", Status.MAXTRIES, USED)])
def test_root_is_only_told(accounts, options, result, message):
    report = accounts.run(stack(options), "chauthtok", answers=[OLD, OLD])
    assert (report.status, report.infos + report.errors) == (result, [message])


def test_a_change_at_login_is_held_to_the_history(accounts):
    accounts.box.write(HISTORY, LINE)
    report = accounts.run(stack(""), ("chauthtok", Flag.CHANGE_EXPIRED_AUTHTOK), answers=[OLD, EARLIER, EARLIER])
    assert report.status == Status.MAXTRIES


@pytest.mark.differs("pwhistory-writes")
def test_a_refused_change_leaves_the_file_alone(accounts):
    assert change(accounts, "", OLD).status == Status.MAXTRIES
    assert accounts.box.read(HISTORY) == ""


@pytest.mark.parametrize("text, line", [
    (b"bob:1:1:x\nalice:2001\n", 2), (LINE.encode("utf-16"), 1), (LINE.encode("utf-8-sig"), 1),
    (b"bob:1:1:x\n\0\0\0\n", 2)], ids=["short", "utf-16", "byte-order-mark", "nul"])
def test_a_damaged_history_refuses_no_change(accounts, text, line):
    accounts.box.write(HISTORY, text)
    report = change(accounts, "", NEW)
    assert report.status == Status.SUCCESS and accounts.has_password(NEW)
    assert f"{HISTORY}:{line}: " in report.log_text or not accounts.pam.is_ours


def test_nul_bytes_at_the_end_hide_nothing(accounts):
    accounts.box.write(HISTORY, LINE + "\0" * 100)
    assert change(accounts, "", EARLIER).errors == [USED]
    report = change(accounts, "", NEW)
    assert report.status == Status.SUCCESS and HISTORY not in report.log_text


@pytest.mark.parametrize("options", ["remember=5x", *(
    pytest.param(slip, marks=pytest.mark.differs("password-bad-values")) for slip in ["remember=x", "retry=x"])])
def test_a_slip_in_an_option_refuses_no_change(accounts, options):
    assert change(accounts, options, NEW).status == Status.SUCCESS and accounts.has_password(NEW)


@pytest.fixture
def remount(accounts):
    """Puts /etc/security on a small file system, and then runs a command."""
    def and_run(command):
        accounts.box.run("mount -t tmpfs -o size=8k tmpfs /etc/security; touch " + HISTORY, check=True)
        accounts.box.run(command)
    yield and_run
    accounts.box.run("umount /etc/security")


REQUIRED = "password required pam_pwhistory.so"
UNCHANGED = pytest.mark.differs("password-unchanged")


@pytest.mark.parametrize("rules", [
    [REQUIRED, "password required pam_unix.so use_authtok"], ["password required pam_unix.so remember=3"],
    pytest.param([REQUIRED, "password required pam_unix.so"], marks=UNCHANGED)])
def test_with_a_read_only_history_unchanged_means_unchanged(accounts, remount, rules):
    remount("mount -o remount,ro /etc/security")
    report = accounts.run(rules, "chauthtok", answers=[OLD, NEW, NEW], **BY_ALICE)
    assert report.status == Status.AUTHTOK_ERR and accounts.has_password(OLD)


@UNCHANGED
def test_a_history_that_fails_to_be_written_does_not_undo_the_verdict(accounts, remount):
    remount("cat /dev/zero > /etc/security/filler")
    report = accounts.run([REQUIRED, "password required pam_unix.so use_authtok"], "chauthtok",
                          answers=[OLD, NEW, NEW], **BY_ALICE)
    assert report.status == Status.SUCCESS and accounts.has_password(NEW) and "not remembered" in report.log_text


@UNCHANGED
def test_a_password_that_pam_unix_could_not_store_reaches_no_later_module(accounts, remount):
    remount("mount -o remount,ro /etc/security")
    report = accounts.run(["password required pam_unix.so remember=3", "password optional pam_unix.so use_authtok"],
                          "chauthtok", answers=[OLD, NEW, NEW], **BY_ALICE)
    assert report.status == Status.AUTHTOK_ERR and accounts.has_password(OLD)


STORE, LATE = "password required pam_unix.so", f"{REQUIRED} use_authtok remember=5"
DEBIAN = ["password [success=1 default=ignore] pam_unix.so", "password requisite pam_deny.so",
          "password required pam_permit.so"]
AFTER_CHANGE = pytest.mark.differs("password-stored-already")


@AFTER_CHANGE
@pytest.mark.parametrize("rules", [[STORE, LATE], [*DEBIAN, LATE], [STORE, STORE], [STORE, f"{STORE} use_authtok"]],
                         ids=["history", "debian", "twice", "twice-use-authtok"])
def test_a_password_that_has_just_been_stored_is_not_refused(accounts, rules):
    report = accounts.run(rules, "chauthtok", answers=[OLD, NEW, NEW], **BY_ALICE)
    assert (report.status, report.errors) == (Status.SUCCESS, []) and accounts.has_password(NEW)
    assert accounts.box.read(HISTORY) == (f"alice:2001:1:{crypt(OLD)}\n" if LATE in rules else "")


@pytest.mark.only_ours
def test_nor_is_one_that_linux_pams_module_has_stored(accounts):
    accounts.box.write("/etc/their_unix.so", LINUX_PAM.module("pam_unix").read_bytes())
    report = accounts.run(["password required /etc/their_unix.so sha512", LATE], "chauthtok", answers=[OLD, NEW, NEW],
                          **BY_ALICE)
    assert report.status == Status.SUCCESS and accounts.has_password(NEW)
    assert accounts.box.read(HISTORY) == f"alice:2001:1:{crypt(OLD)}\n"


def test_a_second_change_on_one_handle_is_held_to_the_history(accounts):
    report = accounts.run(stack(""), "chauthtok", "chauthtok", answers=[OLD, NEW, NEW, NEW, OLD, OLD], **BY_ALICE)
    assert report.statuses == [Status.SUCCESS, Status.MAXTRIES] and accounts.has_password(NEW)


@pytest.mark.only_ours
@pytest.mark.parametrize("ending", ["", "\r\n", " \n"])
def test_the_last_hash_counts_however_the_line_ends(accounts, ending):
    accounts.box.write(HISTORY, LINE[:-1] + ending)
    assert change(accounts, "", EARLIER).errors == [USED]


@pytest.mark.differs("pwhistory-conf")
def test_a_configuration_file_can_name_another_history(accounts):
    accounts.box.write("/etc/history.conf", "file = /etc/history\nremember = 1\nretry = 2\n")
    accounts.box.write("/etc/history", LINE)
    assert change(accounts, "conf=/etc/history.conf remember=2", EARLIER, NEW).errors == [USED]
    assert accounts.box.read("/etc/history").startswith("alice:2001:2:$5$")


@pytest.mark.parametrize("options, user, result, prompts", [
    ("remember=0", "alice", Status.PERM_DENIED, []), ("use_authtok", "alice", Status.AUTHTOK_ERR, []),
    ("", "ghost", Status.USER_UNKNOWN, []),
    ("authtok_type=UNIX", "alice", Status.AUTHTOK_ERR, ["New UNIX password: "])])
def test_alone_and_unanswered(accounts, options, user, result, prompts):
    report = accounts.run(f"password required pam_pwhistory.so {options}", "chauthtok", user=user)
    assert (report.status, report.prompts) == (result, prompts)
