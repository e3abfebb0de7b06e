import pytest

from support.constants import Flag, Status
from support.driver import shell
from support.session_setup import WITHOUT_SETUID, account

FOLDER = "/var/mail/alice"
STATES = {
    "absent": "true",
    "empty": ": >alice",
    "new": "echo x >alice; touch -a -d @1000 alice",
    "old": "echo x >alice; touch -d @1000 alice",
    "empty-maildir": "mkdir -p alice/new alice/cur",
    "new-maildir": "mkdir -p alice/new alice/cur; touch alice/new/1 alice/cur/2",
    "old-maildir": "mkdir -p alice/new alice/cur; touch alice/cur/.1",
    "roots-maildir": "mkdir -m 750 alice; mkdir alice/new; touch alice/new/1",
    "fifo": "mkdir alice; mkfifo alice/new alice/cur",
}
NO, NEW, OLD = (f"You have {word} mail in folder {FOLDER}." for word in ("no", "new", "old"))


@pytest.fixture
def run(shared_pam):
    account(shared_pam, "alice", 2000)

    def run_steps(state, options, *steps, kind="session", **transaction):
        if state:
            shared_pam.sandbox.run(f"rm -rf alice; {STATES[state]}", cwd="/var/mail", check=True)
        return shared_pam.run(f"{kind} [default=ok] pam_mail.so {options}", *steps or ["open_session"],
                              **{"user": "alice"} | transaction)

    return run_steps


@pytest.mark.parametrize("state, plain, empty, standard, quiet", [
    ("absent", None, None, None, None),
    ("empty", None, NO, "You have no mail.", None),
    ("new", NEW, NEW, "You have new mail.", "You have new mail."),
    ("old", OLD, OLD, "You have mail.", None),
    ("empty-maildir", None, NO, "You have no mail.", None),
    ("new-maildir", NEW, NEW, "You have new mail.", "You have new mail."),
    ("old-maildir", OLD, OLD, "You have old mail.", None),
])
def test_messages(run, shared_pam, state, plain, empty, standard, quiet):
    run(state, "")
    stack = [f"session required pam_mail.so {options}" for options in ("", "empty", "standard", "standard quiet")]
    report = shared_pam.run(stack, "open_session", user="alice")
    assert (report.status, report.infos) == (Status.SUCCESS, [text for text in (plain, empty, standard, quiet) if text])


@pytest.mark.parametrize("options, folder", [
    ("", FOLDER), ("dir=", FOLDER), ("dir=/srv/mail", "/srv/mail/alice"), ("dir=~/Maildir", "/home/alice/Maildir"),
    ("dir=~mbox hash=2", "/home/alice/mbox"), ("hash=2", "/var/mail/a/l/alice"),
    ("hash=9", "/var/mail/a/l/i/c/e/alice"), ("debug", FOLDER), ("noenv", "earlier"),
])
def test_mail_is_set_for_the_session(run, options, folder):
    report = run(None, options, "open_session", shell("echo $MAIL"), "close_session", env={"MAIL": "earlier"})
    assert (report.status, report.outputs[0].stdout) == (Status.SUCCESS, f"{folder}\n")
    assert ("MAIL" in report.env) == (options == "noenv")


@pytest.mark.parametrize("options, counts", [
    ("", (1, 0)), ("close", (1, 1)), ("nopen", (0, 0)), ("nopen close", (0, 1)),
])
def test_when_it_speaks(run, options, counts):
    assert (len(run("new", options).infos), len(run(None, options, "close_session").infos)) == counts


def test_silence(run):
    report = run("new", "", ("open_session", Flag.SILENT))
    assert (report.messages, report.env) == ([], {"MAIL": FOLDER})


@pytest.mark.parametrize("step, outcome", [
    ("authenticate", (Status.IGNORE, [], "earlier")),
    (("setcred", Flag.ESTABLISH_CRED), (Status.SUCCESS, [NEW], FOLDER)),
    (("setcred", Flag.REFRESH_CRED), (Status.IGNORE, [], "earlier")),
    (("setcred", Flag.DELETE_CRED), (Status.SUCCESS, [], None)),
])
def test_as_an_auth_rule(run, step, outcome):
    report = run("new", "", step, kind="auth", env={"MAIL": "earlier"})
    assert (report.status, report.infos, report.env.get("MAIL")) == outcome


@pytest.mark.parametrize("options, user, status", [
    ("", "nobody-at-all", Status.USER_UNKNOWN), ("", None, Status.USER_UNKNOWN),
])
def test_failures(run, options, user, status):
    assert run(None, options, user=user).status == status


@pytest.mark.parametrize("state", ["roots-maildir", "fifo"])
def test_it_sees_only_what_the_user_could(run, state):
    """CVE-2010-3435."""
    assert run(state, "empty", ("become", 0, 0, 0, 0, 0), "open_session").infos == [NO]


@pytest.mark.differs("setup-incomplete-drop")
def test_it_says_nothing_if_the_drop_fails(run):
    """CVE-2010-3431."""
    report = run("roots-maildir", "", wrapper=WITHOUT_SETUID)
    assert (report.status, report.infos) == (Status.SUCCESS, [])


@pytest.mark.parametrize("options, folder", [("hash=x", FOLDER), ("hash=2x", "/var/mail/a/l/alice")])
def test_a_slip_in_hash_refuses_nobody(run, shared_pam, options, folder):
    report = run(None, options)
    assert (report.status, report.env) == (Status.SUCCESS, {"MAIL": folder})
    assert "option hash=" in report.log_text or not shared_pam.is_ours


@pytest.mark.differs("mail-no-folder")
def test_a_directory_that_names_no_folder_refuses_nobody(run):
    report = run(None, "dir=~")
    assert (report.status, report.env) == (Status.SUCCESS, {}) and "names no mail folder" in report.log_text


@pytest.mark.differs("setup-unprivileged-caller")
def test_another_user_learns_nothing(run):
    report = run("new", "", caller=2001)
    assert (report.status, report.infos, report.env) == (Status.SUCCESS, [], {"MAIL": FOLDER})
