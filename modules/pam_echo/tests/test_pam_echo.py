import pytest

from support.constants import OPERATIONS, Flag, Status
from support.driver import every_type

ITEMS = {"tty": "tty3", "ruser": "bob", "rhost": "127.0.0.1"}


@pytest.mark.parametrize("arguments, text", [
    ("Good   morning", "Good morning"),
    ("[two  spaces] kept", "two  spaces kept"),
    ("%u %U %H %t %s %h", "alice bob 127.0.0.1 tty3 svc localhost"),
    ("100%% %q %", "100% q %"),
    ("debug is a word", "debug is a word"),
    ("", ""),
])
def test_the_arguments_are_the_message(shared_pam, arguments, text):
    report = shared_pam.run(f"auth required pam_echo.so {arguments}", user="alice", items=ITEMS)
    assert (report.status, report.infos, report.logs) == (Status.SUCCESS, [text], [])


def test_an_unset_item_shows_as_null(shared_pam):
    assert shared_pam.run("auth required pam_echo.so from %H").infos == ["from (null)"]


def test_an_item_is_not_expanded_again(shared_pam):
    assert shared_pam.run("auth required pam_echo.so %u", user="%s%n").infos == ["%s%n"]


def test_it_speaks_once_for_each_type(shared_pam):
    stack = every_type("[default=ok] pam_echo.so hello")
    reports = {operation: shared_pam.run(stack, operation) for operation in OPERATIONS}
    assert {operation: (report.status, len(report.infos)) for operation, report in reports.items()} == {
        "authenticate": (Status.SUCCESS, 1), "setcred": (Status.IGNORE, 0), "acct_mgmt": (Status.SUCCESS, 1),
        "open_session": (Status.SUCCESS, 1), "close_session": (Status.IGNORE, 0), "chauthtok": (Status.IGNORE, 1),
    }


def test_the_silent_flag_hides_the_message(shared_pam):
    report = shared_pam.run("auth [default=ok] pam_echo.so hello", ("authenticate", Flag.SILENT))
    assert (report.status, report.messages) == (Status.IGNORE, [])


@pytest.mark.parametrize("content, infos", [
    ("Hello %u\nsecond line\n", ["Hello root\nsecond line"]),
    ("no line end", ["no line end"]),
    ("# not a comment \\\n\n", ["# not a comment \\\n"]),
    ("", []),
])
def test_a_file_is_the_message(shared_pam, content, infos):
    shared_pam.sandbox.write("/etc/notice", content)
    report = shared_pam.run("auth [default=ok] pam_echo.so unused file=/etc/notice")
    assert (report.status, report.infos) == (Status.SUCCESS if infos else Status.IGNORE, infos)


@pytest.mark.parametrize("path", ["/etc/absent", "/etc"])
def test_a_file_that_cannot_be_read_is_ignored(shared_pam, path):
    report = shared_pam.run(f"auth [default=ok] pam_echo.so file={path}")
    assert (report.status, report.messages) == (Status.IGNORE, [])
