"""Separate handles in many threads at once."""

import subprocess

import pytest

from compliance.library.test_module_state import build
from support.implementations import built


def right_transactions(library, threads, rounds):
    run = subprocess.run([built("tests/pam_threads"), library.directory, str(threads), str(rounds)], text=True,
                         capture_output=True, env=library.implementation.environment())
    assert run.returncode == 0, run.stderr
    return int(run.stdout.split()[0])


def test_each_thread_gets_its_own_results(library):
    library.write_policy("svc", [f"auth requisite {built('tests/pam_relay.so')}", "auth required pam_permit.so"])
    assert right_transactions(library, threads=16, rounds=20) == 16 * 20


@pytest.mark.differs("modules-stay-mapped")
def test_a_thread_may_exit_after_a_module_left_it_a_destructor(library):
    modules = [built("tests/pam_relay.so"), built("tests/pam_thread_key.so")]
    library.write_policy("svc", [f"auth required {module}" for module in modules])
    assert right_transactions(library, threads=1, rounds=1) == 1


def test_a_module_is_loaded_anew_among_threads(library, tmp_path):
    module = build(tmp_path / "pam_count.so", "-DON_HEAP")
    library.write_policy("svc", [f"auth requisite {built('tests/pam_relay.so')}", f"auth optional {module}"])
    assert right_transactions(library, threads=3, rounds=200) == 3 * 200
