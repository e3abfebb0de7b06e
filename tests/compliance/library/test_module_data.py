"""pam_set_data and pam_get_data."""

import pytest

from support.constants import Flag, Status
from support.driver import probe

OK = Status.SUCCESS


def cleanups(report):
    return [(event["value"], event["status"]) for event in report.of_kind("cleanup")]


def test_data_reaches_other_modules_and_later_operations(library):
    stack = [f"auth required {probe('a', ('set_data', 'key', 'value'))}",
             f"session required {probe('b', ('get_data', 'key'), ('get_data', 'KEY'), module='pam_probe_partial')}"]
    report = library.run(stack, "authenticate", "open_session")
    assert report.module_replies[1:] == [(OK, "value"), (Status.NO_MODULE_DATA, None)]


def test_replacing_cleans_the_old_value_up(library):
    report = library.in_module(("set_data", "key", "old"), ("set_data", "key", "new"), ("get_data", "key"))
    assert report.module_replies[2] == (OK, "new")
    assert cleanups(report) == [("old", Flag.DATA_REPLACE), ("new", OK)]


@pytest.mark.parametrize("status", [OK, Status.AUTH_ERR, Status.AUTH_ERR | Flag.DATA_SILENT])
def test_pam_end_cleans_up_newest_first_with_its_status(library, status):
    steps = [("set_data", "a", "1"), ("set_data", "b", "2"), ("set_data", "a", "3"), ("set_data_without_cleanup", "c")]
    report = library.run(f"auth required {probe('', *steps)}", "authenticate", ("end", status))
    assert cleanups(report)[1:] == [("2", status), ("3", status)]
    assert report.replies("end") == [(OK, None)]


def test_a_null_value_is_found(library):
    assert library.in_module(("set_data", "key", None), ("get_data", "key")).module_replies == [(OK, None)] * 2


def test_a_null_name_is_an_error(library):
    report = library.in_module(("set_data", None, "value"), ("get_data", None))
    assert report.module_replies == [(Status.SYSTEM_ERR, None)] * 2


def test_the_application_cannot_touch_it(library):
    report = library.run(f"auth required {probe('', ('set_data', 'key', 'value'))}", "authenticate",
                         ("get_data", "key"), ("set_data", "key", "forged"))
    assert report.replies("get_data", "set_data") == [(Status.SYSTEM_ERR, None)] * 2
