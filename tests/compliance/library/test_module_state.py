"""A module that no handle is using starts as if it had just been loaded."""

import subprocess
from pathlib import Path

import pytest

from support.constants import Item, Status
from support.implementations import ROOT, SYSTEM_LIBRARIES

SOURCE = Path(__file__).parent / "sources/stateful.c"
FRESH, USED = Status.SUCCESS, Status.MAXTRIES


def build(path, *options):
    subprocess.run(["cc", "-shared", "-fPIC", f"-I{ROOT}/include", SOURCE, "-o", path, *options], check=True)
    return path


def transaction(library, driver, service="svc"):
    started, *results, _ = driver.run(library.start_step(service, "root"), "authenticate", "authenticate", ("end", 0))
    assert started == Status.SUCCESS
    return results


@pytest.mark.parametrize("place", ["IN_GLOBAL", "ON_HEAP", "IN_THREAD"])
def test_state_lasts_for_one_transaction(library, tmp_path, place):
    library.write_policy("svc", f"auth required {build(tmp_path / 'pam_count.so', f'-D{place}')}")
    with library.driver() as driver:
        assert [transaction(library, driver) for _ in range(3)] == [[FRESH, USED]] * 3


def test_so_does_that_of_a_library_which_two_modules_share(library, tmp_path):
    shared = build(tmp_path / "libcount.so", "-DLIBRARY")
    for name in "ab":
        library.write_policy(name, f"auth required {build(tmp_path / f'pam_{name}.so', '-DIN_LIBRARY', shared)}")
    with library.driver() as driver:
        driver.run(library.start_step("b", "root"), ("end", 0))
        assert [transaction(library, driver, name) for name in "aabab"] == [[FRESH, USED]] * 5


def test_state_stays_while_another_handle_has_the_module(library, tmp_path):
    with library.open(f"auth required {build(tmp_path / 'pam_count.so')}") as driver:
        assert driver.run("authenticate", ("select", 1)) == [FRESH, 0]
        assert transaction(library, driver) == [USED, USED]
        assert driver.run(("select", 0), "authenticate", ("end", 0)) == [0, USED, 0]
        assert transaction(library, driver) == [FRESH, USED]


@pytest.mark.only_ours
def test_a_handle_keeps_a_module_that_ran_before_its_service_changed(library, tmp_path):
    library.write_policy("second", "auth required pam_permit.so")
    with library.open(f"auth required {build(tmp_path / 'pam_count.so')}") as driver:
        driver.run("authenticate", ("set_item", Item.SERVICE, "second"), ("select", 1))
        assert transaction(library, driver) == [USED, USED]


def test_pam_issue_shows_its_banner_each_time(library, tmp_path):
    (tmp_path / "issue").write_text("Welcome\n")
    modules = SYSTEM_LIBRARIES / "security"
    library.write_policy("svc", [f"auth optional {modules}/pam_issue.so issue={tmp_path}/issue",
                                 f"auth required {modules}/pam_permit.so"])
    with library.driver() as driver:
        for _ in range(3):
            driver.run(library.start_step("svc", None), ("answer", "root"), "authenticate", ("end", 0))
    assert ["Welcome" in prompt for prompt in driver.report.prompts] == [True] * 3


@pytest.mark.only_ours  # Linux-PAM's application crashes.
def test_a_module_that_left_a_signal_handler_is_made_fresh_where_it_is(library, tmp_path):
    library.write_policy("svc", f"auth required {build(tmp_path / 'pam_count.so', '-DLEAVES_HANDLER')}")
    with library.driver() as driver:
        for _ in range(3):
            assert transaction(library, driver) == [FRESH, USED]
            driver.shell("kill -USR2 $PPID")


@pytest.mark.only_ours
def test_a_module_that_left_a_thread_keeps_its_state_and_the_log_says_so(library, tmp_path):
    library.write_policy("svc", f"auth required {build(tmp_path / 'pam_count.so', '-DLEAVES_THREAD')}")
    library.write_policy("counting", f"auth required {build(tmp_path / 'pam_key.so', '-DLEAVES_DESTRUCTOR')}")
    with library.driver() as driver:
        assert [transaction(library, driver) for _ in range(3)] == [[FRESH, USED], [USED, USED], [USED, USED]]
        assert [transaction(library, driver, "counting") for _ in range(3)] == [[FRESH, USED]] * 3
    assert driver.report.log_text.count("keeps its state") == 1
