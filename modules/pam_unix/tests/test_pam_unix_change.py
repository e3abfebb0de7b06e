"""pam_unix: changing a password."""

import errno
import re

import pytest

from support.constants import Flag, Item, Status
from support.driver import probe
from support.implementations import LINUX_PAM
from support.passwords import ALICE, BY_ALICE, CHANGE_DEMANDED, HISTORY, NEW, OLD, crypt, dates, logged, today

UNIX = "password required pam_unix.so"
ASKS_NEW = ["New password: ", "Retype new password: "]
USED = "Password has been already used. Choose another."


def by_root(accounts, options="", new=NEW):
    return accounts.run(f"{UNIX} {options}", "chauthtok", answers=[new, new])


def by_alice(accounts, options="", old=OLD, new=NEW):
    return accounts.run(f"{UNIX} {options}", "chauthtok", answers=[old, *[new] * 6], **BY_ALICE)


def test_a_user_gives_the_old_password(accounts):
    accounts.set_alice(rest="100:1:99999:7:3:99999:")
    report = by_alice(accounts)
    assert (report.status, report.prompts) == (Status.SUCCESS, ["Current password: ", *ASKS_NEW])
    assert (report.infos, logged(report)) == (["Changing password for alice."], ["password changed for alice"])
    assert accounts.has_password(NEW)
    assert accounts.box.record("shadow", "alice")[2:] == [str(today()), "1", "99999", "7", "3", "99999", ""]


def test_root_gives_none_and_is_held_to_no_rule(accounts):
    accounts.set_alice("!", dates(minimum=5, expires_in=-1))
    report = by_root(accounts, "obscure minlen=9", "a")
    assert (report.status, report.prompts) == (Status.SUCCESS, ASKS_NEW) and accounts.has_password("a")


def test_for_an_expired_password_root_acts_as_the_user(accounts):
    accounts.set_alice(rest=CHANGE_DEMANDED)
    report = accounts.run(UNIX, ("chauthtok", Flag.CHANGE_EXPIRED_AUTHTOK), answers=[OLD, "a", "a", NEW, NEW])
    assert (report.status, report.errors) == (Status.SUCCESS, ["You must choose a longer password."])


def test_a_blank_password_is_not_asked_for(accounts):
    accounts.set_alice("")
    report = accounts.run(UNIX, "chauthtok", answers=[NEW, NEW], **BY_ALICE)
    assert (report.status, report.prompts) == (Status.SUCCESS, ASKS_NEW)


def test_authtok_type_is_in_the_prompts(accounts):
    assert by_alice(accounts, "authtok_type=UNIX").prompts == [
        "Current UNIX password: ", "New UNIX password: ", "Retype new UNIX password: "]


@pytest.mark.parametrize("answers, result, errors", [
    (["wrong"], Status.AUTH_ERR, []),
    ([], Status.AUTHTOK_ERR, []),
    ([OLD], Status.AUTHTOK_ERR, ["Password change has been aborted."]),
    ([OLD, NEW, "slip"], Status.TRY_AGAIN, ["Sorry, passwords do not match."]),
    ([OLD, OLD, OLD, "", "", "abc", "abc", NEW, NEW], Status.AUTHTOK_ERR,
     ["The password has not been changed.", "No password has been supplied.", "You must choose a longer password."]),
    ([OLD, *["a" * 600] * 6], Status.AUTHTOK_ERR, ["You must choose a shorter password."] * 3)])
def test_a_refused_change_changes_nothing(accounts, answers, result, errors):
    before = accounts.box.read("/etc/shadow")
    report = accounts.run(f"{UNIX} nullok", "chauthtok", answers=answers, **BY_ALICE)
    assert (report.status, report.errors, accounts.box.read("/etc/shadow")) == (result, errors, before)


@pytest.mark.parametrize("fields, result", [
    ({"age": 4, "minimum": 5}, Status.AUTHTOK_ERR), ({"age": 5, "minimum": 5}, Status.SUCCESS),
    ({"age": 0, "minimum": 0}, Status.SUCCESS), ({"age": -3, "minimum": 5}, Status.SUCCESS),
    ({"age": 7, "minimum": 9, "maximum": 5}, Status.SUCCESS), ({"expires_in": 0}, Status.ACCT_EXPIRED),
    ({"age": 9, "maximum": 5, "inactivity": 1}, Status.AUTHTOK_EXPIRED)])
def test_the_dates_bind_a_user(accounts, fields, result):
    """CVE-2009-0579"""
    accounts.set_alice(rest=dates(**fields))
    report = by_alice(accounts)
    assert (report.status, accounts.has_password(NEW)) == (result, result == Status.SUCCESS)
    assert report.errors == (["You must wait longer to change your password."] if result == Status.AUTHTOK_ERR else [])


@pytest.mark.parametrize("old, fields", [("wrong", {}), (OLD, {"minimum": 5})])
def test_the_second_pass_checks_again(accounts, old, fields):
    accounts.set_alice(rest=dates(**fields))
    accounts.run(["password sufficient pam_unix.so", "password required pam_permit.so"], "chauthtok",
                 answers=[old, NEW, NEW], **BY_ALICE)
    assert accounts.has_password(OLD)


@pytest.mark.parametrize("options, new, accepted", [
    ("", "abcde", False), ("", "abcdef", True), ("minlen=10", "abcdefghi", False), ("minlen=10", "abcdefghij", True),
    ("minlen=12 des", "abcdefgh", True), ("minlen=10x", "abcdefghi", False), ("minlen=l2 remember=x", "abcdef", True)])
def test_minlen(accounts, options, new, accepted):
    assert by_alice(accounts, options, new=new).status == (Status.SUCCESS if accepted else Status.AUTHTOK_ERR)


@pytest.mark.parametrize("new", ["Summer-2026", "aaaaaa"])
def test_obscure_does_nothing_on_debian_12(accounts, new):
    accounts.set_alice(crypt("Summer-2025"))
    assert by_alice(accounts, "obscure yescrypt", "Summer-2025", new).status == Status.SUCCESS


@pytest.fixture
def checking_host(accounts):
    """A host whose own pam_unix has the checks of `obscure`."""
    module = LINUX_PAM.module("pam_unix")
    accounts.box.write("/run/pam_unix.so", module.read_bytes() + b"Bad: new password cannot be a palindrome")
    accounts.box.run(f"mount --bind /run/pam_unix.so {module}", check=True)
    yield accounts
    accounts.box.run(f"umount {module}", check=True)


@pytest.mark.only_ours
@pytest.mark.parametrize("new, complaint", [
    ("abcd1dcba", "palindrome"), (OLD[::-1], "palindrome"), (OLD.upper(), "more than just case"),
    ("secretold ", "wrapped"), ("old secret12", "too similar"), ("0ld secre", "too similar"), ("qwzyvuk", "too simple"),
    ("qwzyv1", "too simple")])
def test_obscure_refuses(checking_host, new, complaint):
    report = by_alice(checking_host, "obscure", new=new)
    assert report.status == Status.AUTHTOK_ERR and complaint in report.errors[0]


@pytest.mark.only_ours
@pytest.mark.parametrize("new", ["qwzyvukp", "qwzyvu1", "qwzYv1", "old secret123"])
def test_obscure_accepts(checking_host, new):
    assert by_alice(checking_host, "obscure", new=new).status == Status.SUCCESS


@pytest.mark.parametrize("options, defs, form", [
    ("des", "", r"[./\w]{13}$"), ("bigcrypt", "", r"[./\w]{24}$"), ("sha256 md5 rounds=5", "", r"\$1\$"),
    ("md5 sha256", "", r"\$5\$(?!rounds)"), ("sha512 rounds=1001", "", r"\$6\$rounds=1001\$"),
    ("sha512 rounds=10", "", r"\$6\$(?!rounds)"), ("blowfish", "", r"\$2b\$05\$"),
    ("blowfish rounds=4", "", r"\$2b\$04\$"), ("blowfish rounds=40", "", r"\$2b\$05\$"),
    ("yescrypt rounds=65536", "", r"\$y\$j9T\$"), ("gost_yescrypt rounds=3", "", r"\$gy\$j7T\$"),
    ("", "ENCRYPT_METHOD SHA256\nSHA_CRYPT_MAX_ROUNDS 1234\n", r"\$5\$rounds=1234\$"),
    ("rounds=3", "ENCRYPT_METHOD YESCRYPT\n", r"\$y\$j7T\$"), ("md5", "ENCRYPT_METHOD SHA512\n", r"\$1\$"),
    *(pytest.param(*case, marks=pytest.mark.differs("unix-hash-defaults")) for case in [
        ("", "", r"\$y\$j9T\$"), ("", "ENCRYPT_METHOD YESCRYPT\nYESCRYPT_COST_FACTOR 3\n", r"\$y\$j7T\$"),
        ("", "ENCRYPT_METHOD BCRYPT\nBCRYPT_MIN_ROUNDS 4\n", r"\$2b\$04\$"), ("scrypt rounds=6", "", r"\$7\$")])])
def test_the_method_and_its_cost(accounts, options, defs, form):
    accounts.box.write("/etc/login.defs", defs)
    assert by_root(accounts, options).status == Status.SUCCESS
    assert re.match(form, accounts.hash_of()) and accounts.has_password(NEW)


@pytest.mark.parametrize("options, defs, form", [
    ("", "ENCRYPT_METHOD SHA512;\n", r"\$6\$"), ("", "ENCRYPT_METHOD SHA512x\n", r"\$6\$"), ("sha512,", "", r"\$6\$"),
    ("", "ENCRYPT_METHOD SHA512\n\0\0\0", r"\$6\$"), ("sha512 rounds=1001x", "", r"\$6\$rounds=1001\$"),
    ("sha512 rounds=x", "", r"\$6\$(?!rounds)"), ("sha512", "SHA_CRYPT_MAX_ROUNDS many\n", r"\$6\$(?!rounds)"),
    *(pytest.param(*case, marks=pytest.mark.differs("password-bad-values")) for case in [
        ("", "ENCRYPT_METHOD SHA521\n", r"\$y\$"), ("", 'ENCRYPT_METHOD "SHA512"\n', r"\$6\$"),
        ("", "ENCRYPT_METHOD\n", r"\$y\$"), ("", "ENCRYPT_METHOD DESIRED\n", r"\$y\$"), ("SHA512", "", r"\$6\$")])])
def test_a_slip_neither_refuses_the_change_nor_selects_des(accounts, options, defs, form):
    accounts.box.write("/etc/login.defs", defs)
    assert by_root(accounts, options).status == Status.SUCCESS
    assert re.match(form, accounts.hash_of()) and accounts.has_password(NEW)


@pytest.mark.only_ours
@pytest.mark.parametrize("options, defs, complaint", [
    ("", "\nENCRYPT_METHOD SHA521\n", "/etc/login.defs:2:16: unrecognized ENCRYPT_METHOD"),
    ("sha512", "SHA_CRYPT_MAX_ROUNDS many\n", "/etc/login.defs:1:22: "), ("md5 minlen=l2", "", "minlen= needs")])
def test_a_slip_is_logged(accounts, options, defs, complaint):
    accounts.box.write("/etc/login.defs", defs)
    assert complaint in by_root(accounts, options).log_text


def test_use_authtok_takes_an_earlier_modules_password(accounts):
    asker = f"password required {probe('first', ('set_item', Item.AUTHTOK, NEW))}"
    report = accounts.run([asker, f"{UNIX} use_authtok"], "chauthtok")
    assert (report.status, report.prompts) == (Status.SUCCESS, []) and accounts.has_password(NEW)


def test_use_authtok_with_nobody_to_ask_for_it(accounts):
    report = by_root(accounts, "use_authtok")
    assert (report.status, report.prompts) == (Status.AUTHTOK_ERR, [])


def test_remember_keeps_that_many(accounts):
    passwords = [OLD, "second one", "third one", "fourth one"]
    for old, new in zip(passwords, passwords[1:]):
        assert by_alice(accounts, "remember=2", old, new).status == Status.SUCCESS
    assert re.fullmatch(r"alice:2001:2:\$1\$[^,]+,\$1\$[^,]+\n", accounts.box.read(HISTORY))
    assert by_alice(accounts, "remember=2", "fourth one", "second one").errors == [USED] * 3
    assert by_alice(accounts, "remember=2", "fourth one", OLD).status == Status.SUCCESS
    assert by_root(accounts, "remember=2", "fourth one").status == Status.SUCCESS


@pytest.mark.parametrize("options, moves", [("", False), ("shadow", True)])
def test_a_hash_in_passwd_stays_there_or_moves(accounts, options, moves):
    accounts.set_alice(None, in_passwd=crypt(OLD))
    assert by_root(accounts, options).status == Status.SUCCESS
    assert (accounts.hash_of(database="passwd") == "x") == moves
    assert accounts.has_password(NEW, database="shadow" if moves else "passwd")


def test_a_missing_shadow_line_is_added(accounts):
    accounts.set_alice(None)
    before = accounts.box.read("/etc/shadow")
    assert by_root(accounts).status == Status.SUCCESS
    assert accounts.box.read("/etc/shadow") == f"{before}alice:{accounts.hash_of()}:{today()}::::::\n"


@pytest.mark.differs("unix-other-lines")
def test_every_other_byte_is_kept(accounts):
    head = b"# note\n\nroot:*:007:-1:::::\nbroken line\nalice2:\xff\xfe:1::::::\r\nalice:"
    tail = b":01:99999:007:::\nalice:second:1::::::\nbob:!:1::::::"
    accounts.write_shadow(head + b"old:1" + tail)
    assert by_root(accounts).status == Status.SUCCESS
    form = re.escape(head) + rb"\$1\$[^:]+:%d" % today() + re.escape(tail)
    assert re.fullmatch(form, accounts.box.read_bytes("/etc/shadow"))


@pytest.mark.parametrize("rest, kept", [
    ("1:0:99999:7::99999", "0:99999:7::99999:"), ("1:0:99999", "0:99999::::"), ("1:0:99999:", "0:99999::::"),
    ("1: 0:+99999:7:::", "0:99999:7:::"), ("1:soon:::::", ":::::"), ("1::::::\r", ":::::"), ("1", ":::::"),
    *(pytest.param(*case, marks=pytest.mark.differs("unix-damaged-line")) for case in [
        ("1:0:90:7", "0:90:7:::"), ("1:-1:90:7:::", ":90:7:::"), ("1:0:90:7::::", "0:90:7:::")])])
def test_an_odd_line_of_the_user_is_mended(accounts, rest, kept):
    accounts.set_alice(rest=rest)
    assert by_root(accounts).status == Status.SUCCESS
    assert accounts.box.record("shadow", "alice")[2:] == [str(today()), *kept.split(":")]
    assert accounts.run("auth required pam_unix.so", answers=[NEW]).status == Status.SUCCESS


def test_nul_bytes_at_the_end_of_shadow_are_dropped(accounts):
    accounts.box.append("/etc/shadow", "\0" * 9)
    assert by_alice(accounts).status == Status.SUCCESS and "\0" not in accounts.box.read("/etc/shadow")


def test_the_password_of_a_nis_plus_entry_can_be_changed(accounts):
    accounts.set_alice(in_passwd="*NP*")
    assert by_alice(accounts).status == Status.SUCCESS and accounts.has_password(NEW, database="passwd")


@pytest.mark.differs("password-lost-audit")
def test_a_change_is_acknowledged_though_its_audit_record_is_lost(accounts):
    report = accounts.run(UNIX, ("refuse_audit", errno.ENOBUFS), "chauthtok", answers=[NEW, NEW])
    assert accounts.has_password(NEW) and report.status == Status.SUCCESS


def test_without_privilege_the_lock_cannot_be_taken(accounts):
    report = accounts.run(UNIX, "chauthtok", answers=[OLD, NEW, NEW], caller=ALICE)
    assert report.status == Status.AUTHTOK_LOCK_BUSY and accounts.has_password(OLD)


@pytest.mark.parametrize("name", ["ghost", "alice:x", "ali"])
def test_a_user_who_is_not_local(accounts, name):
    report = accounts.run(UNIX, "chauthtok", user=name)
    assert (report.status, report.prompts) == (Status.USER_UNKNOWN, [])


def test_nis_leaves_a_local_user_local(accounts):
    assert by_root(accounts, "nis").status == Status.SUCCESS and accounts.has_password(NEW)


@pytest.mark.differs("unix-nis")
def test_nis_says_that_it_is_not_supported(accounts):
    report = accounts.run(f"{UNIX} nis", "chauthtok", user="remote")
    assert report.status == Status.AUTHTOK_ERR and "NIS is not supported" in report.errors[0]
