"""A child can run a transaction, whatever the library was doing in another thread when it was forked."""

import subprocess

import pytest

from support.implementations import built

pytestmark = pytest.mark.only_ours


@pytest.mark.parametrize("modules", [["pam_slow_start", "pam_relay"], ["pam_relay"]], ids=["loading", "logging"])
def test_a_fork_waits_for_a_thread_that_is(library, modules):
    library.write_policy("svc", [f"auth required {built(f'tests/{name}.so')}" for name in modules])
    run = subprocess.run([built("tests/pam_threads"), library.directory, "1", "1", "signalled"], text=True,
                         capture_output=True, env=library.implementation.environment())
    assert (run.returncode, run.stdout) == (0, "1 1\n"), run.stderr
