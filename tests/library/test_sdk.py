"""The SDK, through a module that uses it. It needs only the public ABI, so it behaves alike on both libraries."""

import syslog

import pytest

from support.constants import Flag, Item, Status
from support.driver import probe
from support.implementations import built


def rule(kind, arguments=""):
    return f"{kind} required {built('tests/pam_sdk_user.so')} {arguments}"


def after_password(typed, arguments):
    return ["auth required " + probe("first", ("set_item", Item.AUTHTOK, typed)), rule("auth", arguments)]


@pytest.mark.parametrize("typed, arguments, prompts, expected", [
    ("right", "use_first_pass", 0, Status.SUCCESS),
    ("wrong", "use_first_pass", 0, Status.AUTH_ERR),
    (None, "use_first_pass", 0, Status.AUTH_ERR),
    ("right", "try_first_pass", 0, Status.SUCCESS),
    ("wrong", "try_first_pass", 1, Status.SUCCESS),
    (None, "try_first_pass", 1, Status.SUCCESS),
    ("wrong", "try_first_pass use_first_pass", 0, Status.AUTH_ERR),
    (None, "use_mapped_pass", 1, Status.SUCCESS),
])
def test_an_earlier_password(library, typed, arguments, prompts, expected):
    report = library.run(after_password(typed, arguments), answers=["right"])
    assert (report.status, len(report.prompts), report.logs) == (expected, prompts, [])


@pytest.mark.parametrize("arguments, prompt", [("", "Your word: "), ("expose_account", "root word: ")])
def test_expose_account(library, arguments, prompt):
    assert library.run(rule("auth", arguments), answers=["right"]).prompts == [prompt]


@pytest.mark.parametrize("arguments, flags, shown", [("", 0, ["careful"]), ("no_warn", 0, []), ("", Flag.SILENT, [])])
def test_warnings(library, arguments, flags, shown):
    assert library.run(rule("account", arguments), ("acct_mgmt", flags)).errors == shown


@pytest.mark.parametrize("arguments, expected, level, text", [
    ("debug limit=7", Status.SUCCESS, syslog.LOG_DEBUG, "limit is 7"),
    ("limt=7", Status.SUCCESS, syslog.LOG_ERR, "unknown option: limt=7"),
    ("\x1b[2J", Status.SUCCESS, syslog.LOG_ERR, r"unknown option: \x1b[2J"),
    ("limit=10", Status.SERVICE_ERR, syslog.LOG_ERR, "option limit= needs a number from 0 to 9, not '10'"),
    ("bad_file", Status.SYSTEM_ERR, syslog.LOG_ALERT, "/etc/x.conf:3:7: no good"),
    ("false_success", Status.SYSTEM_ERR, syslog.LOG_ERR, "an error is never a success"),
    ("throw", Status.SYSTEM_ERR, syslog.LOG_CRIT, "internal error"),
    ("starve", Status.BUF_ERR, syslog.LOG_CRIT, "out of memory"),
])
def test_errors_and_their_log_lines(library, arguments, expected, level, text):
    report = library.run(rule("account", arguments), "acct_mgmt")
    assert report.status == expected
    assert report.logs == [(level, f"pam_sdk_user(svc:account): {text}")]


def test_a_kept_value_reaches_a_later_call(library):
    report = library.run(rule("session"), "close_session", "open_session", "close_session", answers=["teal"])
    assert report.statuses == [Status.NO_MODULE_DATA, Status.SUCCESS, Status.SUCCESS]
    assert report.env == {"COLOUR": "teal"}


def test_a_null_answer_is_a_conversation_error(library):
    assert library.run(rule("session"), "open_session", answers=[None]).status == Status.CONV_ERR


def test_only_the_listed_entry_points_exist(library):
    assert library.run(rule("password"), "chauthtok").status == Status.MODULE_UNKNOWN
