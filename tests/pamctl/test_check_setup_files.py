"""What `pamctl check` says of the files and arguments of the modules that set a session up."""

import json
import re
import subprocess
from pathlib import Path

import pytest

from support.implementations import built

LIMITS = "/etc/security/limits.conf"
RULES = "/etc/security/pam_env.conf"
ASSIGNMENTS = "/etc/environment"
PLACE = ("file", "line", "column", "severity", "name")


@pytest.fixture
def check(tmp_path):
    """The findings about these files, as (file, line, column, severity, name)."""
    def findings(files, env_options="", rule="pam_permit.so", shown_fields=PLACE):
        policy = "".join(f"session required {text}\n" for text in ("pam_limits.so", f"pam_env.so {env_options}", rule))
        for path, text in ({LIMITS: "", RULES: "", "/etc/pam.d/svc": policy} | files).items():
            if text is not None:
                (tmp_path / path[1:]).parent.mkdir(parents=True, exist_ok=True)
                (tmp_path / path[1:]).write_bytes(text if isinstance(text, bytes) else text.encode())
        shown = subprocess.run([built("bin/pamctl"), "check", "--root", tmp_path, "--json"], capture_output=True)
        return [tuple(found[field] for field in shown_fields)
                for found in json.loads(shown.stdout)["findings"] if found["name"] != "missing-module"]

    return findings


@pytest.mark.parametrize("path, line, column, severity, name", [
    (LIMITS, "* - nofile 64k", 12, "error", "malformed-line"),
    (LIMITS, "* soft nofiles 1", 8, "error", "malformed-line"),
    (LIMITS, "*\u00a0soft core 0", 1, "error", "malformed-line"),
    (LIMITS, "* soft core", 8, "error", "malformed-line"),
    (LIMITS, "%staff - nofile 100", 1, "warning", "reads-differently"),
    (LIMITS, "* - nofile 4096;", 12, "error", "malformed-line"),
    (LIMITS, '"@staff" - nofile 4096', 1, "error", "malformed-line"),
    (LIMITS, "ftp - chroot srv", 14, "error", "malformed-line"),
    (LIMITS, "* - core 0\0", 11, "error", "unreadable-file"),
    (LIMITS, "@remote - chroot /srv", 0, "warning", "reads-differently"),
    (LIMITS, "* -", 1, "warning", "ignored-line"),
    (LIMITS, "* - nofile 100 000", 16, "warning", "ignored-text"),
    (LIMITS, "* - maxsyslogins 9\nalice - maxlogins 2", 0, "warning", "mixed-login-limits"),
    (LIMITS, "* - rttime 100", 5, "warning", "reads-differently"),
    (LIMITS, "ftp - chroot /srv/FTP", 14, "warning", "reads-differently"),
    (LIMITS, "* - maxlogins 4294967296", 15, "warning", "reads-differently"),
    (LIMITS, "#" * 1100, 1024, "warning", "reads-differently"),
    (LIMITS, "* - core 0\r", 1, "warning", "reads-differently"),
    ("/etc/security/limits.d/a.conf", "* hardly core 0", 3, "error", "malformed-line"),
    (RULES, "A DEFAULT=a # why", 12, "error", "ignored-line"),
    (RULES, " A DEFAULT=a", 1, "error", "ignored-line"),
    (RULES, "A DEFAULT=\u201ca b\u201d", 16, "error", "ignored-line"),
    (RULES, "A DEFAULT=${B", 11, "error", "malformed-line"),
    (RULES, "A DEFAULT=a\\", 1, "error", "malformed-line"),
    (RULES, "A DEFAULT=$HOME", 11, "warning", "doubtful-value"),
    (RULES, "A DEFAULT=@{PAM_HOST}", 13, "warning", "doubtful-value"),
    (RULES, "A DEFAULT=a#b", 12, "warning", "value-cut-at-hash"),
    (RULES, 'A OVERRIDE= DEFAULT=""', 13, "warning", "reads-differently"),
    (RULES, "PAM_RHOST DEFAULT=a", 1, "warning", "reads-differently"),
    (RULES, "A DEFAULT=a\r", 1, "warning", "reads-differently"),
    (ASSIGNMENTS, 'TINT="#00ff00"', 7, "warning", "value-cut-at-hash"),
    (ASSIGNMENTS, "PATH=$PATH:/x", 6, "warning", "unexpanded-variable"),
    (ASSIGNMENTS, 'A="a" # why', 6, "warning", "blank-in-value"),
    (ASSIGNMENTS, "A = a", 1, "error", "ignored-line"),
    (ASSIGNMENTS, "A=" + "x" * 8189, 0, "warning", "reads-differently"),
    (ASSIGNMENTS, "A=\0", 3, "error", "unreadable-file"),
], ids=lambda value: ascii(value)[-30:])
def test_a_finding_names_its_place(check, path, line, column, severity, name):
    assert check({path: f"# first\n{line}\n"}) == [(path, 2, column, severity, name)]


@pytest.mark.parametrize("line, meant", [
    ("* soft noproc 65535", "nproc"), ("root soft nofiles 4096", "nofile"), ("* soft memlock ulimited", "unlimited"),
    ("* nofile 4096", "* - nofile 4096"), ("* sotf core 0", "soft"),
])
def test_the_word_meant_is_suggested(check, line, meant):
    assert check({LIMITS: line}, shown_fields=["severity", "help"]) == [("error", f"did you mean '{meant}'?")]


def test_a_local_group_may_be_confined(check):
    assert check({LIMITS: "@ftp - chroot /srv\n@:21 - chroot /srv\n", "/etc/group": "ftp:x:21:\n"}) == []


def test_good_files_have_no_findings(check):
    assert check({
        LIMITS: "* soft core 0 # why\n%staff - maxlogins 4\n@:50\thard\tNICE -5\nbackup -\n1000: - nofile unlimited",
        RULES: '  # comment\nA DEFAULT= OVERRIDE=\\$${B}\nC DEFAULT="" OVERRIDE=""\nD DEFAULT=@{HOME}\\\n/bin\nE\n',
        ASSIGNMENTS: "export A=\"it's 5$\"\nB=\nC=" + "x" * 8188 + "\n",
    }) == []


def test_debians_and_our_own_files_have_no_findings(check):
    for root in (Path("/"), built("etc").parent):
        assert check({path: (root / path[1:]).read_bytes() for path in (LIMITS, RULES)}) == []


def test_the_rules_options_choose_the_files(check):
    files = {ASSIGNMENTS: "not read", "/etc/other": "A DEFAULT=a b"}
    assert check(files, "conffile=/etc/other readenv=0") == [("/etc/other", 1, 13, "error", "ignored-line")]
    assert [found[3:] for found in check(files, "readenv=no")] == [("error", "bad-option-value")]


def test_nul_bytes_at_the_end_matter_only_where_linux_pam_fails_on_them(check):
    found = check({LIMITS: "* - core 0\n\0\0", RULES: "A=1\n\0\0", ASSIGNMENTS: "A=1\n\0\0"})
    assert [(place[0], *place[3:]) for place in found] == [(RULES, "warning", "reads-differently")]


@pytest.mark.parametrize("rule, files, name", [
    ("pam_umask.so umask=77x", {}, "bad-argument"),
    ("pam_umask.so", {"/etc/login.defs": 'UMASK "027"\n'}, "bad-setting"),
    ("pam_umask.so", {"/etc/passwd": "alice:x:1:1:Alice,umask=x:/:/bin/sh\n"}, "bad-setting"),
    ("pam_mkhomedir.so skel=", {"/etc/login.defs": "HOME_MODE\n"}, "bad-setting"),
    ("pam_mkhomedir.so skel=/absent", {}, "unreadable-file"),
    ("pam_mkhomedir.so umask=0", {"/etc/skel/.profile": ""}, "reads-differently"),
    ("pam_mkhomedir.so umask=077", {f"/etc/skel/{'d/' * 257}last": ""}, "unreadable-file"),
    ("pam_mkhomedir.so umask=077", {f"/etc/skel/{'d/' * 256}last": ""}, None),
    ("pam_mail.so hash=x", {}, "bad-argument"),
    ("pam_mail.so dir=~", {}, "bad-argument"),
    ("pam_exec.so", {}, "bad-argument"),
    ("pam_exec.so try_first_pass /bin/true", {}, "reads-differently"),
    ("pam_exec.so debug /bin/true try_first_pass", {}, None),
    ("pam_localuser.so file=/etc/pasword", {}, "unreadable-file"),
    ("pam_exec.so quite /bin/true", {}, "bad-argument"),
    ("pam_exec.so type=session /bin/true", {}, "bad-argument"),
    ("pam_exec.so log=exec.log /bin/true", {}, "bad-argument"),
    ("pam_exec.so type=open_session log=/var/log/exec /bin/true type=any", {}, None),
], ids=lambda value: ascii(value)[:30])
def test_the_other_modules_settings(check, rule, files, name):
    assert [found[4] for found in check(files, rule=rule)] == ([name] if name else [])


def test_missing_files(check):
    assert sorted(found[3:] for found in check({LIMITS: None, RULES: None})) == [
        ("error", "unreadable-file"), ("warning", "missing-file")]


def test_a_letter_in_the_mask_of_new_homes_fails_a_strict_check(policies):
    for mask, status in (("0077", 0), ("0O77", 1)):
        policies.write(f"session required pam_mkhomedir.so umask={mask}\n".encode())
        assert policies.run("check", "--strict").status == status
    assert policies.findings() == ["error[bad-argument] svc:1"]


@pytest.mark.parametrize("rules, reported", [
    (["session env user_readenv=1", "session exec /bin/true"], [2]),
    (["session exec /bin/true", "session env user_readenv=1"], [1]),  # It runs at the close too.
    (["session exec type=open_session /bin/true", "session env user_readenv=1"], []),
    (["session env user_readenv=1", "session exec type=open_session /bin/true"], [2]),
    (["session env user_readenv=0", "session env", "session exec /bin/true"], []),
    (["auth env user_readenv=1", "auth exec /bin/true", "account exec /bin/true", "session exec /bin/true"], [3, 4]),
    (["account exec /bin/true", "session env user_readenv=1"], []),
])
def test_a_command_that_would_get_a_users_variables_from_linux_pam(check, rules, reported):
    policy = "".join(re.sub(r" (\w+)", r" required pam_\1.so", rule, count=1) + "\n" for rule in rules)
    assert [found[1] for found in check({"/etc/pam.d/svc": policy}) if found[4] == "reads-differently"] == reported


def test_accounts_that_pam_namespace_refuses_by_name(check):
    accounts = "".join(f"{name}:x:1:1::/:/bin/sh\n" for name in ("a.b", "LAB/carol", "..", "#old/name", "LAB\\dave"))
    found = check({"/etc/passwd": accounts, "/etc/security/namespace.conf": ""}, rule="pam_namespace.so")
    assert found == [("/etc/passwd", line, 1, "warning", "reads-differently") for line in (2, 3)]
