"""include, substack and @include."""

import pytest

from support.constants import OPERATIONS, Status
from support.driver import every_type, probe
from support.stacks import rules

DENIED, FAILED, OK = Status.PERM_DENIED, Status.AUTH_ERR, Status.SUCCESS

# The rules before (a, b), inside (x, y, z) and after (m, n); then calls and result as an include, and as a substack.
CASES = {
    "done": ("", "sufficient success; required auth_err", "required auth_err", ("x", OK), ("xm", FAILED)),
    "die": ("", "requisite auth_err; required success", "required success", ("x", FAILED), ("xm", FAILED)),
    "a jump over it": ("[success=1] success", "required auth_err; required maxtries", "required success",
                       ("aym", Status.MAXTRIES), ("am", OK)),
    "a jump out of it": ("", "[success=1] success", "required auth_err; required success", ("xn", OK), ("xmn", DENIED)),
    "a jump to its end": ("", "[success=1] success; required auth_err", "required success", ("xm", OK), ("xm", OK)),
    "reset": ("required auth_err", "[default=reset] success", "required success", ("axm", OK), ("axm", FAILED)),
    "reset to a success": ("required success", "required auth_err; [default=reset] success", "",
                           ("axy", DENIED), ("axy", OK)),
    "the verdict is shared": ("required auth_err", "sufficient success; optional success", "",
                              ("axy", FAILED), ("axy", FAILED)),
    "an empty file": ("", "", "optional success", ("m", OK), ("m", OK)),
    "a jump over an empty file": ("[success=1] success", "", "required auth_err; required success",
                                  ("an", OK), ("amn", FAILED)),
}


@pytest.mark.parametrize("control", ["include", "substack"])
@pytest.mark.parametrize("case", CASES)
def test_an_include_and_a_substack(library, case, control):
    before, inside, after = (rules(text, names=names) if text else [] for text, names in
                             zip(CASES[case], ["ab", "xyz", "mn"]))
    report = library.run([*before, f"auth {control} {library.write_policy('part', inside)}", *after])
    assert ("".join(report.called), report.status) == CASES[case][3 if control == "include" else 4]


@pytest.mark.parametrize("control", ["include", "substack", "INCLUDE"])
def test_only_rules_of_that_type_come_in(library, control):
    part = library.write_policy("part", every_type(f"required {probe()}"))
    report = library.run(f"account {control} {part}", "authenticate", "acct_mgmt")
    assert (report.statuses, len(report.calls)) == ([DENIED, OK], 1)


def test_debians_include_brings_all_four_types(library):
    part = library.write_policy("part", every_type(f"required {probe()}"))
    assert library.run(f"@include {part}", *OPERATIONS).statuses == [OK] * 6


def test_a_file_may_be_included_twice(library):
    part = library.write_policy("part", f"auth required {probe('x')}")
    assert library.run([f"auth include {part}", f"auth substack {part}"]).called == ["x", "x"]


@pytest.mark.parametrize("control", ["include", "substack"])
def test_a_missing_file_fails_the_stack_that_reaches_it(library, control):
    missing = f"auth {control} {library.directory}/absent"
    report = library.run([missing, f"auth required {probe('a')}"])
    assert (report.status, report.called) == (DENIED, ["a"])
    assert f"{library.directory}/absent" in report.log_text
    assert library.run([f"auth sufficient {probe()}", missing]).status == OK


@pytest.mark.differs("missing-at-include")
def test_a_missing_file_for_all_types_fails_every_stack(library):
    report = library.run([every_type(f"sufficient {probe()}"), f"@include {library.directory}/absent"], *OPERATIONS)
    assert (report.statuses, report.calls) == ([DENIED] * 6, [])


@pytest.mark.differs("include-cycle")
def test_a_cycle_fails_and_is_named(library):
    first, second = library.directory / "svc", library.directory / "second"
    library.write_policy("second", f"auth include {first}")
    report = library.run([f"auth sufficient {probe()}", f"auth include {second}"])
    assert report.status == DENIED
    assert f"{first} -> {second} -> {first}" in report.log_text


@pytest.mark.differs("confdir-includes")
def test_a_relative_name_is_read_from_the_directory_given_to_pam_start(library):
    library.write_policy("only-in-this-directory", f"auth required {probe()}")
    assert library.run("auth include only-in-this-directory").status == OK


@pytest.mark.parametrize("line", ["@include common-auth", "auth include common-auth", "auth substack common-auth"])
def test_a_name_that_the_directory_given_to_pam_start_lacks_is_the_systems(shared_pam, line):
    shared_pam.write_policy("common-auth", f"auth required {probe('system')}")
    shared_pam.sandbox.write("/srv/pam.d/svc", f"{line}\n")
    with shared_pam.driver() as driver:
        assert driver.run(("start", "svc", "root", "/srv/pam.d"), "authenticate", ("end", 0)) == [OK] * 3
        assert driver.run(("start", "common-auth", "root", "/srv/pam.d")) == [Status.ABORT]
    assert driver.report.called == ["system"]
