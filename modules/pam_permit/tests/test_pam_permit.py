import pytest

from support.constants import OPERATIONS, Status, Style
from support.driver import ConversationReturns, every_type, shell

STACK = every_type("required pam_permit.so")


def test_every_operation_succeeds_in_silence(shared_pam):
    report = shared_pam.run(STACK, *OPERATIONS, user="no-such-user")
    assert report.statuses == [Status.SUCCESS] * 6
    assert (report.messages, report.logs) == ([], [])


def test_the_module_comes_from_the_implementation_under_test(shared_pam):
    with shared_pam.open(STACK) as application:
        maps = application.shell("cat /proc/$PPID/maps").stdout
    assert str(shared_pam.implementation.module("pam_permit").resolve()) in maps
    assert str((shared_pam.implementation.libraries / "libpam.so.0").resolve()) in maps


def test_an_unknown_name_is_asked_for(shared_pam):
    report = shared_pam.run(STACK, user=None, answers=["alice"])
    assert report.status == Status.SUCCESS
    assert report.messages == [(Style.ECHO_ON, "login:")]
    assert report.items["user"] == "alice"


@pytest.mark.parametrize("user, answers", [("", []), (None, [""])])
def test_an_empty_name_becomes_nobody(shared_pam, user, answers):
    report = shared_pam.run(STACK, user=user, answers=answers)
    assert (report.status, report.items["user"]) == (Status.SUCCESS, "nobody")


def test_a_failed_conversation_is_a_failure(shared_pam):
    assert shared_pam.run(STACK, user=None).status == Status.CONV_ERR


def test_a_postponed_conversation_is_passed_up(shared_pam):
    report = shared_pam.run(STACK, user=None, answers=[ConversationReturns(Status.CONV_AGAIN)])
    assert report.status in (Status.CONV_AGAIN, Status.INCOMPLETE)


def test_only_authentication_asks_for_a_name(shared_pam):
    report = shared_pam.run(STACK, *OPERATIONS[1:], user=None)
    assert (report.status, report.messages) == (Status.SUCCESS, [])


def test_an_ordinary_user_gets_a_session(pam):
    alice = pam.sandbox.add_user("alice")
    steps = ["open_session", shell("echo $COLOUR $(id -un)"), "close_session"]
    report = pam.run(STACK, *steps, user=alice, caller=alice, env={"COLOUR": "teal"})
    assert report.status == Status.SUCCESS
    assert report.outputs == [(0, "teal alice\n", "")]
    assert report.env == {"COLOUR": "teal"}
