"""The boundaries of docs/architecture.md hold: the compiler gives each folder only the headers of its row."""

import json
import re
import shlex
import subprocess

import pytest

from support.implementations import BUILD, ROOT

PARTS = ["sdk/*", "engine", "lib/*", "sessions", "modules/pam_*", "modules/common/*", "analysis", "pamctl/switchover",
         "pamctl"]


def include_flags(target):
    commands = json.loads((BUILD / "compile_commands.json").read_text())
    command = next(entry["command"] for entry in commands if f"CMakeFiles/{target}.dir/" in entry["command"])
    return [word for word in shlex.split(command) if word.startswith("-I")]


@pytest.mark.parametrize("target, allowed, forbidden", [
    ("gatehouse_core", "gatehouse/result.hpp", "gatehouse/text_file.hpp"),
    ("gatehouse_engine", "gatehouse/text_file.hpp", "gatehouse/account.hpp"),
    ("gatehouse_libpam", "engine.hpp", "gatehouse/call.hpp"),
    ("gatehouse_sessions", "gatehouse/path_walk.hpp", "engine.hpp"),
    ("pam_exec_entry", "environment/user_variables.hpp", "pam_env/module.cpp"),
    ("pam_exec_entry", "gatehouse/helper.hpp", "build_config.hpp"),
    ("pam_exec_entry", "gatehouse/declaration.hpp", "engine.hpp"),
    ("gatehouse_analysis_checks", "declarations.hpp", "pam_access/module.cpp"),
    ("pamctl", "sessions.hpp", "pam_systemd/module.cpp"),
    ("pamctl", "analysis.hpp", "proof/model.hpp"),
])
def test_a_wrong_include_is_not_found(tmp_path, target, allowed, forbidden):
    probe = "".join(f'#if __has_include("{header}")\n{number}\n#endif\n'
                    for number, header in enumerate([allowed, forbidden]))
    found = subprocess.run(["g++", "-E", "-P", "-xc++", *include_flags(target), "-"], input=probe, cwd=tmp_path,
                           check=True, capture_output=True, text=True)
    assert found.stdout.split() == ["0"]


def part_of(path):
    return next(folder for pattern in PARTS for folder in ROOT.glob(pattern) if folder in path.parents)


def test_no_relative_include_climbs_over_a_boundary():
    sources = {path for pattern in PARTS for path in ROOT.glob(f"{pattern}/**/*.[ch]pp")}
    includes = [(source, (source.parent / name).resolve()) for source in sources
                for name in re.findall(r'#include "(.*)"', source.read_text()) if (source.parent / name).exists()]
    assert includes and [(source, header) for source, header in includes if part_of(source) != part_of(header)] == []


def test_modules_compile_against_the_installed_headers():
    installed = {ROOT / "include", *ROOT.glob("sdk/*/include")}
    folders = {(ROOT / flag[2:]).resolve() for flag in include_flags("pam_unix_entry")}
    assert folders - installed == {ROOT / "modules/common"}
