"""Random policies, operations and module results give the same calls, results and audit records on both libraries.

GATEHOUSE_RANDOM_STACKS sets how many, and GATEHOUSE_RANDOM_SEED the first seed.
"""

import os
import subprocess
import tempfile
from pathlib import Path

import pytest

from support.constants import OPERATIONS, Status
from support.implementations import GATEHOUSE, LINUX_PAM, built, is_sanitized

COUNT = int(os.environ.get("GATEHOUSE_RANDOM_STACKS", 2_500 if is_sanitized() else 10_000))
FIRST_SEED = int(os.environ.get("GATEHOUSE_RANDOM_SEED", 1))
BATCH = 2_500


@pytest.fixture
def directory():
    with tempfile.TemporaryDirectory(dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None) as name:
        yield Path(name)


def transcripts(implementation, directory, first, count):
    program = built("tests/random_stacks")
    output = subprocess.run([program, directory, program.parent, str(first), str(count)], stdout=subprocess.PIPE,
                            env=implementation.environment(), check=True).stdout
    lines = output.decode("latin-1").removesuffix("\n").split("\n")
    assert len(lines) == count
    return lines


def explain(directory, expected, actual):
    seed = int(expected.split()[0])
    for path in directory.iterdir():
        path.unlink()
    transcripts(LINUX_PAM, directory, seed, 1)
    files = [f"--- {path.name}\n{path.read_text('latin-1')}" for path in sorted(directory.iterdir())]
    runs = [f"--- {name}\n" + line.replace(" ; ", "\n") for name, line in (("Linux-PAM", expected), ("ours", actual))]
    return "\n".join([f"seed {seed} differs", *files, *runs])


@pytest.mark.parametrize("first", range(FIRST_SEED, FIRST_SEED + COUNT, BATCH))
def test_both_libraries_agree(directory, first):
    count = min(BATCH, FIRST_SEED + COUNT - first)
    runs = [transcripts(implementation, directory, first, count) for implementation in (LINUX_PAM, GATEHOUSE)]
    for expected, actual in zip(*runs):
        if expected != actual:
            pytest.fail(explain(directory, expected, actual), pytrace=False)


def test_the_generator_reaches_every_operation_and_result(directory):
    calls = " ; ".join(transcripts(LINUX_PAM, directory, 1, 1000)).split(" ; ")
    outcomes = {(call.split(":")[0], int(call.split(" => ")[1].split()[0])) for call in calls if " start " not in call}
    assert {status for _, status in outcomes} == set(Status)
    for status in Status.SUCCESS, Status.AUTH_ERR, Status.MODULE_UNKNOWN, Status.INCOMPLETE:
        assert {(operation, status) for operation in OPERATIONS} <= outcomes
