"""Each fault in turn, across every module that is built."""

import pytest

from sandbox import built_modules, unavailable_reason
from sandbox.cgroups import CgroupSandbox, cgroups_unavailable_reason
from support.constants import OPERATIONS, TYPE_OF_OPERATION
from support.fault_scenarios import SCENARIOS
from support.faults import ANY_RESULT, Scenario, needs_injector
from support.pam import SandboxedPam

pytestmark = needs_injector


def scenarios_for(module):
    """A module with no scenario of its own gets each operation, with no arguments."""
    own = {name: each for name, each in SCENARIOS.items() if name.partition("-")[0] == module.removeprefix("pam_")}
    return own or {f"{module}-{operation}": Scenario(f"{TYPE_OF_OPERATION[operation]} required {module}.so", ANY_RESULT,
                                                     [operation], answers=["wrong"] * 3) for operation in OPERATIONS}


CASES = {name: scenario for module in built_modules() for name, scenario in scenarios_for(module).items()}


@pytest.mark.parametrize("name", [name for name in CASES if not CASES[name].needs_cgroups])
def test_no_fault_does_harm(pam, name):
    CASES[name].check(pam)


@pytest.mark.parametrize("name", [name for name in CASES if CASES[name].needs_cgroups])
def test_no_fault_does_harm_with_control_groups(implementation, name):
    if reason := unavailable_reason() or cgroups_unavailable_reason():
        pytest.skip(reason)
    with CgroupSandbox(library="system") as sandbox:
        CASES[name].check(SandboxedPam(implementation, sandbox))
