"""pam_get_authtok, pam_get_authtok_noverify and pam_get_authtok_verify."""

import pytest

from support.constants import Item, Status, Style
from support.driver import ConversationReturns, probe

OK = Status.SUCCESS
TOKEN, OLD = ("get_authtok", Item.AUTHTOK), ("get_authtok", Item.OLDAUTHTOK)
STORED = ("get_item", Item.AUTHTOK)
ONCE, VERIFY = "get_authtok_noverify", "get_authtok_verify"
NO_ANSWERS = [None, ConversationReturns(OK), ConversationReturns(Status.CONV_ERR), ConversationReturns(Status.BUF_ERR)]
differs = pytest.mark.differs


def changing(library, *commands, **options):
    return library.in_module(*commands, operation="chauthtok", **options)


@pytest.mark.parametrize("command, prompt", [
    (TOKEN, "Password: "), (OLD, "Current password: "), ((*TOKEN, "PIN: "), "PIN: "), (ONCE, "Password: ")])
def test_a_password_is_asked_for_once_without_echo(library, command, prompt):
    report = library.in_module(command, command, answers=["typed"], arguments="authtok_type=UNIX")
    assert report.messages == [(Style.ECHO_OFF, prompt)]
    assert report.module_replies == [(OK, "typed")] * 2


def test_an_empty_password_is_stored(library):
    assert library.in_module(TOKEN, STORED, answers=[""]).module_replies == [(OK, "")] * 2


@pytest.mark.parametrize("arguments, item, word", [
    ("", None, ""), ("authtok_type=UNIX", None, "UNIX "), ("", "Kerberos", "Kerberos "),
    ("authtok_type=UNIX", "Kerberos", "UNIX "), ("authtok_type=", "Kerberos", "")])
def test_a_change_asks_for_the_old_and_twice_for_the_new(library, arguments, item, word):
    report = changing(library, OLD, TOKEN, arguments=arguments, items={"authtok_type": item}, answers="abb")
    assert report.prompts == [f"Current {word}password: ", f"New {word}password: ", f"Retype new {word}password: "]
    assert report.module_replies == [(OK, "a"), (OK, "b")]


def test_the_type_argument_becomes_the_item(library):
    assert changing(library, TOKEN, arguments="authtok_type=UNIX", answers="aa").items["authtok_type"] == "UNIX"


def test_a_modules_own_prompt_is_repeated(library):
    assert changing(library, (*TOKEN, "PIN: "), answers="aa").prompts == ["PIN: ", "Retype PIN: "]
    assert changing(library, (ONCE, "PIN: "), (VERIFY, "PIN: "), answers="aa").prompts == ["PIN: ", "Retype PIN: "]


@pytest.mark.parametrize("arguments", ["", "try_first_pass", "use_first_pass", "use_authtok"])
@pytest.mark.parametrize("operation", ["authenticate", "chauthtok"])
def test_an_earlier_modules_password_is_used(library, arguments, operation):
    report = library.in_module(("set_item", Item.AUTHTOK, "earlier"), TOKEN, arguments=arguments, operation=operation)
    assert (report.module_replies[1], report.messages) == ((OK, "earlier"), [])


@pytest.mark.parametrize("operation, command, arguments, status", [
    ("authenticate", TOKEN, "try_first_pass", OK),
    ("authenticate", TOKEN, "use_first_pass", Status.AUTH_ERR),
    ("authenticate", TOKEN, "use_first_pass=1", Status.AUTH_ERR),
    ("authenticate", TOKEN, "use_first_passes", OK),
    ("authenticate", TOKEN, "use_authtok", OK),
    ("chauthtok", TOKEN, "try_first_pass", OK),
    ("chauthtok", TOKEN, "use_first_pass", Status.AUTHTOK_ERR),
    ("chauthtok", TOKEN, "use_authtok", Status.AUTHTOK_ERR),
    ("chauthtok", ONCE, "use_authtok", Status.AUTHTOK_ERR),
    ("chauthtok", OLD, "use_first_pass", Status.AUTH_ERR),
    ("chauthtok", OLD, "use_authtok", OK),
])
def test_with_no_earlier_password(library, operation, command, arguments, status):
    report = library.in_module(command, operation=operation, arguments=arguments, answers="aa")
    assert (report.module_replies[0].status, bool(report.prompts)) == (status, status == OK)


@pytest.mark.parametrize("commands", [[TOKEN], [ONCE, VERIFY]])
@pytest.mark.parametrize("retyped", ["other", "typed ", "type", ""])
def test_a_mismatch_stores_nothing(library, commands, retyped):
    report = changing(library, *commands, STORED, answers=["typed", retyped])
    assert report.module_replies[-2:] == [(Status.TRY_AGAIN, None), (OK, None)]
    assert report.errors == ["Sorry, passwords do not match."]


@pytest.mark.parametrize("answer", NO_ANSWERS)
def test_no_answer_is_a_token_error(library, answer):
    report = library.in_module(TOKEN, answers=[answer])
    assert (report.module_replies, report.errors) == ([(Status.AUTHTOK_ERR, None)], [])


@pytest.mark.parametrize("commands, earlier", [([TOKEN], []), ([TOKEN], ["a"]), ([ONCE, VERIFY], ["a"])])
@pytest.mark.parametrize("answer", NO_ANSWERS[::2])
def test_no_answer_aborts_a_change(library, commands, earlier, answer):
    report = changing(library, *commands, STORED, answers=[*earlier, answer])
    assert report.module_replies[-2:] == [(Status.AUTHTOK_ERR, None), (OK, None)]
    assert report.errors == ["Password change has been aborted."]


@pytest.mark.parametrize("commands", [[TOKEN, VERIFY], [ONCE, VERIFY, VERIFY]])
def test_a_password_is_retyped_only_once(library, commands):
    report = changing(library, *commands, answers="aa")
    assert report.prompts == ["New password: ", "Retype new password: "]
    assert set(report.module_replies) == {(OK, "a")}


def test_each_change_is_retyped(library):
    stack = f"password required {probe('', ONCE, VERIFY, only='update')}"
    assert len(library.run(stack, "chauthtok", "chauthtok", answers="aabb").prompts) == 4


@differs("retype-each-password")
def test_a_second_attempt_is_retyped_too(library):
    attempt = [(ONCE, "PIN: "), (VERIFY, "PIN: ")]
    report = changing(library, *attempt, ("set_item", Item.AUTHTOK, None), *attempt, answers="aabx")
    assert report.module_replies[-1] == (Status.TRY_AGAIN, None)


def test_verifying_belongs_to_a_change(library):
    assert library.in_module(ONCE, VERIFY, answers="aa").module_replies[1] == (Status.SYSTEM_ERR, None)


@differs("authtok-conv-again")
def test_an_event_driven_application_gives_the_password_later(library):
    report = library.in_module(TOKEN, TOKEN, answers=[ConversationReturns(Status.CONV_AGAIN), "typed"])
    assert report.module_replies == [(Status.CONV_AGAIN, None), (OK, "typed")]


@differs("authtok-misuse")
def test_only_a_module_may_ask_and_only_for_a_token(library):
    report = library.run(f"auth required {probe('', ('get_authtok', Item.TTY))}", TOKEN, "authenticate", answers="ab")
    assert report.replies("get_authtok") + report.module_replies == [(Status.BAD_ITEM, None)] * 2
    assert report.messages == []
