"""pam_syslog's line, which fail2ban parses, and our one line for each refusal."""

import errno
import re
import syslog

import pytest

from support.constants import OPERATIONS, Item, Status
from support.driver import every_type, probe
from support.implementations import is_sanitized
from support.stacks import rules

differs = pytest.mark.differs


@pytest.mark.parametrize("operation, tag", zip(OPERATIONS, "auth setcred account session session chauthtok".split()))
def test_a_modules_line_names_module_service_and_operation(library, operation, tag):
    report = library.in_module(("syslog", syslog.LOG_NOTICE, "100% %s"), operation=operation)
    assert report.logs == [(syslog.LOG_NOTICE, f"pam_probe(svc:{tag}): 100% %s")]


@pytest.mark.parametrize("function", ["syslog", "vsyslog"])
def test_every_level_goes_to_authpriv(library, function):
    report = library.in_module(*[(function, level, "text") for level in range(8)])
    assert [event["priority"] for event in report.of_kind("log")] == [syslog.LOG_AUTHPRIV | each for each in range(8)]


def test_the_applications_line_starts_with_pam(library):
    assert library.run("", ("syslog", syslog.LOG_ERR, "text")).log_text == "PAM text"
    with library.driver() as application:
        application.call("syslog", syslog.LOG_ERR, "no handle")
    assert application.report.log_text == "PAM no handle"


def test_the_error_conversion_sees_the_callers_errno(library):
    report = library.in_module(("syslog_errno", syslog.LOG_ERR, errno.ENOSPC))
    assert report.log_text == "pam_probe(svc:auth): No space left on device"


@differs("log-control-characters")
def test_a_users_text_cannot_forge_a_line(library):
    report = library.in_module(("syslog", syslog.LOG_ERR, "user a\nb\x1b[2J"))
    assert report.log_text == r"pam_probe(svc:auth): user a\x0ab\x1b[2J"


@pytest.mark.skipif(is_sanitized(), reason="Debian's su cannot load a module built with AddressSanitizer")
def test_the_line_reaches_syslog_under_the_programs_own_name(pam):
    pam.write_policy("su", f"auth requisite {probe('', ('syslog', syslog.LOG_NOTICE, 'text'), result=7)}")
    pam.sandbox.run(["su", "-c", "true", "nobody"], env=pam.implementation.environment())
    assert re.search(r"^<85>.* su(\[\d+\])?: pam_probe\(su:auth\): text$", "\n".join(pam.sandbox.raw_syslog()), re.M)


@differs("refusal-log")
@pytest.mark.parametrize("operation", OPERATIONS)
def test_every_refusal_logs_one_line(library, operation):
    report = library.run(every_type(f"required {probe(result=Status.MAXTRIES)}"), operation)
    assert [log.priority for log in report.refusals] == [syslog.LOG_NOTICE]
    assert re.fullmatch(rf"PAM svc: {operation} refused with maxtries: {library.directory}/svc:\d: "
                        r"\S+/pam_probe.so returned maxtries", report.refusals[0].text)


@pytest.mark.only_ours
@pytest.mark.parametrize("stack, parts", [
    ("required success; required maxtries; required auth_err", ["svc:2: ", "returned maxtries"]),
    ("[success=1 default=ignore] user_unknown; requisite auth_err", ["svc:2: ", "after ", "svc:1: ", "user_unknown"]),
    ("[success=1] success; requisite auth_err", ["no rule recorded a result", "svc:1: "]),
    ("required success; [success=2] success", ["svc:2: ", "bad jump"]),
    ("required 99", ["svc:1: ", "an invalid result"]),
    ("required success; requried success", ["svc:2:6: ", "did you mean 'required'"]),
])
def test_the_line_names_the_deciding_rule(library, stack, parts):
    [refusal] = library.run(rules(stack)).refusals
    assert re.search(".*".join(map(re.escape, parts)), refusal.text)


@pytest.mark.only_ours
def test_the_line_names_an_included_file_a_missing_module_and_an_empty_stack(library):
    part = library.write_policy("part", ["", "-auth required /absent/pam_gone.so"])
    first, second = library.run(f"auth include {part}", "authenticate", "acct_mgmt").refusals
    assert f"{part}:2: /absent/pam_gone.so returned module_unknown (no such file" in first.text
    assert "no account rule" in second.text


@pytest.mark.only_ours
def test_the_line_says_when_an_earlier_result_chose_the_action(library):
    rule = f"session required {probe(open_session=Status.SESSION_ERR)}"
    _, closing = library.run(rule, "open_session", "close_session").refusals
    assert closing.text.endswith("returned success (the action follows its earlier result, session_err)")


@pytest.mark.only_ours
def test_the_line_holds_no_secret(library):
    rule = probe("", "get_user", ("get_authtok", Item.AUTHTOK), result=Status.USER_UNKNOWN)
    [refusal] = library.run(f"auth required {rule} key=hunter1", user=None, answers=["hunter2", "hunter3"]).refusals
    assert "hunter" not in refusal.text


@pytest.mark.parametrize("result", [Status.SUCCESS, Status.INCOMPLETE])
def test_only_a_refusal_is_logged(library, result):
    assert library.run(f"auth required {probe(result=result)}").of_kind("log") == []
