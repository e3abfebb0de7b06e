"""pam_fail_delay and the PAM_FAIL_DELAY callback."""

import re
import shutil

import pytest

from support.constants import OPERATIONS, Status
from support.driver import every_type, probe
from support.implementations import is_sanitized

SECOND = 1_000_000
FAILED = Status.AUTH_ERR


def delays(report):
    return [event["microseconds"] for event in report.of_kind("delay")]


def asking(microseconds, result=FAILED):
    return every_type(f"required {probe('', ('fail_delay', microseconds), result=result)}")


def test_the_longest_request_counts(library):
    report = library.run(asking(1000) + asking(100 * SECOND) + asking(10), ("fail_delay", SECOND), "authenticate")
    assert 50 * SECOND <= delays(report)[0] <= 150 * SECOND


def test_the_application_may_ask_too(library):
    assert 50 * SECOND <= delays(library.run(asking(0), ("fail_delay", 100 * SECOND), "authenticate"))[0]


@pytest.mark.parametrize("result", [Status.SUCCESS, FAILED])
def test_the_callback_gets_the_result_and_the_applications_data(library, result):
    events = library.run(asking(SECOND, result)).of_kind("delay")
    assert [(event["status"], event["own_data"]) for event in events] == [(result, True)]


def test_only_authenticate_and_chauthtok_are_delayed(library):
    delayed = [operation for operation in OPERATIONS if delays(library.run(asking(SECOND), operation))]
    assert delayed == ["authenticate", "chauthtok"]


def test_with_no_request_there_is_no_delay(library):
    assert delays(library.run(f"auth required {probe(result=FAILED)}")) == [0]


def test_a_suspended_stack_is_delayed_when_it_ends(library):
    stack = [asking(SECOND, Status.SUCCESS), f"auth required {probe('b', result=[Status.INCOMPLETE, FAILED])}"]
    [event] = library.run(stack, "authenticate", "authenticate").of_kind("delay")
    assert event["status"] == FAILED and event["microseconds"] >= SECOND / 2


@pytest.mark.differs("delay-reset")
def test_the_request_is_forgotten_on_return(library):
    report = library.run(f"auth required {probe(result=FAILED)}", ("fail_delay", SECOND), *["authenticate"] * 2)
    assert delays(report)[1] == 0


@pytest.mark.differs("delay-spread")
def test_the_delay_is_spread_by_a_quarter_and_new_each_time(library):
    spread = delays(library.run(asking(SECOND), *["authenticate"] * 200))
    assert 0.75 * SECOND <= min(spread) < 0.9 * SECOND and 1.1 * SECOND < max(spread) <= 1.25 * SECOND
    assert len(set(spread)) > 190


@pytest.mark.skipif(is_sanitized(), reason="LeakSanitizer cannot run under strace")
@pytest.mark.parametrize("result, sleeps", [(FAILED, True), (Status.SUCCESS, False)])
def test_without_a_callback_the_library_sleeps_after_a_failure(library, result, sleeps):
    trace = [shutil.which("strace"), "-e", "trace=?select,pselect6,?nanosleep,clock_nanosleep"]
    report = library.run(asking(20_000, result), delays=True, wrapper=trace)
    found = re.findall(r"\{tv_sec=0, tv_(n|u)sec=(\d+)\}", report.stderr)[:1]
    slept = [int(amount) / (1000 if unit == "n" else 1) for unit, amount in found]
    assert [10_000 <= microseconds <= 30_000 for microseconds in slept] == [True] * sleeps
