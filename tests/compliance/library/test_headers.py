"""Our headers agree with Linux-PAM's, and sources in the existing style compile against them."""

import re
import subprocess
from pathlib import Path

import pytest

from support.implementations import GATEHOUSE, ROOT, is_sanitized

SOURCES = Path(__file__).parent / "sources"
OURS = ROOT / "include"
HEADERS = ["_pam_types", "_pam_macros", "pam_appl", "pam_modules", "pam_ext", "pam_modutil", "pam_misc"]
INCLUDES = "#include <stddef.h>\n" + "".join(f"#include <security/{name}.h>\n" for name in HEADERS)
STRUCTURES = {
    "pam_message": "msg_style msg", "pam_response": "resp resp_retcode", "pam_conv": "conv appdata_ptr",
    "pam_xauth_data": "namelen name datalen data",
    "pam_modutil_privs": "grplist number_of_groups allocated old_gid old_uid is_dropped",
}
ENUMERATORS = ["PAM_MODUTIL_IGNORE_FD", "PAM_MODUTIL_PIPE_FD", "PAM_MODUTIL_NULL_FD"]
STANDARDS = ["c89", "gnu89", "c99", "c11", "c17", "c++98", "c++20"]


@pytest.fixture(scope="module")
def theirs(make_module_sandbox, tmp_path_factory):
    box = make_module_sandbox(layer="pam-headers", library="system")
    directory = tmp_path_factory.mktemp("include")
    (directory / "security").mkdir()
    for name in box.listdir("/usr/include/security"):
        (directory / "security" / name).write_bytes(box.read_bytes(f"/usr/include/security/{name}"))
    return directory


def gcc(*arguments, source=None):
    run = subprocess.run(["gcc", *arguments], input=source, text=True, capture_output=True)
    assert run.returncode == 0, run.stderr
    return run.stdout


def macros(include):
    lines = gcc("-I", include, "-dM", "-E", "-", source=INCLUDES)
    return dict(re.findall(r"^#define (_*(?:LINUX_)?PAM_?\w+|_?pam_\w+|x_strdup|HAVE_PAM\w+)(.*)", lines, re.MULTILINE))


def values(include, expressions, directory):
    prints = "".join(f'printf("%lld\\n", (long long)({expression}));\n' for expression in expressions)
    gcc("-I", include, "-xc", "-", "-o", directory / "values", source=f"{INCLUDES}int main(void) {{\n{prints}}}")
    return dict(zip(expressions, subprocess.check_output([directory / "values"]).split(), strict=True))


def test_constants_and_layouts_agree(theirs, tmp_path):
    constants = [name for name, body in macros(theirs).items() if re.match(r" +(\d|PAM_[A-Z_]+$)", body)]
    assert len(constants) > 70
    # Also the type, since -Wsign-conversion and printf formats depend on it.
    expressions = [*constants, *ENUMERATORS, *(f"_Generic({name}, unsigned: 1, default: 0)" for name in constants)]
    for name, members in STRUCTURES.items():
        expressions.append(f"sizeof(struct {name})")
        for member in members.split():
            expressions += [f"offsetof(struct {name}, {member})", f"sizeof(((struct {name}*)0)->{member})"]
    assert values(OURS, expressions, tmp_path) == values(theirs, expressions, tmp_path)


def test_no_macro_is_missing(theirs):
    private = re.compile(r".*_H_?|PAM_BP_(ASSERT|CALLOC|FREE)|__PAM_BP_.*")  # Include guards, and libpamc's insides.
    assert {name for name in macros(theirs).keys() - macros(OURS).keys() if not private.fullmatch(name)} == set()


def test_every_function_is_declared_with_the_same_type(theirs, tmp_path):
    gcc("-I", theirs, "-fsyntax-only", "-aux-info", tmp_path / "declared", "-xc", "-", source=INCLUDES)
    found = re.findall(r"\*/ (extern [^(]*\b(pam_\w+|misc_conv) \(.*;)", (tmp_path / "declared").read_text())
    declared = {name: line for line, name in found}
    assert len(declared) == 44 + 4 + 6  # libpam, libpam_misc and the entry points
    uses = "".join(f"void* use_{name} = (void*){name};\n" for name in declared)
    redeclared = "\n".join(declared.values()).replace("__va_list_tag *", "va_list")
    gcc("-I", OURS, "-fsyntax-only", "-xc", "-", source=INCLUDES + uses + redeclared)


def test_the_guides_old_names_are_aliases(tmp_path):
    names = {"PAM_AUTHTOKEN_REQD": b"12", "PAM_AUTHTOK_RECOVER_ERR": b"21", "PAM_AUTHTOK_RECOVERY_ERR": b"21"}
    assert values(OURS, list(names), tmp_path) == names


@pytest.mark.parametrize("standard", STANDARDS)
def test_existing_sources_compile_without_a_warning(standard):
    language = "c++" if "++" in standard else "c"
    # x_strdup needs strdup, which the strict standards hide.
    gcc("-I", OURS, f"-std={standard}", "-D_DEFAULT_SOURCE", "-Wall", "-Wextra", "-Wno-unused-parameter", "-Werror",
        "-fsyntax-only", "-x", language, *SOURCES.glob("*.c"))


@pytest.mark.parametrize("header", HEADERS)
def test_each_header_stands_alone(header):
    gcc("-I", OURS, "-std=c89", "-Wall", "-Werror", "-fsyntax-only", "-xc", "-",
        source=f"#include <security/{header}.h>\n" * 2)


@pytest.mark.parametrize("language", ["c", "c++"])
def test_what_is_built_with_our_headers_runs_on_either_library(library, tmp_path, language):
    common = ["-I", OURS, "-x", language, *(["-fsanitize=address,undefined"] if is_sanitized() else [])]
    link = ["-x", "none", GATEHOUSE.libraries / "libpam.so.0"]
    gcc(*common, "-shared", "-fPIC", SOURCES / "module.c", *link, "-o", tmp_path / "pam_old.so")
    gcc(*common, SOURCES / "application.c", *link, GATEHOUSE.libraries / "libpam_misc.so.0", "-o", tmp_path / "old")
    library.write_policy("svc", f"auth required {tmp_path}/pam_old.so")
    # The kernel takes no audit record from another user namespace.
    run = subprocess.run(["unshare", "--user", tmp_path / "old", tmp_path], input="root\nsecret\n", text=True,
                         capture_output=True, env=library.implementation.environment())
    assert (run.stdout, run.stderr) == ("Hello root\nSuccess: root\n", "login:Word: ")
