"""What the release binaries export, load and are hardened with."""

import re
import subprocess

import pytest

from support.implementations import BUILD, SYSTEM_LIBRARIES

LIBRARIES = ["lib/libpam.so.0", "lib/libpam_misc.so.0"]
MODULES = sorted(str(path.relative_to(BUILD)) for path in BUILD.glob("lib/security/*.so"))
PROGRAMS = sorted(str(path.relative_to(BUILD)) for path in BUILD.glob("*bin/*"))
EXTRAS = {"libpam.so.0": {("gatehouse_set_trace", "GATEHOUSE_1.0")},
          "libpam_misc.so.0": {("pam_misc_copy_env", "LIBPAM_MISC_1.0")}}


def output(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def symbols(path, which):
    rows = [line.split() for line in output("nm", "--dynamic", which, path).splitlines()]
    return {tuple(re.split("@+", row[-1])) for row in rows if row[-2] != "A"}


@pytest.fixture(autouse=True)
def release_build():
    if "CMAKE_BUILD_TYPE:STRING=Release" not in (BUILD / "CMakeCache.txt").read_text():
        pytest.skip("this is not the release build")


@pytest.mark.parametrize("name, count", [("libpam.so.0", 44), ("libpam_misc.so.0", 11)])
def test_it_exports_the_systems_symbols_at_their_versions_and_little_else(name, count):
    theirs = symbols(SYSTEM_LIBRARIES / name, "--defined-only")
    assert len(theirs) == count
    assert symbols(BUILD / "lib" / name, "--defined-only") == theirs | EXTRAS[name]
    assert f"soname: [{name}]" in output("readelf", "--dynamic", BUILD / "lib" / name)


@pytest.mark.parametrize("module", MODULES)
def test_a_module_exports_entry_points_alone_and_imports_only_the_public_abi(module):
    exported = {symbol[0] for symbol in symbols(BUILD / module, "--defined-only")}
    assert exported and all(name.startswith("pam_sm_") for name in exported)
    imported = {symbol for symbol in symbols(BUILD / module, "--undefined-only") if re.match("pam_|gate", symbol[0])}
    assert imported and imported <= symbols(SYSTEM_LIBRARIES / "libpam.so.0", "--defined-only")


@pytest.mark.parametrize("loadable", LIBRARIES + MODULES)
def test_it_loads_no_heavy_library_and_stays_mapped(loadable):
    assert not re.search(r"libstdc\+\+|libsystemd|libselinux", output("ldd", BUILD / loadable))
    dynamic = output("readelf", "--dynamic", BUILD / loadable)
    assert "NODELETE" in dynamic and not re.search("RPATH|RUNPATH|TEXTREL", dynamic)


@pytest.mark.parametrize("binary", [*LIBRARIES, *MODULES, "sbin/unix_chkpwd"])
def test_its_reserve_for_exceptions_is_not_the_one_that_libstdcxx_allocates(binary):
    names = output("nm", "--demangle", BUILD / binary)
    assert "__cxa_allocate_exception" in names and "emergency_pool" not in names


@pytest.mark.parametrize("binary", LIBRARIES + MODULES + PROGRAMS)
def test_it_has_full_relro_a_protected_stack_and_no_fixed_address(binary):
    headers = output("readelf", "--wide", "--file-header", "--program-headers", "--dynamic", BUILD / binary)
    assert "GNU_RELRO" in headers and "BIND_NOW" in headers
    assert re.search(r"GNU_STACK.* RW ", headers) and re.search(r"Type:\s+DYN", headers)
    assert "__stack_chk_fail" in {symbol[0] for symbol in symbols(BUILD / binary, "--undefined-only")}


def test_the_library_has_fortified_calls_and_assertions():
    imported = {symbol[0] for symbol in symbols(BUILD / "lib/libpam.so.0", "--undefined-only")}
    assert {"__syslog_chk", "__vasprintf_chk"} <= imported
    assert "__glibcxx_assert_fail" in output("nm", BUILD / "lib/libpam.so.0")


def test_all_that_ships_is_compiled_with_them():
    commands = output("ninja", "-C", BUILD, "-t", "commands", *LIBRARIES, *MODULES, *PROGRAMS).splitlines()
    compilations = [command for command in commands if " -c " in command]
    assert len(compilations) > len(MODULES)
    for command in compilations:
        assert "-D_GLIBCXX_ASSERTIONS" in command and "-fstack-protector-strong" in command
        assert re.findall(r"-[DU]_FORTIFY_SOURCE\S*", command)[-1] == "-D_FORTIFY_SOURCE=2", command
