"""A service is kept between transactions, and every change on disk counts from the next pam_start."""

import mmap
import os
import shutil
import time

import pytest

from support.constants import Status
from support.driver import probe
from support.implementations import built
from support.tracing import TRACED

pytestmark = pytest.mark.only_ours

PERMIT = "auth required pam_permit.so"
DENY = "auth required pam_deny.so  "


def authenticate(pam, driver, service="svc"):
    """One whole transaction in the running application."""
    started, result, _ = driver.run(pam.start_step(service, "root"), "authenticate", ("end", 0))
    assert started == Status.SUCCESS
    return result


def install_module(path, result):
    shutil.copy(built(f"tests/guide_PAM_{result}.so"), path.with_suffix(".new"))
    path.with_suffix(".new").rename(path)


def test_an_edit_that_leaves_size_and_timestamps_alone_counts(library):
    path = library.write_policy("svc", PERMIT)
    # Only the first write through a mapping moves the timestamps, as only the first in a clock tick does.
    with open(path, "r+b") as file, mmap.mmap(file.fileno(), 0) as mapped, library.driver() as driver:
        for rule, expected in [(PERMIT, Status.SUCCESS), (DENY, Status.AUTH_ERR)] * 3:
            mapped[:len(rule)] = rule.encode()
            assert authenticate(library, driver) == expected


def test_an_edit_of_an_old_file_counts_though_its_time_is_set_back(library):
    path = library.write_policy("svc", PERMIT)
    before = os.stat(path)
    time.sleep(3.1)
    with library.driver() as driver:
        assert [authenticate(library, driver) for _ in range(2)] == [Status.SUCCESS] * 2
        library.write_policy("svc", DENY)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
        assert authenticate(library, driver) == Status.AUTH_ERR


@pytest.mark.parametrize("line", ["auth include base", "auth substack base", "@include base"])
def test_an_include_that_appears_changes_or_goes_counts(library, line):
    library.write_policy("svc", line)
    with library.driver() as driver:
        assert authenticate(library, driver) == Status.PERM_DENIED
        library.write_policy("base", PERMIT)
        assert authenticate(library, driver) == Status.SUCCESS
        base = library.write_policy("base", DENY)
        assert authenticate(library, driver) == Status.AUTH_ERR
        os.unlink(base)
        assert authenticate(library, driver) == Status.PERM_DENIED


def test_a_new_file_overrides_the_vendors_and_other(pam):
    pam.write_policy("other", "auth required pam_debug.so auth=maxtries")
    with pam.driver() as driver:
        assert authenticate(pam, driver) == Status.MAXTRIES
        pam.sandbox.mkdir("/usr/lib/pam.d")
        pam.sandbox.write("/usr/lib/pam.d/svc", PERMIT)
        assert authenticate(pam, driver) == Status.SUCCESS
        pam.write_policy("svc", DENY)
        assert authenticate(pam, driver) == Status.AUTH_ERR
        pam.sandbox.remove("/etc/pam.d/svc")
        assert authenticate(pam, driver) == Status.SUCCESS


def test_a_link_that_is_pointed_elsewhere_counts(library, tmp_path):
    library.write_policy("open", PERMIT)
    library.write_policy("shut", DENY)
    with library.driver() as driver:
        for target, expected in (("open", Status.SUCCESS), ("shut", Status.AUTH_ERR), ("open", Status.SUCCESS)):
            (tmp_path / "next").symlink_to(target)
            (tmp_path / "next").rename(tmp_path / "svc")
            assert authenticate(library, driver) == expected


def test_a_module_that_appears_is_replaced_or_goes_counts(library, tmp_path):
    module = tmp_path / "pam_changing.so"
    library.write_policy("svc", f"auth required {module}")
    with library.driver() as driver:
        assert authenticate(library, driver) == Status.MODULE_UNKNOWN
        for result in ["SUCCESS", "MAXTRIES"] * 5:
            install_module(module, result)
            assert authenticate(library, driver) == Status[result]
        module.unlink()
        assert authenticate(library, driver) == Status.MODULE_UNKNOWN


def test_a_module_that_is_only_touched_goes_on_working(library, tmp_path):
    module = tmp_path / "pam_touched.so"
    install_module(module, "SUCCESS")
    library.write_policy("svc", f"auth required {module}")
    with library.driver() as driver:
        assert authenticate(library, driver) == Status.SUCCESS
        os.utime(module, (1, 1))
        assert authenticate(library, driver) == Status.SUCCESS


@pytest.mark.parametrize("rule, mode", [
    ("auth required M", "wb"), ("auth [success=ok module_unknown=ignore default=die] M", "wb"),
    ("-auth optional M", "wb"), ("auth substack part", "wb"), ("auth optional M", "r+b")])
def test_a_module_that_is_overwritten_in_place_fails_the_stack(library, tmp_path, rule, mode):
    module = tmp_path / "pam_overwritten.so"
    install_module(module, "SUCCESS")
    library.write_policy("part", f"auth sufficient {module}")
    library.write_policy("svc", [rule.replace(" M", f" {module}"), "auth [default=reset] pam_permit.so", PERMIT])
    library.write_policy("unreached", ["auth sufficient pam_permit.so", f"auth required {module}"])
    driver = library.driver()
    try:
        assert authenticate(library, driver) == Status.SUCCESS
        with open(module, mode) as file:
            file.write(built("tests/guide_PAM_MAXTRIES.so").read_bytes())
        assert [authenticate(library, driver) for _ in range(2)] == [Status.MODULE_UNKNOWN] * 2
        assert "overwritten in place" in driver.report.log_text
        assert authenticate(library, driver, "unreached") == Status.SUCCESS
    finally:
        driver.abandon()


def test_an_open_handle_keeps_its_policy_and_modules(library, tmp_path):
    module = tmp_path / "pam_changing.so"
    install_module(module, "SUCCESS")
    with library.open(f"auth required {module}") as driver:
        install_module(module, "MAXTRIES")
        library.write_policy("svc", [f"auth required {module}", DENY])
        driver.run(("select", 1))
        assert authenticate(library, driver) == Status.MAXTRIES
        assert driver.run(("select", 0), "authenticate") == [Status.SUCCESS, Status.SUCCESS]


def test_after_chroot_the_new_roots_policy_applies(pam):
    pam.write_policy("svc", PERMIT)
    pam.sandbox.mkdir("/jail/etc/pam.d")
    pam.sandbox.write("/jail/etc/pam.d/svc", "auth required pam_absent.so")
    driver = pam.driver()
    try:
        assert authenticate(pam, driver) == Status.SUCCESS
        assert driver.run(("chroot", "/jail")) == [0]
        assert authenticate(pam, driver) == Status.MODULE_UNKNOWN
    finally:
        driver.abandon()


def test_no_verdict_outlives_its_handle(library):
    library.write_policy("svc", ["auth [success=1 default=ignore] pam_debug.so auth=success cred=ignore",
                                 "auth requisite pam_deny.so", PERMIT])
    start = library.start_step("svc", "root")
    with library.driver() as driver:
        assert driver.run(start, "authenticate", "setcred", ("end", 0)) == [Status.SUCCESS] * 4
        assert driver.run(start, "setcred") == [Status.SUCCESS, Status.CRED_ERR]


def test_more_services_than_it_holds_are_all_right_and_leave_no_descriptor(library):
    results = ["success", "maxtries", "auth_err"]
    for number in range(100):
        library.write_policy(f"svc{number}", f"auth required pam_debug.so auth={results[number % 3]}")
    with library.driver() as driver:
        descriptors = f"/proc/{driver.pid}/fd"
        before = sorted(os.listdir(descriptors))
        for number in [*range(100), *reversed(range(100))]:
            assert authenticate(library, driver, f"svc{number}") == Status[results[number % 3].upper()]
        assert sorted(os.listdir(descriptors)) == before


def test_a_cached_service_still_logs_its_faults_and_audits(library):
    library.write_policy("svc", ["auth optional pam_absent.so", PERMIT])
    with library.driver() as driver:
        assert [authenticate(library, driver) for _ in range(3)] == [Status.SUCCESS] * 3
    assert driver.report.log_text.count("svc:1: unable to load pam_absent.so") == 3
    assert len(driver.report.audit) == 3


def test_an_absence_is_noticed_to_end_in_a_directory_that_has_long_been_still(library, tmp_path):
    for name in ("policies", "modules", "elsewhere"):
        (tmp_path / name).mkdir()
    (tmp_path / "policies/dangling").symlink_to(tmp_path / "elsewhere/target")
    library.write_policy("by-name", f"auth required {tmp_path}/modules/pam_late.so")
    library.write_policy("by-link", f"auth include {tmp_path}/policies/dangling")
    time.sleep(3.1)
    with library.driver() as driver:
        assert authenticate(library, driver, "by-name") == Status.MODULE_UNKNOWN
        assert authenticate(library, driver, "by-link") == Status.PERM_DENIED
        install_module(tmp_path / "modules/pam_late.so", "SUCCESS")
        (tmp_path / "elsewhere/target").write_text(PERMIT)
        assert authenticate(library, driver, "by-name") == Status.SUCCESS
        assert authenticate(library, driver, "by-link") == Status.SUCCESS


def test_a_long_still_policy_directory_gains_an_override_and_then_goes(pam):
    pam.sandbox.mkdir("/usr/lib/pam.d")
    pam.sandbox.write("/usr/lib/pam.d/svc", PERMIT)
    pam.sandbox.write("/etc/pam.conf", "svc auth required pam_debug.so auth=maxtries\n")
    pam.write_policy("other", "auth required pam_debug.so auth=abort")
    time.sleep(3.1)
    with pam.driver() as driver:
        assert authenticate(pam, driver) == Status.SUCCESS
        pam.write_policy("svc", DENY)
        assert authenticate(pam, driver) == Status.AUTH_ERR
        pam.sandbox.run("rm -r /etc/pam.d /usr/lib/pam.d", check=True)
        assert authenticate(pam, driver) == Status.MAXTRIES


def test_each_of_many_files_in_one_directory_counts_and_so_does_the_directory(library, tmp_path):
    names = [f"pam_{number}.so" for number in range(9)]
    for folder, result in (("first", "SUCCESS"), ("second", "MAXTRIES")):
        (tmp_path / folder).mkdir()
        for name in names:
            install_module(tmp_path / folder / name, result)
    current = tmp_path / "current"
    current.symlink_to("first")
    library.write_policy("svc", [f"auth required {current}/{name}" for name in names])
    with library.driver() as driver:
        for name in names:
            for result in ("MAXTRIES", "SUCCESS"):
                install_module(current / name, result)
                assert [authenticate(library, driver) for _ in range(2)] == [Status[result]] * 2
        current.unlink()
        assert authenticate(library, driver) == Status.MODULE_UNKNOWN
        current.symlink_to("first")
        assert authenticate(library, driver) == Status.SUCCESS
        current.unlink()
        current.symlink_to("second")
        assert authenticate(library, driver) == Status.MAXTRIES


def test_an_answer_from_login_defs_is_never_stale(pam):
    pam.sandbox.write("/etc/login.defs", "A 1\nB 2\n")
    time.sleep(3.1)
    asked = probe("", *[("search_key", "/etc/login.defs", key) for key in "ABBCCA"])
    with pam.open(f"auth required {asked}") as driver:
        def answers():
            driver.run("authenticate")
            return [reply.value for reply in driver.report.module_replies[-6:]]

        assert answers() == ["1", "2", "2", None, None, "1"]
        for value in "345":
            pam.sandbox.write("/etc/login.defs", f"A {value}\nB 2\n")
            assert answers() == [value, "2", "2", None, None, value]
        pam.sandbox.remove("/etc/login.defs")
        assert answers() == [None] * 6
        pam.sandbox.write("/etc/login.defs", "A 6\n")
        assert answers() == ["6", None, None, None, None, "6"]


def test_a_moment_without_login_defs_is_not_remembered(pam):
    pam.sandbox.write("/etc/login.defs", "A 1\n")
    time.sleep(3.1)
    absent_once = ["strace", "-o", "/dev/null", "-P", "/etc/login.defs", "-e", "inject=openat:error=ENOENT:when=1"]
    report = pam.in_module(*[("search_key", "/etc/login.defs", "A")] * 2, wrapper=absent_once, process_env=TRACED)
    assert [reply.value for reply in report.module_replies] == [None, "1"]
