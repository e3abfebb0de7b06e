import pytest

from support.constants import Status
from support.driver import shell
from support.session_setup import account

SHOW = shell("umask; nice; ulimit -Sf; ulimit -Hf")


@pytest.fixture
def run(shared_pam):
    """The caller's mask is 011. alice has a group of her own, and guest has not."""
    box = shared_pam.sandbox
    account(shared_pam, "alice", 2000)
    accounts = [line for line in box.read("/etc/passwd").splitlines() if not line.startswith(("alice:", "guest:"))]

    def open_session(options="", gecos="", login_defs="UMASK 022\n", default_login="", user="alice",
                     defs_mode=0o644, **transaction):
        added = [f"alice:x:2000:2000:{gecos}:/:/bin/sh", "guest:x:2001:100:::"]
        box.write("/etc/passwd", "".join(f"{line}\n" for line in accounts + added))
        box.write("/etc/login.defs", login_defs, mode=defs_mode)
        box.write("/etc/default/login", default_login)
        return shared_pam.run(f"session [default=ok] pam_umask.so {options}", ("umask", 0o11), SHOW, "open_session",
                              SHOW, "close_session", user=user, **transaction)

    return open_session


def mask(report):
    assert report.status == Status.SUCCESS
    return report.outputs[1].stdout.split()[0]


@pytest.mark.parametrize("sources, expected", [
    ({"gecos": "Alice,,UMASK=007", "options": "umask=027"}, "0007"),
    ({"options": "umask=27"}, "0027"),
    ({"options": "umask=077 UMASK=027"}, "0027"),
    ({"login_defs": "UMASK 027\n\0\0\0"}, "0027"),
    ({"options": "UMASK=7777"}, "0777"),
    ({"options": "debug silent", "default_login": "UMASK=077\n"}, "0022"),
    ({"login_defs": "#UMASK 022\n", "default_login": "UMASK=077\n"}, "0077"),
    ({"login_defs": ""}, "0011"),
])
def test_the_first_source_wins(run, sources, expected):
    report = run(**sources)
    assert (mask(report), report.logs, report.messages) == (expected, [], [])


@pytest.mark.parametrize("case, expected", [
    ({}, "0002"),
    ({"options": "usergroups umask=0277"}, "0227"),
    ({"login_defs": ""}, "0001"),
    ({"options": "usergroups nousergroups"}, "0022"),
    ({"options": "nousergroups usergroups"}, "0002"),
    ({"user": "root"}, "0022"),
    ({"user": "guest"}, "0022"),
    ({"gecos": "umask=077"}, "0077"),
])
def test_usergroups(run, case, expected):
    assert mask(run(**{"options": "usergroups"} | case)) == expected


def test_gecos_sets_priority_and_file_size(run):
    before, after = (output.stdout.split() for output in run(gecos="Alice,pri=3,ulimit=100").outputs)
    assert after[1:] == [str(min(int(before[1]) + 3, 19)), "100", "100"]


@pytest.mark.parametrize("user, status", [("nobody-at-all", Status.USER_UNKNOWN), (None, Status.CONV_ERR)])
def test_it_needs_an_account(run, user, status):
    assert run(user=user).status == status


@pytest.mark.differs("umask-malformed-gecos")
@pytest.mark.parametrize("entry", ["umask=x", "ulimit=x"])
def test_a_malformed_gecos_entry_is_skipped(run, entry):
    report = run(gecos=entry)
    assert report.outputs[1].stdout.split()[::2] == ["0022", "unlimited"] and entry in report.log_text


@pytest.mark.parametrize("case, expected, named", [
    ({"options": "umask=77x"}, "0077", "option umask="), ({"login_defs": "\nUMASK 027;\n"}, "0027", "login.defs:2:7"),
    ({"login_defs": "UMASK\n"}, "0011", "login.defs:1"), ({"gecos": "umask=027;"}, "0027", "GECOS"),
    ({"defs_mode": 0o600, "caller": 2001}, "0011", "/etc/login.defs"),
])
def test_a_slip_refuses_nobody(run, shared_pam, case, expected, named):
    report = run(**case)
    assert mask(report) == expected and (named in report.log_text or not shared_pam.is_ours)


@pytest.mark.differs("setup-malformed-number")
@pytest.mark.parametrize("case, expected", [
    ({"login_defs": 'UMASK "027"\n'}, "0027"), ({"login_defs": "UMASK 099\n"}, "0011"),
    ({"options": "umask=x"}, "0022"),
])
def test_a_mask_that_linux_pam_misreads(run, case, expected):
    report = run(**case)
    assert mask(report) == expected and "needs an octal number" in report.log_text
