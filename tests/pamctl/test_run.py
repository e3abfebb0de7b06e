"""pamctl run."""

import subprocess

import pytest

from support.implementations import built


@pytest.fixture
def run(tmp_path):
    def run(policy, *words, typed=""):
        (tmp_path / "svc").write_text(policy)
        command = [built("bin/pamctl"), "run", "--confdir", tmp_path, *words]
        done = subprocess.run(command, input=typed, capture_output=True, text=True, env={"PATH": "/usr/bin:/bin"})
        done.lines = [" ".join(line.replace(f"{tmp_path}/", "").split()) for line in done.stdout.splitlines()]
        return done

    return run


def test_granted(run):
    policy = "auth required pam_permit.so\naccount required pam_permit.so"
    done = run(policy, "svc", "root", "authenticate", "acct_mgmt")
    assert (done.returncode, done.lines) == (0, ["authenticate: success (Success)", "acct_mgmt: success (Success)"])


def test_a_refusal_ends_the_transaction(run):
    done = run("auth required pam_deny.so\naccount required pam_permit.so", "svc", "root", "authenticate", "acct_mgmt")
    assert (done.returncode, done.lines) == (1, ["authenticate: auth_err (Authentication failure)"])


def test_the_trace_gives_place_result_and_action_and_explains_surprises(run):
    policy = ("auth required pam_deny.so\n\nauth [success=done default=die] pam_permit.so\n"
              "auth [success=1] pam_permit.so\nauth required pam_deny.so\nauth [default=die] pam_warn.so\n")
    assert run(policy, "svc", "root", "authenticate", "--trace").lines == [
        "authenticate svc:1 pam_deny.so auth_err -> bad",
        "authenticate svc:3 pam_permit.so success -> done (an earlier failure stands, so the stack goes on)",
        "authenticate svc:4 pam_permit.so success -> jump 1 (a jump records no success)",
        "authenticate svc:6 pam_warn.so ignore -> die (this counts as perm_denied)",
        "authenticate: auth_err (Authentication failure)",
    ]


def test_the_trace_shows_both_passes_of_chauthtok(run):
    lines = run("password required pam_permit.so", "svc", "root", "chauthtok", "--trace").lines
    assert [line.split()[0] for line in lines] == ["prechauthtok", "chauthtok", "chauthtok:"]


def test_the_trace_names_a_malformed_line(run):
    done = run("auth requried pam_permit.so", "svc", "root", "authenticate", "--trace")
    assert done.returncode == 1
    assert "svc:1" in done.lines[0] and "did you mean 'required'?" in done.lines[0]


def test_items_and_flags(run):
    policy = "auth required pam_echo.so %U@%H on %t\nauth required pam_permit.so"
    words = ["svc", "root", "authenticate", "--item", "ruser=bob", "--item", "PAM_RHOST=h", "--item", "tty=a=b"]
    assert run(policy, *words).lines[0] == "bob@h on a=b"
    assert run(policy, *words, "--flag", "silent").lines == ["authenticate: success (Success)"]


def test_an_empty_user_is_asked_for(run):
    done = run("auth required pam_permit.so\nauth optional pam_echo.so hi %u", "svc", "", "authenticate", typed="eve\n")
    assert (done.stderr, done.lines[0]) == ("login:", "hi eve")


@pytest.mark.parametrize("words, cause", [
    (["svc", "root"], "OPERATION"),
    (["svc", "root", "login"], "unknown operation 'login'"),
    (["svc", "root", "authenticate", "--item", "authtok=x"], "unknown item 'authtok'"),
    (["svc", "root", "authenticate", "--item", "tty"], "NAME=VALUE"),
    (["svc", "root", "authenticate", "--flag", "loud"], "unknown flag 'loud'"),
    (["svc", "root", "authenticate", "--", "true"], "add open_session"),
    (["absent", "root", "authenticate"], "neither it nor 'other'"),
])
def test_misuse(run, words, cause):
    done = run("auth required pam_permit.so", *words)
    assert done.returncode == 2 and cause in done.stderr


@pytest.mark.parametrize("ending, status", [("true", 0), ("exit 3", 1)])
def test_a_command_runs_as_the_user_inside_the_session(make_sandbox, ending, status):
    box = make_sandbox()
    alice = box.add_user("alice")
    box.write_policy("svc", "session required pam_permit.so")
    done = box.run(["pamctl", "run", "svc", alice, "open_session", "close_session", "--env", "TINT=teal", "--",
                    "sh", "-c", f'echo "$(id -un) $(id -Gn) $HOME $TINT"; {ending}'])
    assert done.returncode == status
    assert done.stdout.splitlines() == [
        "open_session: success (Success)", "alice alice /home/alice teal", "close_session: success (Success)"]
