"""pam.conf(5): what each control does with each result."""

import pytest

from support.constants import OPERATIONS, TYPE_OF_OPERATION, TYPES, Status, policy_name
from support.driver import probe
from support.stacks import rules

DENIED, FAILED, OK = Status.PERM_DENIED, Status.AUTH_ERR, Status.SUCCESS

# Each rule is "CONTROL RESULT"; the rules are called a, b, c, ...
STACKS = {
    "required goes on after a failure": ("required auth_err; required success", "ab", FAILED),
    "the first failure stands": ("required maxtries; requisite auth_err; required success", "ab", Status.MAXTRIES),
    "requisite goes on after a success": ("requisite success; required success", "ab", OK),
    "sufficient stops at a success": ("sufficient success; required auth_err", "a", OK),
    "sufficient forgives a failure": ("sufficient auth_err; required success", "ab", OK),
    "sufficient after a failure": ("required auth_err; sufficient success; optional success", "abc", FAILED),
    "optional alone decides": ("optional success", "a", OK),
    "optional failing alone": ("optional auth_err", "a", DENIED),
    "optional among others": ("optional auth_err; required success; optional auth_err", "abc", OK),
    "nothing records a result": ("required ignore; requisite ignore", "ab", DENIED),
    "ignore": ("[default=ignore] auth_err; required success", "ab", OK),
    "bad": ("[default=bad] maxtries; [default=bad] auth_err", "ab", Status.MAXTRIES),
    "die": ("[default=die] auth_err; required success", "a", FAILED),
    "bad on success": ("[success=bad] success; required success", "ab", DENIED),
    "bad on ignore": ("[default=bad] ignore; required auth_err", "ab", DENIED),
    "die on ignore": ("[default=die] ignore; required success", "a", DENIED),
    "ok overrides a success": ("required success; [default=ok] auth_err", "ab", FAILED),
    "ok leaves a failure": ("required auth_err; [default=ok] success", "ab", FAILED),
    "ok leaves an earlier non-success": ("[default=ok] maxtries; [default=ok] success", "ab", Status.MAXTRIES),
    "ok records ignore": ("[default=ok] ignore", "a", Status.IGNORE),
    "bad overrides ok": ("[default=ok] maxtries; required auth_err", "ab", FAILED),
    "done records any result": ("[default=done] auth_err; required success", "a", FAILED),
    "done goes on after a failure": ("required auth_err; [default=done] success; optional success", "abc", FAILED),
    "reset forgets a failure": ("required auth_err; [default=reset] success; required success", "abc", OK),
    "reset forgets a success": ("required success; [default=reset] success", "ab", DENIED),
    "a jump": ("[success=2] success; required auth_err; required auth_err; required success", "ad", OK),
    "a jump records nothing": ("[success=1] success; requisite auth_err", "a", DENIED),
    "a jump to the very end": ("required success; [success=1] success; required auth_err", "ab", OK),
    "a jump past the end": ("required success; [success=2] success; required success", "ab", DENIED),
    "a jump past the end hides a failure": ("required auth_err; [success=1] success", "ab", DENIED),
    "an unnamed result is bad": ("[success=ok] maxtries; required success", "ab", Status.MAXTRIES),
    "empty brackets": ("[] success; required success", "ab", DENIED),
    "a later name overrides": ("[success=bad success=ok] success", "a", OK),
    "a name overrides default": ("[default=bad success=ok] success", "a", OK),
    "default fills only the unset": ("[success=ok default=bad] success", "a", OK),
    "the first default stands": ("[default=ok default=bad] success", "a", OK),
    "blanks around the sign": ("[ success = ok ] success", "a", OK),
    "one pair without brackets": ("success=done success; required auth_err", "a", OK),
    "a result past the last": ("[default=ok] 32; required success", "ab", DENIED),
    "a negative result": ("optional -1; required success", "ab", DENIED),
}

EQUIVALENTS = {
    "required": "[success=ok new_authtok_reqd=ok ignore=ignore default=bad]",
    "requisite": "[success=ok new_authtok_reqd=ok ignore=ignore default=die]",
    "sufficient": "[success=done new_authtok_reqd=done default=ignore]",
    "optional": "[success=ok new_authtok_reqd=ok default=ignore]",
}
FINAL_RESULTS = [status for status in Status if status != Status.INCOMPLETE]


@pytest.mark.parametrize("case", STACKS)
def test_a_stack(library, case):
    stack, called, status = STACKS[case]
    report = library.run(rules(stack))
    assert ("".join(report.called), report.status) == (called, status)


@pytest.mark.parametrize("keyword", EQUIVALENTS)
def test_a_keyword_means_its_bracketed_form(library, keyword):
    def outcomes(control):
        stack = [f"auth {control} {probe('a', result=FINAL_RESULTS)}", f"auth optional {probe('b')}"]
        report = library.run(stack, *["authenticate"] * len(FINAL_RESULTS))
        return report.statuses, report.called

    assert outcomes(keyword) == outcomes(EQUIVALENTS[keyword])


def test_every_result_has_its_name(library):
    stack = [f"auth [{policy_name(status)}=ignore default=die] {probe(result=status)}" for status in FINAL_RESULTS]
    report = library.run([*stack, f"auth [incomplete=bad default=ok] {probe()}"])
    assert (report.status, len(report.calls)) == (OK, len(Status))


@pytest.mark.parametrize("operation", OPERATIONS)
def test_an_operation_runs_the_rules_of_its_type(library, operation):
    report = library.run([f"{kind} required {probe(kind)}" for kind in TYPES], operation)
    entries = ["prelim", "update"] if operation == "chauthtok" else [operation]
    assert [(call.id, call.entry) for call in report.calls] == [(TYPE_OF_OPERATION[operation], e) for e in entries]


def test_a_stack_with_no_rules_denies(library):
    assert library.run("", *OPERATIONS).statuses == [DENIED] * 6


def test_types_and_keywords_are_read_in_any_case(library):
    assert library.run(f"AUTH Required {probe()}").status == OK


@pytest.mark.differs("control-case")
def test_brackets_are_read_in_any_case(library):
    assert library.run(f"auth [SUCCESS=Ok Default=BAD] {probe()}").status == OK
