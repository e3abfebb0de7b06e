"""The module field: paths, missing modules and missing entry points."""

import shutil
import syslog

import pytest

from support.constants import OPERATIONS, Status
from support.driver import every_type, probe
from support.implementations import SYSTEM_LIBRARIES, built


def test_a_relative_name_comes_from_the_systems_directory(pam):
    pam.sandbox.copy_in(built("tests/pam_probe.so"), f"{SYSTEM_LIBRARIES}/security/pam_probe.so")
    assert pam.run("auth required pam_probe.so id=found").called == ["found"]


@pytest.mark.parametrize("path", ["pam_probe.so", "$ISA/pam_probe.so", "/$ISA/pam_probe.so"])
def test_the_older_directory_and_the_isa_variable(pam, path):
    pam.sandbox.copy_in(built("tests/pam_probe.so"), "/lib/security/pam_probe.so")
    assert pam.run(f"auth required {path} id=found").called == ["found"]


@pytest.mark.differs("isa-upstream")
def test_upstreams_form_of_the_isa_variable(pam):
    pam.sandbox.mkdir("/lib/security")
    pam.sandbox.copy_in(built("tests/pam_probe.so"), f"{SYSTEM_LIBRARIES}/security/pam_probe.so")
    assert pam.run("auth required /lib/security/$ISA/pam_probe.so id=found").called == ["found"]


def test_a_relative_name_is_not_looked_for_in_the_working_directory(library):
    report = library.run("auth required pam_probe.so", ("chdir", built("tests")), "end",
                         library.start_step("svc", "root"), "authenticate")
    assert report.status == Status.MODULE_UNKNOWN


@pytest.mark.parametrize("module", ["absent.so", "svc"], ids=["missing", "no-shared-object"])
def test_a_module_that_does_not_load_yields_module_unknown_to_its_control(library, module):
    path = library.directory / module
    report = library.run(every_type(f"required {path}"), *OPERATIONS)
    assert report.statuses == [Status.MODULE_UNKNOWN] * 6
    assert report.logs[0].priority == syslog.LOG_ERR and str(path) in report.logs[0].text
    stack = [f"auth [module_unknown=ignore default=bad] {path}", f"auth required {probe()}"]
    assert library.run(stack).status == Status.SUCCESS


def test_a_dash_only_silences_the_log(library):
    report = library.run(f"-auth required {library.directory}/absent.so")
    assert (report.status, report.logs) == (Status.MODULE_UNKNOWN, [])
    assert library.run(f"-auth required {probe()}").status == Status.SUCCESS


def test_a_missing_entry_point_yields_module_unknown(library):
    report = library.run(f"session required {probe(module='pam_probe_partial')}", "open_session", "close_session")
    assert report.statuses == [Status.SUCCESS, Status.MODULE_UNKNOWN]


def test_modules_are_loaded_by_pam_start(library):
    copy = shutil.copy(built("tests/pam_probe.so"), library.directory / "pam_copy.so")
    with library.open(f"session required {copy}") as application:
        copy.unlink()
        assert application.run("open_session") == [Status.SUCCESS]


def test_a_module_may_need_other_libraries(library):
    with library.open(f"auth required {SYSTEM_LIBRARIES}/security/pam_unix.so") as application:
        assert "libselinux.so" in application.shell("cat /proc/$PPID/maps").stdout


@pytest.mark.differs("modules-stay-mapped")
def test_a_module_stays_mapped_after_pam_end(library):
    with library.open(f"auth required {SYSTEM_LIBRARIES}/security/pam_deny.so") as application:
        application.run("end")
        assert "pam_deny.so" in application.shell("cat /proc/$PPID/maps").stdout
