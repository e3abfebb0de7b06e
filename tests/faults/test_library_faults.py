"""Each fault in turn, across the library."""

import dataclasses

import pytest

from support.constants import OPERATIONS, Status
from support.driver import every_type
from support.faults import Scenario, needs_injector
from support.implementations import BUILD, built

pytestmark = needs_injector

# Any file or module that is taken as absent would open a way in.
REFUSING = Scenario(
    stack="auth substack part\nauth optional pam_echo.so [a b]\n-auth optional pam_absent.so\n@include last",
    files={"/etc/pam.d/part": "auth [module_unknown=ignore default=die] pam_deny.so\n",
           "/etc/pam.d/last": "auth optional pam_permit.so\n",
           "/etc/pam.d/other": "auth required pam_permit.so\n",
           "/usr/lib/pam.d/svc": "auth required pam_permit.so\n", "/usr/lib/pam.d/part": ""},
    result=Status.AUTH_ERR, recovers=True)

# A scenario that sleeps first meets files old enough for their timestamps to be trusted.
SCENARIOS = {
    "cached": REFUSING,
    "read-again": dataclasses.replace(REFUSING, touch="/etc/pam.d/part"),
    "first-in-the-process": dataclasses.replace(REFUSING, warm_up="nothing"),
    "long-cached-in-many-files": Scenario(
        "".join(f"auth include part{number}\n" for number in range(7)), Status.AUTH_ERR, recovers=True,
        files={f"/etc/pam.d/part{number}": "auth optional pam_permit.so\n" for number in range(6)}
        | {"/etc/pam.d/part6": "auth required pam_deny.so\n"}, setup="sleep 3.1"),
    "malformed": Scenario("auth sufficient pam_permit.so\nauth requried x", Status.PERM_DENIED, recovers=True,
                          touch="/etc/pam.d/svc"),
    "every-operation": Scenario(every_type("required pam_permit.so"), Status.SUCCESS, OPERATIONS, user="",
                                answers=["alice"], items={"tty": "tty1", "rhost": "127.0.0.1"}, recovers=True),
    "every-function": Scenario(f"password required {BUILD}/tests/pam_exercise.so", Status.SUCCESS, ["chauthtok"],
                               user="", answers=["alice", "old", "new", "new", "reply"], items={"tty": "tty1"},
                               setup="sleep 3.1"),
}


@pytest.mark.parametrize("name", SCENARIOS)
def test_no_fault_does_harm(pam, name):
    SCENARIOS[name].check(pam)


def test_a_library_that_was_loaded_with_no_memory_reports_it(pam):
    run = pam.sandbox.run([built("tests/starved_host")], env=pam.implementation.environment(), check=True)
    assert [int(result) for result in run.stdout.split()] == [Status.BUF_ERR] * 1000


@pytest.mark.parametrize("flaw, kind, problem", [
    ("crash", "allocation", "crashed with SIGSEGV"), ("grant", "allocation", "granted"),
    ("grant", "system_call", "granted"), ("grant", "descriptors", "granted"), ("grant", "conversation", "granted"),
    ("no-free", "exhaustion", "memory leaked"), ("no-free", "cancellation", "memory leaked"),
    ("no-close", "interruption", "a descriptor leaked"),
])
def test_the_injector_finds_a_planted_flaw(pam, flaw, kind, problem):
    scenario = Scenario(f"auth required {BUILD}/tests/pam_exercise.so {flaw}", Status.AUTH_ERR, answers=["reply"])
    scenario.install(pam)
    assert problem in {found["problem"] for found in scenario.sweep(pam, kind)["problems"]}
