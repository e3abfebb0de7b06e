"""Input past each limit is refused for that reason, in a process that has little memory and processor time."""

import os

import pytest

from support.constants import Status
from support.driver import probe
from support.implementations import is_sanitized

pytestmark = [pytest.mark.only_ours,
              pytest.mark.skipif(is_sanitized(), reason="AddressSanitizer reserves more than the cap")]

MEBIBYTE = 1 << 20
CAPPED = ["prlimit", f"--as={192 * MEBIBYTE}", "--cpu=30"]


def assert_refused(library, stack, cause):
    report = library.run(stack, wrapper=CAPPED)
    assert (report.status, report.calls) == (Status.PERM_DENIED, [])
    assert cause in report.log_text


def test_a_huge_file(library):
    os.truncate(library.write_policy("svc", f"auth sufficient {probe()}"), 1 << 36)
    assert_refused(library, None, "limit")


def test_an_endless_file(library):
    assert_refused(library, "auth include /dev/zero", "not a regular file")


def test_a_long_chain_of_includes(library):
    for level in range(200):
        library.write_policy(f"level{level}", f"auth include level{level + 1}")
    assert_refused(library, "auth include level0", "16 levels")


@pytest.mark.parametrize("line", ["auth include", "auth substack", "@include"])
@pytest.mark.parametrize("leaf", ["", "auth optional pam_permit.so", "session optional pam_permit.so\n" * 1000],
                         ids=["empty", "rule", "other-type"])
def test_includes_that_multiply(library, line, leaf):
    library.write_policy("level0", leaf)
    for level in range(1, 16):
        library.write_policy(f"level{level}", [f"{line} level{level - 1}"] * 10)
    assert_refused(library, f"{line} level15", "100000 rules")


@pytest.mark.parametrize("unit", [b"x\n", b"auth [\n", b"\\\n"], ids=["words", "brackets", "continuations"])
def test_the_largest_file_of_the_shortest_faulty_lines(library, unit):
    assert_refused(library, b"y\n" + unit * (MEBIBYTE // len(unit) - 1), "svc:1:1")


def test_a_file_that_is_not_read_to_its_end_fails_every_stack(library):
    stack = [f"account required {probe()}", *["auth x"] * 1000, f"account required {probe(result=7)}"]
    report = library.run(stack, "acct_mgmt")
    assert (report.status, report.calls) == (Status.PERM_DENIED, [])


def test_many_large_files(library):
    part = f"auth optional pam_permit.so {'a' * 40}\n" * 14_000
    assert_refused(library, [f"auth include {library.write_policy(f'part{n}', part)}" for n in range(40)], "limit")
