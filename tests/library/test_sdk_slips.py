"""A slip that would admit everyone draws a diagnostic with no -W flag, and the right forms draw none."""

import re
import subprocess

import pytest

from support.implementations import ROOT

HEADER = """#include <gatehouse/declaration.hpp>
#include <gatehouse/helper.hpp>
using namespace gatehouse;
bool f(std::string_view);
Outcome step(Call&);
"""
SLIPS = [
    "if (call.check_password(f)) return Status::success;",
    "if (!call.check_password(f)) return Status::auth_err;",
    "const auto right = call.check_password(f); if (!right) return Status::auth_err;",
    'if (is_member(account, "sudo")) return Status::success;',
    'if (find_account("alice")) return Status::success;',
    "if (step(call)) return Status::success;",
    "TRY(call.check_password(f));",
    'TRY(is_member(account, "sudo"));',
    "TRY(step(call));",
    "TRY(run_helper({}));",
    "if (run_helper({})) return Status::success;",
    "if (call.password().map(f)) return Status::success;",
    "call.require_password(f);",
    'call.set_variable("A", "b");',
    "if (call.is_silent()) return {};",
]
RIGHT = [
    "if (!TRY(call.check_password(f))) return Status::auth_err;",
    "TRY(call.require_password(f));",
    'if (!require_member(account, "sudo")) return Status::perm_denied;',
    'const auto found = find_account("alice"); if (!found) return Failure(found.error());',
    "if (const Outcome outcome = step(call); !outcome) return outcome;",
    "TRY(call.user()); return call.user().and_then([&](std::string_view) { return step(call); });",
    "std::ignore = with_status(call.user().map([](std::string_view name) { return name.size(); }), Status::abort);",
]
ERRORS = [
    'bool quiet(ModuleCall& call) { return call.has("luod"); }',
    'Result<> compares(ModuleCall& call) { return call.require_password([](auto p) { return p.compare("x"); }); }',
    "Verdict undecided() { return {}; }",
    "Verdict bare() { return Status::success; }",
]


def lines_with_diagnostics(tmp_path, compiler, include_flag, lines, header=HEADER):
    (tmp_path / "slips.cpp").write_text(header + "#line 1\n" + "\n".join(lines))
    includes = [word for path in [ROOT / "include", *ROOT.glob("sdk/*/include")] for word in (include_flag, path)]
    compiled = subprocess.run([compiler, "-std=c++20", "-fsyntax-only", *includes, "slips.cpp"], cwd=tmp_path,
                              capture_output=True, text=True)
    return compiled.returncode, sorted({int(line) for line in re.findall(r"slips\.cpp:(\d+):\d+", compiled.stderr)})


@pytest.mark.parametrize("compiler, include_flag", [("g++", "-I"), ("g++", "-isystem"), ("clang++-19", "-isystem")])
def test_each_slip_warns_and_still_compiles(tmp_path, compiler, include_flag):
    functions = [f"Outcome f{number}(Call& call, const Account& account) {{ {body} return Status::ignore; }}"
                 for number, body in enumerate(SLIPS + RIGHT)]
    assert lines_with_diagnostics(tmp_path, compiler, include_flag, functions) == (0, list(range(1, len(SLIPS) + 1)))


def test_a_declared_module_cannot_make_these_at_all(tmp_path):
    decide = "struct Settings {}; static Verdict decide(const Settings&, const Login&, const Host&) { return admit(); }"
    bodies = [
        ("gate", "static Status authenticate(ModuleCall&) { return {}; }"),
        ("gate", f"static Outcome authenticate(ModuleCall&); static bool authenticate(int); {decide}"),
        ("credential", f"static Outcome authentciate(ModuleCall&); {decide}"),
    ]
    assert lines_with_diagnostics(tmp_path, "g++", "-I", ERRORS) == (1, list(range(1, len(ERRORS) + 1)))
    for role, body in bodies:
        module = (f"struct M {{ static constexpr About about{{.role = Role::{role}}}; {body} }}; "
                  "GATEHOUSE_DECLARE(pam_m, M, authenticate)")
        assert lines_with_diagnostics(tmp_path, "g++", "-I", [module]) == (1, [1])


def test_the_first_releases_header_leaves_these_names_to_the_module(tmp_path):
    names = "Logger Login Host Verdict Path Flag Text Number Option Role Description Settings File Mode".split()
    source = ["#include <gatehouse/module.hpp>", "using namespace gatehouse;",
              *(f"struct {name} {{}}; {name} my_{name};" for name in names),
              "template <class T> T get(const Result<T>& result) { return *result; }",
              "auto size(Call& call) { return get(call.user().map([](auto name) { return name.size(); })); }"]
    assert lines_with_diagnostics(tmp_path, "g++", "-I", source, header="") == (0, [])
