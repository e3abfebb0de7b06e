"""Generated from the declarations: `pamctl check` reports a bad value for every option of every module."""

import re
import subprocess

import pytest

from support.implementations import BUILD, ROOT, built

MODULES = sorted(path.parent.name for path in ROOT.glob("modules/pam_*/module.cpp"))


@pytest.fixture(scope="module")
def options():
    """(module, its first type, kind, spelling, placeholder) of each option."""
    table = subprocess.run([built("tools/describe_modules"), "list"], check=True, capture_output=True, text=True).stdout
    rows = [line.split("\t") for line in table.splitlines()]
    return [(module, "password" if "password" in types else types.split()[0], *rest) for module, types, *rest in rows]


def bad_arguments(kind, spelling):
    """A value for an option that takes none; or one that no type takes, and none at all."""
    bare = [] if spelling == "debug=" else [spelling.rstrip("=")]  # Every module takes `debug`.
    return [f"{spelling}=0O77"] if kind == "flag" else [f"{spelling}'0O77", *bare]


@pytest.mark.parametrize("module", MODULES)
def test_a_bad_value_of_each_option_is_reported(policies, options, module):
    rules = [f"{rule_type} optional {module}.so {argument}" for name, rule_type, kind, spelling, _ in options
             if name == module and kind in ("flag", "value") for argument in bad_arguments(kind, spelling)]
    rules = rules or [f"auth optional {module}.so debug=0O77"]
    policies.write("".join(f"{rule}\n" for rule in rules).encode())
    findings = policies.run("check", "--json").json["findings"]
    unreported = [rule for line, rule in enumerate(rules, 1)
                  if not any(finding["line"] == line and re.split("[ =]", rule)[3] in finding["message"]
                             for finding in findings)]
    assert unreported == []


def test_no_declared_option_is_unknown(policies, options):
    policies.write("".join(f"{rule_type} optional {module}.so {spelling}\n"
                           for module, rule_type, kind, spelling, _ in options if kind in ("flag", "value")).encode())
    report = policies.run("check", "--json").json
    assert report["unknown_modules"] == []
    assert [finding["message"] for finding in report["findings"] if "has no option" in finding["message"]] == []


def test_each_option_and_file_is_in_its_manual_page(options):
    for module, _, _, spelling, _ in options:
        assert spelling in (BUILD / f"man/man8/{module}.8").read_text().replace("\\&", "").replace("\\-", "-"), module


def test_the_catalogue_files_describe_none_of_ours():
    headings = [line for path in ROOT.glob("catalogue/*.conf") for line in re.findall(r"(?m)^\[.*", path.read_text())]
    assert headings and set(re.findall(r"pam_\w+", " ".join(headings))) & set(MODULES) == set()
