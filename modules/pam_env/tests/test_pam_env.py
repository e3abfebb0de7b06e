import pytest

from support.constants import OPERATIONS, Flag, Status
from support.driver import every_type
from support.session_setup import KEEPING_CAPABILITIES, WITHOUT_SETUID, account, identity_of_application

RULES = "/etc/security/pam_env.conf"
ASSIGNMENTS = "/etc/environment"
USER_FILE = "/home/alice/.pam_environment"
ITEMS = {"tty": "tty3", "ruser": "bob", "rhost": "127.0.0.1", "user_prompt": "who?"}
LIMITED = ["timeout", "3"]


@pytest.fixture
def run(shared_pam):
    """Opens alice's session with these three files; None removes one. OLD is set beforehand."""
    account(shared_pam, "alice", 2000)

    def open_session(rules="", assignments="", user_file=None, options="", steps=("open_session",), **transaction):
        for path, text in ((RULES, rules), (ASSIGNMENTS, assignments), (USER_FILE, user_file)):
            shared_pam.sandbox.remove(path)
            if callable(text):
                text(path)
            elif text is not None:
                shared_pam.sandbox.write(path, text)
        defaults = {"user": "alice", "env": {"OLD": "old"}, "items": ITEMS}
        return shared_pam.run(f"session [default=ok] pam_env.so {options}", *steps, **defaults | transaction)

    return open_session


@pytest.mark.parametrize("line, value", [
    ("OLD DEFAULT=a", "a"),
    ('OLD\tDEFAULT="a  b"', "a  b"),
    ("OLD DEFAULT=a OVERRIDE=b", "b"),
    ("OLD OVERRIDE=${UNSET} DEFAULT=a", "a"),
    ('OLD DEFAULT=""', ""),
    ("OLD DEFAULT=${UNSET}", ""),
    ("OLD DEFAULT=", None),
    ('OLD OVERRIDE=""', None),
    ("OLD", None),
    ("OLD=a", "a"),
    ("OLD DEFAULT=${OLD}:${OLD}", "old:old"),
    ("OLD DEFAULT=${OF_THE_PROCESS}", ""),
    (r"OLD DEFAULT=\${OLD}\@{HOME}", "${OLD}@{HOME}"),
    (r"OLD DEFAULT=a\b$c@d", "ab$c@d"),
    ("OLD DEFAULT=@{HOME}:@{SHELL}", "/home/alice:/bin/sh"),
    ("OLD DEFAULT=@{PAM_USER}/@{PAM_RUSER}/@{PAM_RHOST}/@{PAM_TTY}/@{PAM_USER_PROMPT}",
     "alice/bob/127.0.0.1/tty3/who?"),
    ("OLD DEFAULT=<@{PAM_AUTHTOK}>", "<>"),
    ("OLD DEFAULT=a\\\n\n# between\nb\\  \nc", "abc"),
    ("OLD DEFAULT=a#b", "a"),
    ("OLD DEFAULT=a\n\\", "a"),
    ("OLD DEFAULT=caf\udce9", "caf\udce9"),
])
def test_a_rule(run, line, value):
    report = run(f"{line}\n", process_env={"OF_THE_PROCESS": "seen"})
    assert (report.status, report.env.get("OLD")) == (Status.SUCCESS, value)


@pytest.mark.parametrize("line", [
    " OLD DEFAULT=a", "OLD DEFAULT=a ", "OLD DEFAULT=a # why", "OLD default=a", "OLD DEFAULT=a b", 'OLD DEFAULT="a',
    'OLD DEFAULT="a"b', "export OLD=a",
])
def test_a_bad_rule_is_logged_and_skipped(run, shared_pam, line):
    report = run(f"# first\n{line}\nNEXT DEFAULT=set\n")
    assert (report.status, report.env, len(report.logs)) == (Status.SUCCESS, {"OLD": "old", "NEXT": "set"}, 1)
    assert f"{RULES}:2:" in report.log_text or not shared_pam.is_ours


@pytest.mark.differs("env-unfinished-rule")
@pytest.mark.parametrize("ending", ["B DEFAULT=${A OVERRIDE=@{\nA DEFAULT=a\n", "B DEFAULT=b\\\n"])
def test_an_unfinished_rule_is_skipped(run, ending):
    report = run(f"A DEFAULT=a\n{ending}", "E=e\n")
    assert (report.status, report.env) == (Status.SUCCESS, {"OLD": "old", "A": "a", "E": "e"})
    assert report.log_text.count(f"{RULES}:2:") == 1


@pytest.mark.parametrize("line, value", [
    ("OLD=a b", "a b"),
    ('  export OLD="a b"', "a b"),
    ("OLD='a\"b'", 'a"b'),
    ('OLD="a" ', 'a" '),
    ("OLD=", ""),
    ("OLD", None),
    ("OLD=$OLD:${OLD}:@{HOME}\\n", "$OLD:${OLD}:@{HOME}\\n"),
    ('OLD="#00ff00"', ""),
    ("OLD=a\\\n b", "a b"),
    ("OLD =a", "old"),
    ("OLD=" + "x" * 2000, "x" * 2000),
], ids=lambda text: str(text)[:30])
def test_an_assignment(run, line, value):
    report = run("", f"{line}\n")
    assert (report.status, report.env) == (Status.SUCCESS, {} if value is None else {"OLD": value})


def test_a_last_line_needs_no_newline(run):
    assert run("A DEFAULT=a", "B=b", env={}).env == {"A": "a", "B": "b"}


def test_the_files_apply_in_order(run):
    report = run("A DEFAULT=1\nB DEFAULT=1\nC DEFAULT=1\n", "B=2\nC=2\n", "C DEFAULT=${B}3\n", "user_readenv=1", env={})
    assert report.env == {"A": "1", "B": "2", "C": "23"}


@pytest.mark.parametrize("options, names", [
    ("", "AB"), ("debug", "AB"), ("readenv=1", "AB"), ("readenv=0", "A"), ("user_readenv=0", "AB"),
    ("user_readenv=1", "ABC"), ("readenv=0 user_readenv=1", "AC"), ("conffile=/etc/other", "BX"),
    ("envfile=/etc/other", "AX"), ("user_envfile=other", "AB"), ("user_readenv=1 user_envfile=other", "ABX"),
    ("conffile= envfile=", "AB"), ("envfile=/etc/absent", "A"),
])
def test_options_choose_the_files(run, shared_pam, options, names):
    """CVE-2010-4708: the user's file is read only when asked for."""
    for path in ("/etc/other", "/home/alice/other"):
        shared_pam.sandbox.write(path, "X=1\n")
    report = run("A=1\n", "B=1\n", "C=1\n", options, env={})
    assert (report.status, "".join(sorted(report.env))) == (Status.SUCCESS, names)


def test_debug_names_what_is_set(run):
    assert "NAMED" in run("NAMED DEFAULT=1\n", options="debug").log_text
    assert run("NAMED DEFAULT=1\n").logs == []


def test_without_the_rules_nothing_is_read(run):
    report = run(None, "B=1\n")
    assert (report.status, report.env) == (Status.IGNORE, {"OLD": "old"})


@pytest.mark.parametrize("user", ["nobody-at-all", None])
def test_it_needs_no_account(run, user):
    report = run("A DEFAULT=<@{HOME}>\n", options="user_readenv=1", user=user)
    assert (report.status, report.env["A"], report.prompts) == (Status.SUCCESS, "<>", [])


def test_it_acts_in_setcred_and_open_session(run, shared_pam):
    run("A DEFAULT=1\n")
    stack = every_type("[default=ok] pam_env.so")
    reports = {step: shared_pam.run(stack, step) for step in [*OPERATIONS, ("setcred", Flag.REINITIALIZE_CRED)]}
    assert {step: (report.status, "A" in report.env) for step, report in reports.items()} == {
        "authenticate": (Status.IGNORE, False), "setcred": (Status.SUCCESS, True),
        ("setcred", Flag.REINITIALIZE_CRED): (Status.SUCCESS, True), "acct_mgmt": (Status.SERVICE_ERR, False),
        "open_session": (Status.SUCCESS, True), "close_session": (Status.SUCCESS, False),
        "chauthtok": (Status.SERVICE_ERR, False),
    }


@pytest.fixture
def link_to_secret(shared_pam):
    shared_pam.sandbox.write("/etc/secret", "SECRET=1\n", mode=0o640)
    return lambda path: shared_pam.sandbox.symlink("/etc/secret", path)


def test_the_users_file_is_read_with_the_users_rights(run, link_to_secret):
    """CVE-2010-3435, and CVE-2010-3430 for root's group."""
    steps = [("become", 0, 0, 0, 0, 0, 4), identity_of_application(), "open_session", identity_of_application()]
    report = run(user_file=link_to_secret, options="user_readenv=1", steps=steps)
    assert (report.status, report.env) == (Status.SUCCESS, {"OLD": "old"})
    assert "Groups:\t0 4" in report.outputs[0].stdout and report.outputs[1] == report.outputs[0]


def test_a_caller_that_cannot_drop_its_rights_admits_a_user_with_no_file(run):
    report = run("A=1\n", options="user_readenv=1", wrapper=WITHOUT_SETUID, env={})
    assert (report.status, report.env) == (Status.SUCCESS, {"A": "1"})


@pytest.mark.differs("setup-incomplete-drop")
def test_the_users_file_is_not_read_if_the_drop_fails(run, link_to_secret):
    """CVE-2010-3431."""
    report = run(user_file=link_to_secret, options="user_readenv=1", wrapper=WITHOUT_SETUID)
    assert (report.status, report.env) == (Status.SUCCESS, {"OLD": "old"}) and report.logs


@pytest.mark.differs("env-long-line")
def test_doubling_ends(run):
    """CVE-2011-3149."""
    report = run(user_file="A DEFAULT=x\n" + "A DEFAULT=${A}${A}\n" * 64, options="user_readenv=1")
    assert report.status == Status.SUCCESS and len(report.env["A"]) < 128 << 10


@pytest.mark.only_ours
def test_many_large_values_are_skipped(run):
    copies = "".join(f"B{number} DEFAULT=${{A}}\n" for number in range(2000))
    report = run(user_file=f"A DEFAULT={'x' * 9000}\n{copies}", options="user_readenv=1")
    assert report.status == Status.SUCCESS and len(report.env) < 200


@pytest.mark.only_ours
def test_a_users_file_cannot_flood_or_forge_the_log(run):
    report = run(user_file="A \x1b[2J\rforged\n" * 1000, options="user_readenv=1")
    assert len(report.logs) == 20 and not {"\x1b", "\r"} & set(report.log_text)


@pytest.mark.differs("env-long-line")
def test_long_lines_are_read_whole(run):
    """CVE-2011-3148 overflowed on many indented continuations."""
    report = run('A DEFAULT="' + f"{' ' * 200}x\\\n" * 100 + '"\n', f"B={'y' * 9000}\nC=1\n")
    assert {name: len(value) for name, value in report.env.items()} == {"OLD": 3, "A": 20100, "B": 9000, "C": 1}


@pytest.mark.differs("setup-windows-text")
def test_windows_text_reads_as_clean(run):
    report = run("\ufeffA DEFAULT=a\\\r\nb\r\n\r\n", '\ufeffB="b"\r\n', env={})
    assert (report.env, report.logs) == ({"A": "ab", "B": "b"}, [])


@pytest.mark.parametrize("content, cause", [("B=1\n".encode("utf-16"), "UTF-16"), (b"B=\0\n", "NUL")])
def test_a_file_that_is_no_text_refuses_nobody(run, shared_pam, content, cause):
    report = run("A=1\n", content)
    assert (report.status, report.env["A"]) == (Status.SUCCESS, "1")
    assert (f"{ASSIGNMENTS}:1:" in report.log_text and cause in report.log_text) or not shared_pam.is_ours


@pytest.mark.differs("setup-damaged-line")
def test_damage_costs_only_its_line(run):
    report = run("A=1\nB DEFAULT=b\\\nb\0b\nC=1\n\0\0", "D=\0\nE=1\n", env={})
    assert (report.status, report.env) == (Status.SUCCESS, {"A": "1", "C": "1", "E": "1"})


def test_nul_bytes_at_the_end_are_no_fault(run):
    report = run("", "A=1\n" + "\0" * 5000, env={})
    assert (report.status, report.env, report.logs) == (Status.SUCCESS, {"A": "1"}, [])


def test_a_long_file_is_read(run):
    report = run("", "".join(f"A=the value numbered {number}\n" for number in range(100_000)), env={})
    assert (report.status, report.env) == (Status.SUCCESS, {"A": "the value numbered 99999"})


@pytest.mark.parametrize("options, names", [
    ("readenv=no", "A"), ("readenv=yes", "A"), ("readenv=", "A"), ("readenv=1;", "AB"), ("user_readenv=true", "AB"),
    ("conffile=/etc", "B"), ("envfile=/etc", "A"), ("envfile=/etc/loop", "A"),
])
def test_a_slip_in_an_option_refuses_nobody(run, shared_pam, options, names):
    shared_pam.sandbox.run("ln -sfn loop /etc/loop", check=True)
    report = run("A=1\n", "B=1\n", "C=1\n", options, env={})
    assert (report.status, "".join(sorted(report.env))) == (Status.SUCCESS, names)
    assert report.logs or not shared_pam.is_ours


@pytest.mark.differs("env-empty-value-order")
def test_the_order_of_clauses_does_not_matter(run):
    assert run('A OVERRIDE= DEFAULT=""\nOLD OVERRIDE= DEFAULT=\n').env == {"A": ""}


@pytest.mark.differs("env-user-file-special")
@pytest.mark.parametrize("make", ["mkfifo {}", "yes A=1 | head -c 70000 >{}"])
def test_a_special_user_file_is_passed_over(run, shared_pam, make):
    report = run(user_file=lambda path: shared_pam.sandbox.run(make.format(path), check=True), options="user_readenv=1",
                 wrapper=[] if shared_pam.is_ours else LIMITED)
    assert (report.status, report.env) == (Status.SUCCESS, {"OLD": "old"}) and USER_FILE in report.log_text


@pytest.mark.differs("env-user-seat")
def test_a_user_cannot_claim_a_seat(run):
    """CVE-2025-6018."""
    report = run(user_file="XDG_SEAT OVERRIDE=seat0\nXDG_VTNR=1\nEDITOR=ed\n", options="user_readenv=1", env={})
    assert report.env == {"EDITOR": "ed"} and f"{USER_FILE}:2" in report.log_text


@pytest.mark.differs("setup-unprivileged-caller")
def test_another_user_reads_no_user_file(run, shared_pam):
    report = run(user_file="A=1\n", options="user_readenv=1", caller=account(shared_pam, "bob", 2001))
    assert (report.status, report.env) == (Status.SUCCESS, {"OLD": "old"})


def test_the_user_reads_their_own_file(run, shared_pam):
    assert "A" in run(user_file="A=1\n", options="user_readenv=1", caller=account(shared_pam, "alice", 2000)).env


@pytest.mark.differs("setup-incomplete-drop")
def test_a_drop_that_keeps_capabilities_reads_nothing(run, link_to_secret):
    report = run(user_file=link_to_secret, options="user_readenv=1", wrapper=KEEPING_CAPABILITIES)
    assert (report.status, report.env) == (Status.SUCCESS, {"OLD": "old"})
