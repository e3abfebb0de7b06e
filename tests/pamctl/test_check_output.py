"""How `pamctl check` reports: text, colour, JSON, SARIF, exit status, and the comments that allow a finding."""

import pexpect
import pytest

from support.analysis_plugin import pamctl
from support.implementations import built

OPEN = "sufficient unix ; optional permit"


def test_a_diagnostic_shows_the_line_the_chain_and_the_remedy(policies):
    policies.write("# sshd ; @include common",
                   common=b"auth\t[success=2 default=ignore] pam_unix.so\nauth requisite pam_deny.so\n")
    outcome = policies.run("check", "svc")
    assert (outcome.status, outcome.stdout) == (1, """\
pam.d/common:1:15: error[jump-past-end]: this jump leaves the stack, which fails it
    auth [success=2 default=ignore] pam_unix.so
                  ^ only 1 rule follows
  note: included from pam.d/svc:2
  help: skip at most 1, or use 'done' to stop here

1 error and 0 warnings in 1 service.
""")


def test_a_bypass_shows_the_way_in(policies):
    policies.write(OPEN)
    assert policies.run("check").lines[3:6] == [
        "note: step 1: pam_unix.so returns auth_err -> ignore (pam.d/svc:1)",
        "note: step 2: pam_permit.so returns success -> ok (pam.d/svc:2)",
        "note: the stack returns success"]


def test_warnings_fail_only_when_strict(policies):
    policies.write("required unix nulok")
    assert (policies.run("check").status, policies.run("check", "--strict").status) == (0, 1)
    policies.write("required unix")
    outcome = policies.run("check", "--strict")
    assert (outcome.status, outcome.stdout) == (0, "No problems in 1 service.\n")


def test_unknown_modules_are_named(policies):
    policies.write("required unix ; session optional acme")
    assert "taken to return anything: pam_acme.so" in policies.run("check").stdout


@pytest.mark.parametrize("rules, is_allowed", [
    ("sufficient unix ; optional permit # pamctl: allow auth-bypass", True),
    ("sufficient unix ; # pamctl: allow unknown-option, auth-bypass -- a kiosk ; # more ; optional permit", True),
    ("# pamctl: allow-file auth-bypass ; sufficient unix ; optional permit", True),
    ("# pamctl: allow auth-bypass ; sufficient unix ; optional permit", False),
    ("sufficient unix # pamctl: allow auth-bypass ; optional permit", False),
    ("sufficient unix ; optional permit # pamctl: allow unknown-option -- not auth-bypass", False),
])
def test_a_comment_allows_one_named_finding(policies, rules, is_allowed):
    policies.write(rules)
    report = policies.run("check", "--json").json
    assert (report["errors"], report["allowed"]) == ((0, 1) if is_allowed else (1, 0))


def test_a_comment_on_an_include_allows_it_for_that_service_alone(policies):
    policies.write(common=OPEN, kiosk="include common # pamctl: allow auth-bypass", sshd="include common")
    assert [finding["services"] for finding in policies.check("kiosk", "sshd")] == [["sshd"]]


def test_no_comment_allows_a_syntax_error(policies):
    policies.write("requried unix # pamctl: allow syntax")
    assert policies.findings() == ["error[syntax] svc:1"]


def test_sarif(policies):
    policies.write("include [a b]", **{"a b": "auth required pam_unix.so authtok_type=é nulok\n".encode()})
    log = policies.run("check", "svc", "--sarif").json
    (run,) = log["runs"]
    (result,) = run["results"]
    meaning = {"text": "The module has no such option"}
    assert (log["version"], run["tool"]["driver"]["rules"]) == ("2.1.0", [{
        "id": "unknown-option", "shortDescription": meaning, "fullDescription": meaning,
        "defaultConfiguration": {"level": "warning"}}])
    assert (result["ruleId"], result["level"]) == ("unknown-option", "warning")
    assert result["locations"] == [{"physicalLocation": {
        "artifactLocation": {"uri": "pam.d/a%20b"}, "region": {"startLine": 1, "startColumn": 42, "endColumn": 47}}}]
    assert result["relatedLocations"][0]["physicalLocation"]["artifactLocation"] == {"uri": "pam.d/svc"}


def test_a_policys_text_stays_text(policies):
    policies.write(**{"a\x1b[2J": b"auth required pam_unix.so \x1b[31m\xff%s\n"})
    policies.write(b"auth required pam_unix.so \x1b[31m\xff%s\n")
    for words in (["check"], ["explain", "svc"], ["graph", "svc"]):
        assert "\x1b" not in policies.run(*words).stdout
    assert "\ufffd%s" in policies.check("svc")[0]["message"]


@pytest.mark.parametrize("variables, is_coloured", [({}, True), ({"NO_COLOR": "1"}, False)])
def test_colour_on_a_terminal(policies, variables, is_coloured):
    policies.write(OPEN)
    shown = pexpect.run(f"{built('bin/pamctl')} check --confdir {policies.directory}", env=variables, timeout=200)
    assert b"auth-bypass" in shown and (b"\x1b[" in shown) == is_coloured


@pytest.mark.parametrize("words, complaint", [
    (["--confdir", "absent"], "absent"),
    (["--root", "absent"], "absent"),
    (["--root", "pam.d"], "there is no policy in"),
    (["--root", ".", "--confdir", "pam.d"], "not both"),
    (["--confdir", "pam.d", "--json", "--sarif"], "not both"),
    (["--confdir", "pam.d", "sshd"], "there is no policy for 'sshd'"),
    (["--confdir", "pam.d", "./svc"], "is a path"),
    (["--confdir", "pam.d/svc"], "give --confdir its directory"),
    (["--confdir", "pam.d", "--catalogue", "absent"], "absent"),
])
def test_misuse(policies, words, complaint):
    policies.write(OPEN)
    outcome = pamctl("check", *words, cwd=policies.base)
    assert (outcome.status, outcome.stdout) == (2, "") and complaint in outcome.stderr


def test_one_file_in_the_form_of_pam_conf(tmp_path):
    (tmp_path / "pam.conf").write_text("login auth required pam_unix.so\nftp auth sufficient pam_unix.so\n"
                                       "ftp auth optional pam_permit.so\n")
    report = pamctl("check", "--json", "--confdir", tmp_path / "pam.conf").json
    assert report["services"] == ["ftp", "login"]
    assert [(finding["line"], finding["services"]) for finding in report["findings"]] == [(3, ["ftp"])]


def test_it_needs_no_root_and_says_when_it_cannot_read(make_sandbox):
    box = make_sandbox(library="ours", modules="system")
    assert box.run(["pamctl", "check", "su"], user="nobody").stdout == "No problems in 1 service.\n"
    box.run("chmod 600 $(realpath /lib/*/security/pam_rootok.so)", check=True)
    assert "warning[unchecked-module]" in box.run(["pamctl", "check", "su"], user="nobody").stdout
    box.run("chmod 600 /etc/pam.d/common-auth", check=True)
    done = box.run(["pamctl", "check"], user="nobody")
    assert done.returncode == 2 and "/etc/pam.d/common-auth" in done.stderr
