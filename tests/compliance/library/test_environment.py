"""The PAM environment, and libpam_misc's functions for it."""

import pytest

from support.constants import Status

OK = Status.SUCCESS


def test_it_starts_empty_whatever_the_process_has(library):
    report = library.run("", "getenvlist", ("getenv", "PATH"), process_env={"COLOUR": "teal"})
    assert report.replies("getenvlist", "getenv") == [(OK, []), (OK, None)]


def test_variables_are_added_replaced_in_place_and_deleted(library):
    entries = ["A=1", "B=2", "C=x=y z", "A=", "B", "B=3"]
    report = library.run("", *[("putenv", entry) for entry in entries], "getenvlist")
    assert report.replies("putenv") == [(OK, None)] * 6
    assert report.replies("getenvlist")[0].value == ["A=", "C=x=y z", "B=3"]


def test_only_the_whole_name_is_found(library):
    names = ["NAME", "NAM", "NAMES", "name", "NAME=", "", None]
    report = library.run("", *[("getenv", name) for name in names], env={"NAME": "value"})
    assert [reply.value for reply in report.replies("getenv")] == ["value"] + [None] * 6


@pytest.mark.parametrize("entry, status", [
    (None, Status.PERM_DENIED), ("", Status.BAD_ITEM), ("=value", Status.BAD_ITEM), ("ABSENT", Status.BAD_ITEM)])
def test_a_bad_entry_changes_nothing(library, entry, status):
    report = library.run("", ("putenv", entry))
    assert (report.replies("putenv")[0].status, report.env) == (status, {})


def test_modules_and_application_share_it(library):
    report = library.in_module(("getenv", "A"), ("putenv", "B=2"), "getenvlist", env={"A": "1"})
    assert [reply.value for reply in report.module_replies] == ["1", None, ["A=1", "B=2"]]
    assert report.env == {"A": "1", "B": "2"}


def test_many_variables_keep_their_order(library):
    variables = {f"V{number}": str(number) for number in reversed(range(300))}
    assert list(library.run("", env=variables).env.items()) == list(variables.items())


def test_the_list_is_a_copy_that_the_caller_frees(library):
    report = library.run("", "getenvlist", "misc_drop_env", env={"A": "1"})
    assert (report.replies("misc_drop_env"), report.env) == ([(OK, None)], {"A": "1"})


def test_pam_misc_setenv_can_leave_a_variable_alone(library):
    report = library.run("", ("misc_setenv", "A", "1", 1), ("misc_setenv", "A", "2", 1), ("misc_setenv", "B", "1", 0),
                         ("misc_setenv", "B", "2", 0), ("misc_setenv", "", "x", 0))
    assert [reply.status for reply in report.replies("misc_setenv")] == [
        OK, Status.PERM_DENIED, OK, OK, Status.BAD_ITEM]
    assert report.env == {"A": "1", "B": "2"}


def test_pam_misc_paste_env_stops_at_the_first_error(library):
    report = library.run("", ("misc_paste_env", "A=1", "B=2"), ("misc_paste_env", "C=3", "ABSENT", "D=4"))
    assert [reply.status for reply in report.replies("misc_paste_env")] == [OK, Status.BAD_ITEM]
    assert report.env == {"A": "1", "B": "2", "C": "3"}


@pytest.mark.differs("copy-env")
def test_pam_misc_copy_env(library):
    assert library.run("", "misc_copy_env", env={"A": "1"}).replies("misc_copy_env") == [(OK, ["A=1"])]
