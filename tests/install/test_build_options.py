"""The sources that audit, SELinux and systemd support change also compile cleanly without them, on both compilers."""

import itertools
import re
import subprocess

import pytest

from sandbox import PROJECT

PRODUCT = ("sdk", "engine", "lib", "modules", "sessions", "analysis", "pamctl")
OPTION = re.compile(r"\bGATEHOUSE_(AUDIT|SELINUX|SYSTEMD)\b")
OPTIONAL_HEADER = re.compile(r"/(selinux/selinux\.h|systemd/sd-\w+\.h)")


def warning_flags():
    settings = (PROJECT / "cmake/Compiler.cmake").read_text()
    return re.search(r"set\(GATEHOUSE_WARNINGS([^)]*)\)", settings)[1].split()


def affected_sources_by_folder():
    sources = sorted(source for folder in PRODUCT for source in PROJECT.glob(f"{folder}/**/*.cpp"))
    affected = [source for source in sources if OPTION.search(source.read_text())]
    return [list(group) for _, group in itertools.groupby(affected, lambda source: source.parent)]


@pytest.mark.parametrize("compiler", ["g++", "clang++-19"])
def test_without_optional_support(compiler, tmp_path):
    template = (PROJECT / "cmake/build_config.hpp.in").read_text()
    (tmp_path / "build_config.hpp").write_text(re.sub(r"#cmakedefine01 (\w+)", r"#define \1 0", template))
    includes = [f"-I{path}" for path in (tmp_path, PROJECT / "include", *PROJECT.glob("[a-z]*/include"),
                                         *PROJECT.glob("sdk/*/include"))]
    command = [compiler, "-std=gnu++20", "-fsyntax-only", "-Werror", *warning_flags(), *includes,
               "-MD", "-MF", tmp_path / "headers", "-xc++", tmp_path / "batch.cpp"]
    batches = affected_sources_by_folder()
    assert batches
    for batch in batches:
        (tmp_path / "batch.cpp").write_text("".join(f'#include "{source}"\n' for source in batch))
        compiled = subprocess.run(command, capture_output=True, text=True)
        assert (compiled.returncode, compiled.stderr) == (0, "")
        assert not OPTIONAL_HEADER.search((tmp_path / "headers").read_text())
