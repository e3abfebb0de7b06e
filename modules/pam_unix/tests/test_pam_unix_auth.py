"""pam_unix: authenticate, setcred and sessions."""

import pytest

from support.constants import Flag, Item, Status
from support.driver import ConversationReturns, probe
from support.passwords import ALICE, CHANGE_DEMANDED, OLD, crypt, dates, logged

UNIX = "auth required pam_unix.so"
FAILURE = "authentication failure; logname= uid=0 euid=0 tty= ruser= rhost= "
both_ways = pytest.mark.parametrize("caller", [None, ALICE], ids=["as-root", "through-the-helper"])


def delays(report):
    return [event for event in report.of_kind("delay") if event["microseconds"] > 0]


@both_ways
@pytest.mark.parametrize("typed, result", [(OLD, Status.SUCCESS), ("", Status.AUTH_ERR), (OLD[:-1], Status.AUTH_ERR),
                                           (OLD.upper(), Status.AUTH_ERR)])
def test_only_the_password_is_accepted(accounts, caller, typed, result):
    report = accounts.run(f"{UNIX} noreap", answers=[typed], caller=caller)
    assert (report.status, report.prompts) == (result, ["Password: "])


@pytest.mark.parametrize("setting", [
    "ab", "ab............", "$1$salt", "$2a$04$" + "a" * 21 + ".", "$2b$04$" + "a" * 21 + ".",
    "$2y$04$" + "a" * 21 + ".", "$3$", "$5$rounds=1000$salt", "$6$rounds=1000$salt", "$7$9/..../....salt",
    "$y$j75$salt", "$gy$j75$salt", "$sha1$10$salt", "$md5,rounds=1$salt$",
    pytest.param("_J9..salt", marks=pytest.mark.differs("unix-bsdi-hash"))])
def test_every_method_of_libxcrypt(accounts, setting):
    accounts.set_alice(crypt(OLD, setting))
    report = accounts.run(UNIX, "authenticate", "authenticate", answers=[OLD, "wrong"])
    assert report.statuses == [Status.SUCCESS, Status.AUTH_ERR]


@both_ways
@pytest.mark.parametrize("field", ["*", "!", "!" + crypt(OLD), "x", "$9$salt$hash"])
def test_a_disabled_password_is_not_an_empty_one(accounts, caller, field):
    """CVE-2002-1227"""
    accounts.set_alice(field)
    report = accounts.run(f"{UNIX} nullok", "authenticate", "authenticate", answers=["", OLD], caller=caller)
    assert (report.statuses, len(report.prompts)) == ([Status.AUTH_ERR] * 2, 2)


@pytest.mark.parametrize("field, typed", [("ab", OLD), ("$1$somesalt$", OLD), (crypt(OLD)[:-1], OLD),
                                          (crypt(OLD) + "a", OLD), (crypt(OLD, "ab" + "." * 12), OLD[:8])])
def test_part_of_a_hash_matches_nothing(accounts, field, typed):
    """CVE-2007-0003"""
    accounts.set_alice(field)
    assert accounts.run(UNIX, answers=[typed]).status == Status.AUTH_ERR


@pytest.mark.parametrize("root, typed", [("", ""), (crypt(OLD), OLD)])
def test_an_unknown_user_borrows_nobodys_password(accounts, root, typed):
    """CVE-2020-27780"""
    accounts.set_alice(root=root)
    report = accounts.run(f"{UNIX} nullok", user="ghost", answers=[typed])
    assert (report.status, report.prompts, len(delays(report))) == (Status.USER_UNKNOWN, ["Password: "], 1)
    assert logged(report) == ["check pass; user unknown", FAILURE]


def test_audit_names_an_unknown_user(accounts):
    report = accounts.run(f"{UNIX} audit", user="ghost", answers=["x"])
    assert logged(report)[-2:] == ["check pass; user (ghost) unknown", f"{FAILURE} user=ghost"]


def test_debug_names_the_user(accounts):
    assert logged(accounts.run(f"{UNIX} debug", answers=[OLD])) == ["username [alice] obtained"]


@pytest.mark.parametrize("name", ["-alice", "+alice"])
def test_a_name_for_nis_is_refused(accounts, name):
    report = accounts.run(f"{UNIX} audit", user=name)
    assert (report.status, report.prompts, logged(report)) == (Status.USER_UNKNOWN, [], [f"bad username [{name}]"])


@both_ways
@pytest.mark.parametrize("options, flags, rest, admitted", [
    ("", 0, None, False), ("nullok", 0, None, True), ("nullok_secure", 0, None, True),
    ("nullok", Flag.DISALLOW_NULL_AUTHTOK, None, False), ("nullresetok", 0, None, False),
    ("nullresetok", 0, CHANGE_DEMANDED, True), ("", 0, CHANGE_DEMANDED, False)])
def test_a_blank_password(accounts, caller, options, flags, rest, admitted):
    accounts.set_alice("", rest)
    report = accounts.run(f"{UNIX} {options}", ("authenticate", flags), answers=[""], caller=caller)
    assert (report.status, report.prompts) == ((Status.SUCCESS, []) if admitted else (Status.AUTH_ERR, ["Password: "]))


@pytest.mark.differs("unix-nullresetok-flag")
def test_the_application_can_forbid_a_blank_password_that_is_to_be_reset(accounts):
    accounts.set_alice("", CHANGE_DEMANDED)
    report = accounts.run(f"{UNIX} nullresetok", ("authenticate", Flag.DISALLOW_NULL_AUTHTOK), answers=[""])
    assert report.status == Status.AUTH_ERR


@pytest.mark.parametrize("options", ["nullok", ""])
def test_the_hash_of_an_empty_password_is_checked_like_any_other(accounts, options):
    accounts.set_alice(crypt(""))
    assert accounts.run(f"{UNIX} {options}", answers=[""]).status == Status.SUCCESS


@both_ways
@pytest.mark.parametrize("setting, suffix, result", [
    ("ab", ",B.nQ", Status.SUCCESS), ("ab" + "." * 12, ",B.nQ", Status.SUCCESS), ("ab", " ", Status.SUCCESS),
    ("ab", "xyz", Status.AUTH_ERR), ("$1$salt", ",B.nQ", Status.AUTH_ERR)])
def test_an_ageing_suffix_is_no_part_of_a_des_hash(accounts, caller, setting, suffix, result):
    accounts.set_alice(crypt(OLD, setting) + suffix)
    report = accounts.run(UNIX, "authenticate", "authenticate", answers=[OLD, "wrong"], caller=caller)
    assert report.statuses == [result, Status.AUTH_ERR]


@both_ways
def test_a_nis_plus_entry_refers_to_shadow(accounts, caller):
    accounts.set_alice(rest=dates(expires_in=-1), in_passwd="*NP*")
    report = accounts.run([UNIX, "account required pam_unix.so"], "authenticate", "authenticate", "acct_mgmt",
                          answers=[OLD, "wrong"], caller=caller)
    assert report.statuses == [Status.SUCCESS, Status.AUTH_ERR, Status.ACCT_EXPIRED]


@both_ways
def test_a_hash_in_passwd_counts_before_shadow(accounts, caller):
    accounts.set_alice(crypt("other"), in_passwd=crypt(OLD))
    report = accounts.run(UNIX, "authenticate", "authenticate", answers=[OLD, "other"], caller=caller)
    assert report.statuses == [Status.SUCCESS, Status.AUTH_ERR]


@both_ways
def test_without_a_shadow_entry_nothing_is_accepted(accounts, caller):
    accounts.set_alice(None)
    assert accounts.run(f"{UNIX} nullok", answers=["x"], caller=caller).status == Status.AUTHINFO_UNAVAIL


@both_ways
def test_the_longest_password(accounts, caller):
    accounts.set_alice(crypt("a" * 511))
    assert accounts.run(UNIX, answers=["a" * 511], caller=caller).status == Status.SUCCESS


@both_ways
def test_a_huge_password_fills_no_pipe(accounts, caller):
    """CVE-2015-3238"""
    assert accounts.run(UNIX, answers=["a" * 70_000], caller=caller).status == Status.AUTH_ERR


@pytest.mark.parametrize("options", ["", "try_first_pass", "use_first_pass"])
@pytest.mark.parametrize("earlier, result", [(OLD, Status.SUCCESS), ("wrong", Status.AUTH_ERR)])
def test_an_earlier_modules_password_is_the_only_one_tried(accounts, options, earlier, result):
    first = f"auth required {probe('first', ('set_item', Item.AUTHTOK, earlier))}"
    report = accounts.run([first, f"{UNIX} {options}"], answers=[OLD])
    assert (report.status, report.prompts) == (result, [])


@pytest.mark.parametrize("options, result, prompts", [("use_first_pass", Status.AUTH_ERR, []),
                                                      ("try_first_pass", Status.AUTHTOK_ERR, ["Password: "])])
def test_with_no_password_to_be_had(accounts, options, result, prompts):
    report = accounts.run(f"{UNIX} {options}")
    assert (report.status, report.prompts, delays(report)) == (result, prompts, [])
    assert logged(report)[-1] == "auth could not identify password for [alice]"


@pytest.mark.differs("unix-suspended-prompt")
def test_a_suspended_prompt_is_resumed(accounts):
    report = accounts.run(UNIX, "authenticate", "authenticate", answers=[ConversationReturns(Status.CONV_AGAIN), OLD])
    assert report.statuses == [Status.INCOMPLETE, Status.SUCCESS]


@pytest.mark.parametrize("options, count", [("", 1), ("nodelay", 0)])
def test_a_failure_is_delayed(accounts, options, count):
    assert len(delays(accounts.run(f"{UNIX} {options}", answers=["wrong"]))) == count


def test_a_series_of_failures_is_summed_up(accounts):
    report = accounts.run(UNIX, *["authenticate"] * 4, answers=["wrong"] * 4,
                          items={"tty": "tty1", "rhost": "far", "ruser": "eve"})
    where = "logname= uid=0 euid=0 tty=tty1 ruser=eve rhost=far  user=alice"
    assert report.statuses == [Status.AUTH_ERR] * 2 + [Status.MAXTRIES] * 2
    assert logged(report) == [f"authentication failure; {where}", f"PAM 3 more authentication failures; {where}",
                              "PAM service(svc) ignoring max retries; 4 > 3"]


def test_a_success_ends_the_series(accounts):
    report = accounts.run(UNIX, *["authenticate"] * 4, answers=["wrong", "wrong", OLD, "wrong"])
    assert report.statuses == [Status.AUTH_ERR, Status.AUTH_ERR, Status.SUCCESS, Status.AUTH_ERR]
    assert logged(report) == [f"{FAILURE} user=alice"] * 2


@pytest.mark.differs("unix-log-fields")
def test_an_item_forges_no_field_of_the_log(accounts):
    report = accounts.run(UNIX, answers=["wrong"], items={"ruser": "eve rhost=victim\n"})
    assert r"ruser=eve\x20rhost=victim\x0a rhost= " in report.log_text


@pytest.mark.differs("unix-log-causes")
def test_the_cause_of_a_refusal_is_logged(accounts):
    report = accounts.run(UNIX, user="bob", answers=[OLD], caller=ALICE)
    assert "serves only the caller's own account" in report.log_text


@pytest.mark.differs("unix-log-unknown-name")
@pytest.mark.parametrize("kind, step, name", [
    ("auth", "authenticate", "my password"), ("auth", "authenticate", "-my password"),
    ("account", "acct_mgmt", "my password"), ("password", "chauthtok", "my password"),
    ("session", "open_session", "my password"), ("session", "close_session", "my password")])
def test_an_unknown_name_is_not_logged(accounts, kind, step, name):
    assert name not in accounts.run(f"{kind} required pam_unix.so debug", step, user=name).log_text


@pytest.mark.differs("unix-log-options")
def test_only_unknown_options_are_logged(accounts):
    assert logged(accounts.run(f"{UNIX} remember=2 nulok", answers=[OLD])) == ["unknown option: nulok"]


@pytest.mark.parametrize("options, result", [("likeauth", Status.AUTH_ERR), ("", Status.PERM_DENIED)])
def test_likeauth_repeats_the_result_in_setcred(accounts, options, result):
    report = accounts.run(f"{UNIX} {options}", "setcred", "authenticate", "setcred", answers=["wrong"])
    assert report.statuses == [Status.SUCCESS, Status.AUTH_ERR, result]


def test_expiry_is_left_to_the_account_rule(accounts):
    accounts.set_alice(rest=dates(expires_in=-1))
    assert accounts.run(UNIX, answers=[OLD]).status == Status.SUCCESS


@pytest.mark.parametrize("options, user, lines", [
    ("", "alice", ["session opened for user alice(uid=2001) by (uid=0)", "session closed for user alice"]),
    ("audit", "ghost", ["session opened for user ghost(uid=getpwnam error) by (uid=0)",
                        "session closed for user ghost"]),
    ("quiet", "alice", [])])
def test_sessions_are_logged(accounts, options, user, lines):
    report = accounts.run(f"session required pam_unix.so {options}", "open_session", "close_session", user=user)
    assert (report.status, logged(report)) == (Status.SUCCESS, lines)


def test_a_session_needs_a_user(accounts):
    report = accounts.run("session required pam_unix.so", "open_session", "close_session", user=None)
    assert report.statuses == [Status.SESSION_ERR] * 2
    assert logged(report) == [f"{step}_session - error recovering username" for step in ("open", "close")]
