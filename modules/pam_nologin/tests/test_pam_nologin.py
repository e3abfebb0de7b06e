import pytest

from support.admission import BOB, for_auth_and_account
from support.constants import Flag, Status


@pytest.mark.parametrize("arguments, result", [("", Status.IGNORE), ("successok", Status.SUCCESS)])
def test_without_a_notice_everyone_passes(gate, arguments, result):
    assert gate.results(f"pam_nologin.so {arguments}", user="ghost") == for_auth_and_account(result, setcred=result)


@pytest.mark.parametrize("path", ["/etc/nologin", "/run/nologin"])
@pytest.mark.parametrize("operation", ["authenticate", "acct_mgmt"])
def test_a_notice_keeps_users_out(gate, path, operation):
    gate.write(path, "Back at\n100%s\n")
    report = gate.run("pam_nologin.so successok", operation)
    assert (report.status, report.errors) == (Status.AUTH_ERR, ["Back at\n100%s\n"])


@pytest.mark.parametrize("arguments, result", [("", Status.IGNORE), ("successok", Status.SUCCESS)])
def test_uid_0_sees_the_notice_and_passes(gate, arguments, result):
    gate.write("/etc/nologin", "closed")
    report = gate.run(f"pam_nologin.so {arguments}", user="toor")
    assert (report.status, report.infos, report.errors) == (result, ["closed"], [])


def test_an_unknown_user_sees_the_same_notice(gate):
    gate.write("/etc/nologin", "closed")
    report = gate.run("pam_nologin.so", user="ghost")
    assert (report.status, report.errors) == (Status.USER_UNKNOWN, ["closed"])


def test_the_notice_in_run_comes_first(gate):
    gate.write("/etc/nologin", "etc")
    gate.write("/run/nologin", "run")
    assert gate.run("pam_nologin.so").errors == ["run"]


def test_file_replaces_both_places(gate):
    gate.write("/etc/nologin", "etc")
    assert gate.run("pam_nologin.so file=/etc/closed").status == Status.IGNORE
    gate.write("/etc/closed", "")
    assert gate.run("pam_nologin.so file=/etc/closed").status == Status.AUTH_ERR


def test_a_notice_that_is_not_text_still_counts(gate):
    gate.write("/etc/nologin", "closed".encode("utf-16"))
    assert [gate.run("pam_nologin.so", user=user).status for user in ("alice", "root")] == [
        Status.AUTH_ERR, Status.IGNORE]


def test_a_failed_conversation_is_an_unknown_user(gate):
    assert gate.run("pam_nologin.so", user=None).status == Status.USER_UNKNOWN


@pytest.mark.differs("nologin-unreadable")
@pytest.mark.parametrize("path, user, result", [
    ("/etc/closed", "alice", Status.AUTH_ERR), ("/etc", "root", Status.IGNORE),
])
def test_an_unreadable_notice_keeps_out_all_but_root(gate, path, user, result):
    gate.write("/etc/closed", "closed", mode=0o600)
    report = gate.run(f"pam_nologin.so file={path}", user=user, caller=BOB)
    assert report.status == result and path in report.log_text


@pytest.mark.differs("nologin-silent")
def test_the_silent_flag_hides_the_notice(gate):
    gate.write("/etc/nologin", "closed")
    report = gate.run("pam_nologin.so", flags=Flag.SILENT)
    assert (report.status, report.messages) == (Status.AUTH_ERR, [])


@pytest.mark.only_ours
def test_a_fifo_does_not_block_the_login(gate):
    gate.sandbox.run(["mkfifo", "/etc/pipe"], check=True)
    assert gate.run("pam_nologin.so file=/etc/pipe").status == Status.AUTH_ERR


def test_a_place_that_the_caller_cannot_see_holds_no_notice(gate):
    gate.sandbox.mkdir("/etc/private", 0o700)
    assert gate.run("pam_nologin.so file=/etc/private/nologin", caller=BOB).status == Status.IGNORE
