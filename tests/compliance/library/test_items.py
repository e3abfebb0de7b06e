"""pam_set_item and pam_get_item."""

import re

import pytest

from support.constants import OPERATIONS, Item, Status
from support.driver import every_type, probe
from support.implementations import is_sanitized

OK = Status.SUCCESS
TEXT_ITEMS = [Item.USER, Item.TTY, Item.RHOST, Item.RUSER, Item.USER_PROMPT, Item.XDISPLAY, Item.AUTHTOK_TYPE]
TOKENS = [Item.AUTHTOK, Item.OLDAUTHTOK]
SET_TOKENS = [("set_item", item, "secret") for item in TOKENS]
GET_TOKENS = [("get_item", item) for item in TOKENS]


def test_pam_start_sets_only_service_user_and_conversation(library):
    with library.open("", user="alice", delays=True) as application:
        values = {item: application.call("get_item", item).value for item in Item if item not in TOKENS}
    assert {item: value for item, value in values.items() if value} == {
        Item.SERVICE: "svc", Item.USER: "alice", Item.CONV: True, Item.XAUTHDATA: [None, None]}


def test_a_text_item_is_copied_replaced_and_unset(library):
    with library.open("") as application:
        for item in TEXT_ITEMS:
            for value in "first", "", "caf\u00e9 \n" * 1000, None:
                assert application.run(("set_item", item, value), ("set_item_to_itself", item)) == [OK, OK]
                assert application.call("get_item", item) == (OK, value)


def test_application_and_modules_see_the_same_items(library):
    report = library.in_module(("get_item", Item.RUSER), ("set_item", Item.USER, "mapped"), items={"ruser": "bob"})
    assert report.module_replies[0] == (OK, "bob")
    assert report.items["user"] == "mapped"


def test_x_authority_data_is_copied(library):
    report = library.run("", ("set_xauth", "MIT", "cookie"), ("set_item_to_itself", Item.XAUTHDATA),
                         ("get_item", Item.XAUTHDATA))
    assert report.replies("get_item") == [(OK, ["MIT", "cookie"])]


@pytest.mark.parametrize("item", [-1, 0, 14])
def test_an_unknown_item_is_bad(library, item):
    report = library.in_module(("get_item", item), ("set_item", item, "x"))
    assert report.module_replies == [(Status.BAD_ITEM, None)] * 2


def test_null_pointers_are_refused(library):
    with library.open("") as application:
        steps = [("set_item", Item.CONV, None), ("get_item_into_null", Item.USER)]
        assert application.run(*steps) == [Status.PERM_DENIED] * 2


@pytest.mark.differs("null-item")
@pytest.mark.parametrize("item", [Item.SERVICE, Item.XAUTHDATA])
def test_an_item_that_cannot_be_unset(library, item):
    with library.open("") as application:
        assert application.run(("set_item", item, None)) == [Status.BAD_ITEM]


def test_the_application_cannot_touch_the_tokens(library):
    with library.open(f"auth required {probe('', *SET_TOKENS, result=Status.INCOMPLETE)}") as application:
        application.run("authenticate")
        assert [application.call(*step) for step in GET_TOKENS + SET_TOKENS] == [(Status.BAD_ITEM, None)] * 4


def test_tokens_pass_from_module_to_module_and_across_a_suspension(library):
    stack = [f"auth required {probe('a', *SET_TOKENS)}",
             f"auth required {probe('b', *GET_TOKENS, result=[Status.INCOMPLETE, OK])}"]
    assert library.run(stack, "authenticate", "authenticate").module_replies[2:] == [(OK, "secret")] * 4


def test_tokens_pass_from_the_first_pass_to_the_second(library):
    stack = [f"password required {probe('a', *SET_TOKENS, only='prelim')}",
             f"password required {probe('b', *GET_TOKENS, only='update')}"]
    assert library.run(stack, "chauthtok").module_replies[2:] == [(OK, "secret")] * 2


@pytest.mark.parametrize("operation", OPERATIONS[1:-1])
def test_a_token_from_another_operation_stays_until_one_that_asks_for_passwords(library, operation):
    stack = every_type(f"required {probe('', *GET_TOKENS, *SET_TOKENS)}")
    for later, seen in [("open_session", "secret"), ("authenticate", None), ("chauthtok", None)]:
        assert library.run(stack, operation, later).module_replies[4:6] == [(OK, seen)] * 2


@pytest.mark.parametrize("operation", ["authenticate", "chauthtok"])
def test_tokens_are_reset_before_returning_to_the_application(library, operation):
    stack = every_type(f"required {probe('', *GET_TOKENS, *SET_TOKENS)}")
    assert library.run(stack, operation, "acct_mgmt").module_replies[-4:-2] == [(OK, None)] * 2


def writable_memory(pid):
    with open(f"/proc/{pid}/maps") as maps, open(f"/proc/{pid}/mem", "rb", buffering=0) as memory:
        for start, end in re.findall(r"^(\w+)-(\w+) rw", maps.read(), re.MULTILINE):
            memory.seek(int(start, 16))
            yield memory.read(int(end, 16) - int(start, 16))


@pytest.mark.skipif(is_sanitized(), reason="AddressSanitizer's shadow memory is too large to search")
@pytest.mark.parametrize("last_result, is_in_memory", [(Status.INCOMPLETE, True), (OK, False)])
def test_tokens_are_overwritten_not_just_freed(library, last_result, is_in_memory):
    stack = f"auth required {probe('a', 'get_authtok_unreported', result=last_result)}"
    with library.open(stack) as application:
        application.run(("answer_by_repeating", "s3", 100), "authenticate")
        assert any(b"s3" * 20 in block for block in writable_memory(application.pid)) == is_in_memory
