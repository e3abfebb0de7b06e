"""The table of findings agrees with the sources and the manual, and each finding fires only where it should."""

import json
import os
import re
import subprocess

import pytest

from pamctl.test_check import DEBIAN, FIRES, OTP, QUIET
from pamctl.test_check_system import SECURITY, objects, system  # noqa: F401
from support.analysis_plugin import long_form
from support.implementations import ROOT, built

TABLE = ROOT / "analysis/checks/finding_table.cpp"
ROWS = re.findall(r'\{"([^"]+)",\s*(error|warning),', TABLE.read_text())
SEVERITIES = dict(ROWS)

RELEASED = """
    auth-bypass bad-argument bad-option-value bad-setting blank-in-value broken-module doubtful-value empty-include
    idle-check ignored-line ignored-text include-cycle include-too-deep jump-into-include jump-past-end
    lockout-does-not-count lockout-does-not-hold malformed-line misplaced-option missing-entry-point missing-file
    missing-include missing-library missing-module missing-symbol mixed-login-limits namespace-bad-flag
    namespace-bad-path namespace-bad-script namespace-bad-users namespace-conflicting-options namespace-decimal-mode
    namespace-extra-field namespace-idle-flag namespace-missing-field namespace-open-parent namespace-open-quote
    namespace-unknown-flag namespace-unknown-method never-matches never-succeeds no-authtok no-policy not-a-comment
    not-portable reads-differently retired-module setcred-fails syntax too-many-rules unchecked-module
    unexpanded-variable unknown-module unknown-option unlinked-module unreachable-rule unreadable-file unused-file
    value-cut-at-hash writable-file""".split()

# Strings in the sources that have the shape of a finding's name, and are something else.
OTHER_WORDS = set("""
    allow-file asks-new-password clears-failures counts-failure counts-only-guesses password-options refuses-locked
    now-granted now-refused other-result
    cgroup-root cpu-weight create-session kill-exclude-users kill-only-users kill-session kill-user memory-max
    default-capability-ambient-set default-capability-bounding-set reset-controllers systemd-user tasks-max""".split())


def names_in_sources():
    """Checks name their findings by string, because a module cannot include the table."""
    names = set()
    folders = [path for path in ROOT.iterdir() if not path.name.startswith((".", "build", "tests", "examples"))]
    for path in (path for folder in folders for path in folder.rglob("*.[ch]pp")):
        code = re.sub(r"(?m)(^|\s)//.*", "", path.read_text())
        if path != TABLE and re.search(r"Diagnostic|Severity|[Ff]inding|error_at|::analysis \{", code):
            names.update(re.findall(r'"([a-z]+(?:-[a-z0-9]+)+|syntax)"', code))
    return names - OTHER_WORDS


def test_the_table_has_the_names_that_the_sources_give_and_no_others():
    assert sorted(name for name, _ in ROWS) == sorted(names_in_sources())


def test_every_released_name_is_kept():
    assert set(RELEASED) <= set(SEVERITIES)


def test_the_manual_lists_the_table():
    done = subprocess.run([ROOT / "tools/list-findings", "--check"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def stack(rules, *words, **others):
    """A case is a function that sets its files up, and gives the findings of a check."""
    def findings(request):
        policies = request.getfixturevalue("policies")
        policies.write(rules, **others)
        return policies.check(*words)
    return findings


def stacks(fires, quiet):
    return stack(FIRES[fires][0]), stack(QUIET[quiet])


def host(rules, files):
    def findings(request):
        image = request.getfixturevalue("image")
        image.write(rules)
        for path, text in files.items():
            image.put(path, text)
        return image.check()
    return findings


def lines(rules, path):
    """For a pair of cases that differ in one file."""
    return lambda *texts: tuple(host(rules, {path: f"{text}\n"}) for text in texts)


def module(name, library=None, mode=0o644):
    def findings(request):
        image, made = request.getfixturevalue("system"), request.getfixturevalue("objects")
        image.write("session required acme")
        image.put(f"{SECURITY}/pam_acme.so", made.get(name, b"")).chmod(mode)
        if library:
            image.put("/usr/lib/libhelper.so.1", made[library])
        # Without its capabilities, root is held to a file's mode too.
        unprivileged = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.getuid() == 0 and mode == 0 else []
        done = subprocess.run([*unprivileged, built("bin/pamctl"), "check", "--json", "--root", image.base],
                              capture_output=True)
        assert done.stdout, done.stderr
        return json.loads(done.stdout)["findings"]
    return findings


def nested(depth, width=1):
    files = {f"n{level}": " ; ".join([f"include n{level + 1}"] * width) for level in range(1, depth)}
    return stack(" ; ".join(["include n1"] * width), "svc", **files, **{f"n{depth}": ""})


SOUND = module("linked", "helper-2")
ACCESS_CONF = "/etc/security/access.conf"
access = lines("account required access", ACCESS_CONF)
limits = lines("session required limits", "/etc/security/limits.conf")
variables = lines("session required env", "/etc/security/pam_env.conf")
namespace = lines("session required namespace", "/etc/security/namespace.conf")
faillock = lines("account required faillock", "/etc/security/faillock.conf")


def environment(*texts):
    return tuple(host("session required env", {"/etc/security/pam_env.conf": "", "/etc/environment": f"{text}\n"})
                 for text in texts)


# For each finding, a case where it fires with its usual severity, and a like one where it must not.
CASES = {
    "syntax": stacks("a misspelt type", "capitals in keywords"),
    "unreadable-file": stacks("UTF-16", "Debian's shape"),
    "missing-include": (stack("include base"), stack("include base", base=DEBIAN)),
    "include-cycle": (stack("include a", a="include svc"), stack("include a ; include a", a=DEBIAN)),
    "include-too-deep": (nested(17), nested(16)),
    "too-many-rules": (nested(3, 60), nested(3, 2)),
    "writable-file": (module("linked", "helper-2", 0o666), SOUND),
    "reads-differently": stacks("a long line", "the longest line"),
    "not-portable": (stack("@include a", "--portable", a=DEBIAN), stack("include a", "--portable", a=DEBIAN)),
    "system-include": (stack("@include common-auth"), stack("@include common-auth", **{"common-auth": DEBIAN})),
    "no-policy": (stack(DEBIAN, "svx", other=DEBIAN), stack(DEBIAN, "svc", other=DEBIAN)),
    "unused-file": (stack(DEBIAN, SSHD=DEBIAN), stack("include SSHD", SSHD=DEBIAN)),
    "unknown-finding": (stack("# pamctl: allow no-such-finding"), stack("# pamctl: allow no-policy")),
    "jump-past-end": stacks("a jump too far", "a jump to exactly the end"),
    "auth-bypass": stacks("a trailing permit", "a permit after a required check"),
    "empty-include": (stack("include a ; optional permit", a=""), stack("include a ; required unix", a="")),
    "never-succeeds": stacks("a jump records no success", "closed on purpose"),
    "unreachable-rule": stacks("rules after the end", "a backstop that nothing reaches"),
    "idle-check": tuple(stack(f"{control} a ; required {OTP}", a="sufficient unix ; required deny")
                        for control in ("include", "substack")),
    "jump-into-include": tuple(stack(f"[success={distance} default=ignore] localuser ; include a ; required unix",
                                     a="required shells ; required securetty") for distance in (1, 2)),
    "setcred-fails": stacks("setcred takes another path", "setcred has a path"),
    "lockout-does-not-count": stacks("nothing counts", "a lock that holds before"),
    "lockout-does-not-hold": stacks("a lock that does not hold", "a lock that holds after"),
    "no-authtok": stacks("no new password", "a supplied password"),
    "fails-after-change": stacks("a program after the change", "Debian's change"),
    "unknown-module": stacks("an unknown module is enough", "a required check beside an unknown module"),
    "missing-module": (host("session required acme", {}), SOUND),
    "broken-module": (module("empty"), SOUND),
    "missing-library": (module("linked"), SOUND),
    "missing-symbol": (module("linked", "helper-1"), SOUND),
    "missing-entry-point": (module("never-closes"), SOUND),
    "retired-module": stacks("a retired module", "a lock that holds before"),
    "unlinked-module": (module("unlinked"), SOUND),
    "unchecked-module": (module("linked", "helper-2", 0), SOUND),
    "unknown-option": stacks("a misspelt option", "known options"),
    "misplaced-option": stacks("a password option elsewhere", "known options"),
    "bad-option-value": (stack("account required succeed_if usr = a"), stack("account required succeed_if user = a")),
    "bad-argument": (stack("password required unix remember=x"), stack("password required unix remember=3")),
    "bad-setting": faillock("deny = x", "deny = 3"),
    "malformed-line": limits("* soft nofiles 1", "* soft nofile 1"),
    "ignored-line": variables(" A DEFAULT=a", "A DEFAULT=a"),
    "ignored-text": limits("* - nofile 100 000", "* - nofile 100 # 000"),
    "missing-file": (host("session required env", {}), *variables("")),
    "never-matches": access("-:ALL:/dev/tty1", "-:ALL:tty1"),
    "unknown-group": (host("account required wheel deny group=stafff", {"/etc/group": "staff:x:50:\n"}),
                      host("account required wheel deny group=staff", {"/etc/group": "staff:x:50:\n"})),
    "not-a-comment": access("-:ALL:tty1 # why", "# why"),
    "value-cut-at-hash": environment('A="#0f0"', 'A="0f0"'),
    "blank-in-value": environment('A="a" # why', 'A="a b"'),
    "unexpanded-variable": environment("PATH=$PATH:/x", "A=5$"),
    "doubtful-value": variables("A DEFAULT=$HOME", "A DEFAULT=${HOME}"),
    "mixed-login-limits": limits("* - maxsyslogins 9\nalice - maxlogins 2", "alice - maxlogins 2"),
    "namespace-missing-field": namespace("/tmp /inst/", "/tmp /inst/ user"),
    "namespace-extra-field": namespace("/tmp /inst/ user root, adm", "/tmp /inst/ user root,adm"),
    "namespace-open-quote": namespace('/tmp /inst/ user "root', '/tmp /inst/ user "root"'),
    "namespace-bad-path": namespace("tmp /inst/ user", "$HOME /inst/ user"),
    "namespace-unknown-method": namespace("/tmp /inst/ usr", "/tmp /inst/ tmpdir"),
    "namespace-bad-users": namespace("/tmp /inst/ user root,\u00a0adm", "/tmp /inst/ user ~root,adm"),
    "namespace-unknown-flag": namespace("/tmp /inst/ user:nonit", "/tmp /inst/ user:noinit"),
    "namespace-bad-flag": namespace("/tmp /inst/ user:create=rwx", "/tmp /inst/ user:create=0700"),
    "namespace-idle-flag": namespace("/tmp /inst/ user:mntopts=nodev", "/tmp /inst/ tmpfs:mntopts=nodev"),
    "namespace-decimal-mode": namespace("/tmp /inst/ user:create=700", "/tmp /inst/ user:create=0700"),
    "namespace-open-parent": namespace("/tmp /etc/ user", "/tmp /etc/ user:ignore_instance_parent_mode"),
    "namespace-bad-script": namespace("/tmp /inst/ user:iscript=/etc/pam.d/svc", "/tmp /inst/ user"),
    "namespace-conflicting-options": (stack("session required namespace unmnt_only unmnt_remnt"),
                                      stack("session required namespace unmnt_only")),
}


@pytest.mark.parametrize("name", SEVERITIES)
def test_a_finding_fires_with_its_usual_severity(request, name):
    found = CASES[name][0](request)
    assert {finding["severity"] for finding in found if finding["name"] == name} == {SEVERITIES[name]}, found
    assert {finding["name"] for finding in found} <= set(SEVERITIES)


@pytest.mark.parametrize("name", SEVERITIES)
def test_a_finding_keeps_quiet(request, name):
    assert name not in [finding["name"] for finding in CASES[name][1](request)]


def mistaken(findings):
    return [finding for finding in findings if finding["name"] == "unknown-finding"]


@pytest.mark.parametrize("comment, word, help", [
    ("allow auth-bypas", "auth-bypas", "did you mean 'auth-bypass'?"),
    ("allow-file AUTH_BYPASS -- a kiosk", "AUTH_BYPASS", "did you mean 'auth-bypass'?"),
    ("allow bypass", "bypass", "did you mean 'auth-bypass'?"),
    ("allow no-policy no-such-finding", "no-such-finding", "shows in brackets"),
    ("allow no-policy, everything", "everything", "shows in brackets"),
    ("allow -- a kiosk", "allow", "shows in brackets"),
])
def test_allowing_what_is_no_finding(policies, comment, word, help):
    line = f"auth required pam_unix.so # pamctl: {comment}"
    policies.write("include base", base=f"\n{line}\n".encode())
    (found,) = policies.check("svc")
    assert (found["name"], found["file"], found["line"]) == ("unknown-finding", "pam.d/base", 2)
    assert line[found["column"] - 1:][:found["length"]] == word and help in found["help"]


@pytest.mark.parametrize("comment", [
    f"allow {', '.join(SEVERITIES)}", "allow no-policy -- a well-known case", "allow no-policy as a well-known case",
    "allow no-policy - why not", "allow from-a-later-release, unknown-finding", "can check this file"], ids=range(6))
def test_a_sound_comment_draws_nothing(policies, comment):
    policies.write(long_form(DEBIAN).encode() + f"# pamctl: {comment}\n".encode())
    assert mistaken(policies.check()) == []


@pytest.mark.parametrize("rules, path", [
    ("account required access", ACCESS_CONF),
    ("account required access", "/etc/security/access.d/a.conf"),
    ("account required time", "/etc/security/time.conf"),
    ("account required faillock", "/etc/security/faillock.conf"),
    ("account required shells", "/etc/shells"),
    ("session required limits", "/etc/security/limits.conf"),
    ("session required env", "/etc/security/pam_env.conf"),
    ("session required namespace", "/etc/security/namespace.conf"),
])
def test_allowing_what_is_no_finding_in_a_modules_file_that_is_otherwise_sound(request, rules, path):
    (found,) = mistaken(host(rules, {ACCESS_CONF: "", path: "\n# pamctl: allow-file never-match\n"})(request))
    assert (found["file"], found["line"], found["column"], found["help"]) == (
        path, 2, 22, "did you mean 'never-matches'?")
