"""The six operations: flags, replays, the two passes of chauthtok, and resuming."""

import pytest

from support.constants import OPERATIONS, TYPE_OF_OPERATION, Flag, Item, Status
from support.driver import every_type, probe
from support.stacks import rules

DENIED, OK = Status.PERM_DENIED, Status.SUCCESS
REPLAYS = [("authenticate", "setcred"), ("open_session", "close_session")]


@pytest.mark.parametrize("operation, flags", [
    ("authenticate", 0), ("authenticate", Flag.SILENT | Flag.DISALLOW_NULL_AUTHTOK),
    ("acct_mgmt", Flag.SILENT | Flag.DISALLOW_NULL_AUTHTOK), ("open_session", Flag.SILENT),
    ("close_session", Flag.SILENT), ("setcred", Flag.ESTABLISH_CRED), ("setcred", Flag.DELETE_CRED | Flag.SILENT),
    ("setcred", Flag.REINITIALIZE_CRED), ("setcred", Flag.REFRESH_CRED), ("setcred", Flag.SILENT),
])
def test_flags_reach_the_module(library, operation, flags):
    assert library.run(every_type(f"required {probe()}"), (operation, flags)).calls[0].flags == flags


def test_setcred_with_no_flag_establishes(library):
    assert library.run(f"auth required {probe()}", "setcred").calls[0].flags == Flag.ESTABLISH_CRED


def test_operations_may_come_in_any_order(library):
    assert library.run(every_type(f"required {probe()}"), *reversed(OPERATIONS)).statuses == [OK] * 6


@pytest.mark.parametrize("operation", OPERATIONS)
def test_every_error_reaches_the_application(library, operation):
    errors = [status for status in Status if status not in (OK, Status.IGNORE, Status.INCOMPLETE)]
    assert library.run(every_type(f"required {probe(result=errors)}"), *[operation] * len(errors)).statuses == errors


@pytest.mark.parametrize("first, replay", REPLAYS)
@pytest.mark.parametrize("stack, called, status", [
    ("[success=1 default=ignore] success/ignore; requisite auth_err; required success", "ac", OK),
    ("[success=1 default=ignore] success/cred_err; requisite auth_err; required success", "ac", OK),
    ("sufficient auth_err/success; required success/cred_err", "ab", Status.CRED_ERR),
    ("sufficient success/cred_expired; required success", "a", Status.CRED_EXPIRED),
    ("optional success/cred_unavail; required success/cred_err", "ab", Status.CRED_UNAVAIL),
    ("required ignore/cred_err; required success", "ab", OK),
    ("required success/ignore; required success", "ab", OK),
    ("required success/ignore", "a", DENIED),
    ("required auth_err/success; required success", "ab", DENIED),
    ("sufficient success/ignore; requisite cred_err; required success", "ab", Status.CRED_ERR),
])
def test_a_replay_takes_each_action_from_the_earlier_result(library, first, replay, stack, called, status):
    report = library.run(rules(stack, TYPE_OF_OPERATION[first]), first, replay)
    assert "".join(call.id for call in report.calls if call.entry == replay) == called
    assert report.statuses[1] == status


@pytest.mark.parametrize("first, replay", REPLAYS)
def test_with_nothing_to_replay_the_fresh_result_steers(library, first, replay):
    stack = rules("[success=1 default=ignore] success/ignore; requisite cred_err; required success",
                  TYPE_OF_OPERATION[first])
    assert library.run(stack, replay).status == Status.CRED_ERR
    assert library.run(stack, first, ("set_item", Item.SERVICE, "svc"), replay).status == Status.CRED_ERR


def test_the_latest_result_is_the_one_replayed(library):
    stack = [f"auth sufficient {probe('a', authenticate=[OK, Status.AUTH_ERR])}", f"auth required {probe('b')}"]
    report = library.run(stack, "authenticate", "setcred", "authenticate", "setcred")
    assert "".join(report.called) == "a" "a" "ab" "ab"


@pytest.mark.differs("invalid-result-on-replay")
@pytest.mark.parametrize("results", ["success/1000", "-1/success"])
def test_a_number_that_is_no_result_fails_a_replay_too(library, results):
    assert library.run(rules(f"required {results}"), "authenticate", "setcred").statuses[1] == DENIED


@pytest.mark.parametrize("rule", ["optional auth_err/1000", "[success=1] success/1000; required auth_err"])
def test_but_not_where_the_earlier_result_passes_over_it(library, rule):
    assert library.run(rules(f"{rule}; required success"), "authenticate", "setcred").statuses == [OK, OK]


def test_chauthtok_makes_two_passes(library):
    flags = Flag.SILENT | Flag.CHANGE_EXPIRED_AUTHTOK
    report = library.run(rules("required success; required success", "password"), ("chauthtok", flags))
    assert [(call.id, call.flags) for call in report.calls] == [
        (name, flags | step) for step in (Flag.PRELIM_CHECK, Flag.UPDATE_AUTHTOK) for name in "ab"]


@pytest.mark.parametrize("status", [Status.TRY_AGAIN, Status.AUTHTOK_LOCK_BUSY])
def test_the_second_pass_needs_the_first_to_succeed(library, status):
    report = library.run(f"password required {probe(prelim=status)}", "chauthtok")
    assert (report.status, len(report.calls)) == (status, 1)


def test_the_passes_are_evaluated_independently(library):
    stack = [f"password sufficient {probe('a', update=Status.AUTHTOK_ERR)}", f"password required {probe('b')}"]
    report = library.run(stack, "chauthtok")
    assert (report.status, report.called) == (OK, ["a", "a", "b"])


@pytest.mark.parametrize("flag", [Flag.PRELIM_CHECK, Flag.UPDATE_AUTHTOK])
def test_the_application_cannot_choose_a_pass(library, flag):
    report = library.run(f"password required {probe()}", ("chauthtok", flag))
    assert (report.status, report.calls) == (Status.SYSTEM_ERR, [])


@pytest.mark.parametrize("operation", OPERATIONS[:-1])
def test_incomplete_suspends_and_the_same_call_resumes(library, operation):
    kind, another = TYPE_OF_OPERATION[operation], "chauthtok"
    stack = [f"{kind} required {probe('a', result=Status.MAXTRIES)}",
             f"{kind} optional {probe('b', result=[Status.INCOMPLETE, OK])}", f"{kind} required {probe('c')}"]
    report = library.run(stack, operation, another, operation, operation)
    assert report.statuses == [Status.INCOMPLETE, Status.ABORT, Status.MAXTRIES, Status.MAXTRIES]
    assert "".join(report.called) == "ab" "bc" "abc"


@pytest.mark.parametrize("entry, calls", [("prelim", "ab" "b" "ab"), ("update", "ab" "ab" "b")])
def test_chauthtok_resumes_in_its_pass(library, entry, calls):
    stack = [f"password required {probe('a')}", f"password required {probe('b', **{entry: [Status.INCOMPLETE, OK]})}"]
    report = library.run(stack, "chauthtok", "chauthtok")
    assert (report.statuses, "".join(report.called)) == ([Status.INCOMPLETE, OK], calls)


def test_a_substack_is_resumed_inside(library):
    part = library.write_policy("part", [f"auth sufficient {probe('x', result=[Status.INCOMPLETE, OK])}",
                                         f"auth required {probe('y')}"])
    report = library.run([f"auth substack {part}", f"auth required {probe('b')}"], "authenticate", "authenticate")
    assert (report.statuses, report.called) == ([Status.INCOMPLETE, OK], ["x", "x", "b"])


def test_a_module_cannot_call_the_applications_functions(library):
    report = library.in_module(*OPERATIONS, "end")
    assert [reply.status for reply in report.module_replies] == [Status.SYSTEM_ERR] * 7
    assert (report.status, len(report.calls)) == (OK, 1)


def test_a_null_handle_is_an_error(library):
    steps = [*OPERATIONS, "end", ("get_item", Item.USER), ("set_item", Item.USER, "a"), ("fail_delay", 1), "get_user",
             ("set_data", "a", "b"), ("get_data", "a")]
    with library.driver() as application:
        assert application.run(*steps) == [Status.SYSTEM_ERR] * len(steps)
        assert application.call("putenv", "A=1").status == Status.ABORT
        assert application.call("getenv", "A").value is None
        assert application.call("getenvlist").value is None


def test_pam_start_needs_a_service_and_a_conversation(library):
    with library.driver() as application:
        steps = [("start", None, "root", library.directory), ("start_without_conversation", "svc", "root")]
        assert application.run(*steps) == [Status.SYSTEM_ERR] * 2


def test_handles_share_nothing(library):
    stack = f"auth required {probe('', ('get_data', 'key'), ('set_data', 'key', 'value'))}"
    with library.open(stack, user="alice", env={"A": "1"}) as application:
        application.run("authenticate", ("select", 1), library.start_step("svc", "bob"), "authenticate")
        assert application.call("getenvlist").value == []
        application.run(("select", 0))
        assert application.call("get_item", Item.USER).value == "alice"
    assert [reply.status for reply in application.report.module_replies] == [Status.NO_MODULE_DATA, OK] * 2
