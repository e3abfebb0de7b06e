"""pam_prompt and pam_get_user."""

import pytest

from support.constants import Item, Status, Style
from support.driver import ConversationReturns, probe

OK = Status.SUCCESS


@pytest.mark.parametrize("function", ["prompt", "vprompt"])
@pytest.mark.parametrize("style", list(Style))
def test_a_message_goes_out_and_its_answer_comes_back(library, function, style):
    report = library.in_module((function, style, "100% %s"), answers=["answer"])
    assert report.messages == [(style, "100% %s")]
    assert report.module_replies == [(OK, None if style in (Style.ERROR, Style.INFO) else "answer")]


def test_long_texts_are_not_cut(library):
    report = library.run("", ("prompt", Style.ECHO_ON, "p" * 5000), answers=["a" * 5000])
    assert (report.prompts, report.replies("prompt")) == (["p" * 5000], [(OK, "a" * 5000)])


def test_the_answer_may_be_unwanted(library):
    assert library.in_module(("tell", Style.ECHO_OFF, "Press Enter"), answers=["x"]).module_replies == [(OK, None)]


@pytest.mark.parametrize("answer, status", [
    (None, OK), (ConversationReturns(OK), OK),
    *((ConversationReturns(status), status) for status in (Status.CONV_ERR, Status.BUF_ERR, Status.CONV_AGAIN))])
def test_a_prompt_without_an_answer(library, answer, status):
    assert library.in_module(("prompt", Style.ECHO_ON, "?"), answers=[answer]).module_replies == [(status, None)]


def test_a_failed_conversation_is_logged(library):
    assert library.in_module(("prompt", Style.ECHO_ON, "?")).log_text == "pam_probe(svc:auth): conversation failed"


def test_the_conversation_can_be_replaced(library):
    stack = f"auth required {probe('', ('prompt', Style.ECHO_ON, '?'))}"
    report = library.run(stack, "set_conversation_without_function", "authenticate", answers=["unused"])
    assert (report.module_replies, report.messages) == ([(Status.SYSTEM_ERR, None)], [])


@pytest.mark.parametrize("user", ["alice", ""])
def test_a_known_user_is_not_asked_for(library, user):
    report = library.in_module("get_user", user=user)
    assert (report.module_replies, report.messages) == ([(OK, user)], [])


@pytest.mark.parametrize("argument, item, prompt", [
    ("Who? ", "Name: ", "Who? "), (None, "Name: ", "Name: "), (None, None, "login:")])
def test_the_user_is_asked_for_once_and_becomes_the_item(library, argument, item, prompt):
    report = library.in_module(("get_user", argument), "get_user", user=None, items={"user_prompt": item},
                               answers=["alice"])
    assert report.messages == [(Style.ECHO_ON, prompt)]
    assert (report.module_replies, report.items["user"]) == ([(OK, "alice")] * 2, "alice")


@pytest.mark.parametrize("answer, status", [
    (None, Status.CONV_ERR), (ConversationReturns(OK), Status.CONV_ERR),
    (ConversationReturns(Status.CONV_ERR), Status.CONV_ERR), (ConversationReturns(Status.AUTH_ERR), Status.CONV_ERR),
    (ConversationReturns(Status.BUF_ERR), Status.BUF_ERR)])
def test_a_failure_to_get_the_user_is_remembered(library, answer, status):
    report = library.in_module("get_user", "get_user", user=None, answers=[answer, "unused"])
    assert (report.module_replies, report.prompts) == ([(status, None)] * 2, ["login:"])


def test_setting_the_user_forgets_that_failure(library):
    report = library.in_module("get_user", ("set_item", Item.USER, None), "get_user", user=None, answers=[None, "bob"])
    assert report.module_replies[2] == (OK, "bob")


def test_an_event_driven_application_gives_the_user_later(library):
    stack = f"auth required {probe('', 'get_user', result=[Status.INCOMPLETE, OK])}"
    report = library.run(stack, "authenticate", "authenticate", user=None,
                         answers=[ConversationReturns(Status.CONV_AGAIN), "alice"])
    assert report.module_replies == [(Status.CONV_AGAIN, None), (OK, "alice")]
    assert report.statuses == [Status.INCOMPLETE, OK]


def test_the_question_must_be_resumed_with_the_same_prompt(library):
    report = library.in_module(("get_user", "One: "), ("get_user", "Another: "), user=None,
                               answers=[ConversationReturns(Status.CONV_AGAIN), "alice"])
    assert report.module_replies[1] == (Status.ABORT, None)
