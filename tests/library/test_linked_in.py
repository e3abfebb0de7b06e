"""Modules that are linked into the library, beside those that it loads."""

import pytest

from support.constants import Status
from support.driver import probe
from support.implementations import BUILD, Implementation
from support.pam import UnsandboxedPam


@pytest.fixture
def linked_in(tmp_path):
    return UnsandboxedPam(Implementation("linked-in", BUILD / "linked-in"), tmp_path)


def test_both_kinds_run_in_one_stack(linked_in):
    stack = ["auth required pam_echo.so hello %u", "auth required " + probe("loaded"), "auth required pam_guide.so"]
    with linked_in.open(stack) as driver:
        assert driver.run("authenticate") == [Status.CRED_EXPIRED]
        with open(f"/proc/{driver.pid}/maps") as maps:
            mapped = maps.read()
    assert driver.report.infos == ["hello root"]
    assert driver.report.called == ["loaded"]
    assert "pam_probe.so" in mapped and "pam_echo.so" not in mapped


def test_a_null_entry_is_an_unknown_module(linked_in):
    assert linked_in.run("account required pam_guide.so", "acct_mgmt").status == Status.MODULE_UNKNOWN


def test_it_logs_under_its_own_name(linked_in):
    assert linked_in.run("auth optional pam_warn.so").log_text.startswith("pam_warn(svc:auth): ")


def test_an_absolute_path_means_that_file(linked_in, tmp_path):
    assert linked_in.run(f"auth required {tmp_path}/pam_guide.so").status == Status.MODULE_UNKNOWN
