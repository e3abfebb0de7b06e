"""Debian's own programs and policy let in exactly those whom they should."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import PurePath

import pytest

from sandbox import PREFIX, SYSTEM_MODULES, built_modules
from support.real_programs import GREETING, PASSWORD_PROMPT, PROGRAMS, SETUPS, Host, mapped_pam_files, try_password

PASSWORD = "right horse battery"
NEW_PASSWORD = "an0ther Staple, then"
# Each case has a user of that name: the options of usermod that make it so, and the password typed.
CASES = {
    "right": ([], PASSWORD),
    "wrong": ([], "wrong horse battery"),
    "locked": (["--lock"], PASSWORD),
    "expired": (["--expiredate=2001-01-01"], PASSWORD),
}
REFUSALS = ("incorrect", "failure", "Permission denied", "Sorry", "has expired")


@pytest.fixture(scope="module", params=SETUPS)
def setup(request):
    return SETUPS[request.param]


@pytest.fixture(scope="module")
def host(make_module_sandbox, setup):
    return Host(make_module_sandbox(layer="programs", **setup))


@pytest.fixture(scope="module")
def users(host):
    users = {case: host.box.add_user(case, PASSWORD) for case in CASES}
    for case, (options, _) in CASES.items():
        if options:
            host.box.run(["usermod", *options, case], check=True)
    return users


@pytest.fixture(scope="module")
def attempts(host, users):
    """All at once, so that the delays after failures overlap."""
    with ThreadPoolExecutor(len(PROGRAMS) * len(CASES)) as pool:
        return {(name, case): pool.submit(try_password, host, program, users[case], typed)
                for name, program in PROGRAMS.items() for case, (_, typed) in CASES.items()}


@pytest.mark.parametrize("name", PROGRAMS)
def test_the_right_password_gets_in(attempts, name):
    shown = attempts[name, "right"].result()
    assert PROGRAMS[name].welcome.format(user="right") in shown
    assert PASSWORD not in shown


@pytest.mark.parametrize("case", ["wrong", "locked", "expired"])
@pytest.mark.parametrize("name", PROGRAMS)
def test_others_are_refused(host, attempts, name, case):
    shown = attempts[name, case].result()
    assert PROGRAMS[name].welcome.format(user=case) not in shown
    if (name, case) == ("ssh-password", "expired"):  # sshd hangs up without a word.
        assert host.box.syslog("Access denied for user expired by PAM account configuration")
    else:
        assert any(refusal in shown for refusal in REFUSALS), shown


def test_no_password_is_logged(host, attempts):
    assert host.box.syslog("authentication failure") and not host.box.syslog("horse")


def test_a_key_gets_in_through_a_session(host):
    assert host.sshd.run(host.box.add_user("keyed"), GREETING).stdout == "let in: keyed\n"
    assert "pam_unix(sshd:session)" in host.box.wait_for_syslog("session closed for user keyed")


def test_a_key_does_not_open_an_expired_account(host):
    host.box.run(["usermod", "--expiredate=2001-01-01", host.box.add_user("gone")], check=True)
    result = host.sshd.run("gone", GREETING)
    assert (result.returncode, result.stdout) == (255, "")
    assert "pam_unix(sshd:account)" in host.box.wait_for_syslog("account gone has expired")


@pytest.mark.parametrize("name", ["login", "su", "sudo", "ssh-keyboard"])
def test_an_expired_password_is_changed_at_login(host, name):
    program = PROGRAMS[name]
    user = host.box.add_user(f"stale_{program.process}", PASSWORD)
    host.box.run(["chage", "--lastday=0", user], check=True)
    terminal = program.start(host, user)
    terminal.answer_secret(PASSWORD_PROMPT, PASSWORD)
    terminal.answer_secret("Current password: ", PASSWORD)
    terminal.answer_secret("New password: ", NEW_PASSWORD)
    terminal.answer_secret("Retype new password: ", NEW_PASSWORD)
    assert terminal.wait() == 0
    assert program.welcome.format(user=user) in terminal.transcript
    assert f"let in: {user}" in try_password(host, PROGRAMS["su"], user, NEW_PASSWORD)


@pytest.mark.parametrize("name", ["login", "su", "sudo", "pamtester", "ssh-keyboard", "passwd"])
def test_what_is_loaded_is_what_was_chosen(make_sandbox, setup, name):
    host = Host(make_sandbox(layer="programs", **setup))
    user = host.box.add_user("alice", PASSWORD)
    terminal = PROGRAMS[name].start(host, user) if name in PROGRAMS else host.box.spawn([name], user=user)
    terminal.expect(PASSWORD_PROMPT)
    mapped = mapped_pam_files(host.box, PROGRAMS[name].process if name in PROGRAMS else name)

    libraries = {path for path in mapped if "/libpam" in path}
    assert any("/libpam.so" in path for path in libraries)
    assert {path.startswith(PREFIX) for path in libraries} == {setup["library"] == "ours"}
    modules = {PurePath(path).stem: str(PurePath(path).parent) for path in mapped - libraries}
    ours = built_modules() if setup["modules"] == "ours" else []
    assert "pam_unix" in modules and (not ours or "pam_unix" in ours)
    assert modules == {name: f"{PREFIX}/lib/security" if name in ours else SYSTEM_MODULES for name in modules}
