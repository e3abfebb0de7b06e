"""The limits on a policy: 1 MiB a file, 16 levels of include and 100,000 rules."""

import pytest

from support.constants import Status
from support.driver import probe

MEBIBYTE = 1 << 20
differs = pytest.mark.differs


def padded(size):
    rule = f"auth required {probe()}\n".encode()
    padding = size - len(rule)
    return rule + b"\n" * (padding % 64) + (b"#" * 63 + b"\n") * (padding // 64)


def nested(library, control, levels):
    stack = f"auth required {probe()}"
    for level in range(levels):
        stack = f"auth {control} {library.write_policy(f'level{level}', stack)}"
    return stack


def many_rules(library, thousands):
    """The includes count as rules too."""
    part = library.write_policy("part", [f"auth sufficient {probe().split()[0]}"] * 999)
    return [f"auth include {part}"] * thousands


def test_a_file_of_the_greatest_size_is_read(library):
    assert library.run(padded(MEBIBYTE)).status == Status.SUCCESS


@differs("limits")
def test_a_larger_file_is_refused(library):
    report = library.run(padded(MEBIBYTE + 1))
    assert report.status == Status.PERM_DENIED
    assert f"{library.directory}/svc" in report.log_text and "limit" in report.log_text


@pytest.mark.parametrize("control, levels", [
    ("include", 16), ("substack", 15), pytest.param("substack", 16, marks=differs("limits"))])
def test_includes_nest(library, control, levels):
    assert library.run(nested(library, control, levels)).status == Status.SUCCESS


@pytest.mark.parametrize("control", [pytest.param("include", marks=differs("limits")), "substack"])
def test_a_seventeenth_level_is_refused(library, control):
    report = library.run(nested(library, control, 17))
    assert report.status == Status.PERM_DENIED
    assert "level" in report.log_text


@pytest.mark.only_ours  # Linux-PAM takes minutes to read this many.
def test_the_greatest_number_of_rules_is_read_and_one_more_is_refused(library):
    stack = many_rules(library, 100)
    assert library.run(stack).status == Status.SUCCESS
    report = library.run([*stack, f"auth optional {probe()}"])
    assert (report.status, report.calls) == (Status.PERM_DENIED, [])
    assert "100000 rules" in report.log_text
