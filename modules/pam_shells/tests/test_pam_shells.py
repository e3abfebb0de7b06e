import pytest

from support.admission import BOB, for_auth_and_account
from support.constants import Status


@pytest.mark.parametrize("shells, user, result", [
    ("# shells\n/bin/sh\n/bin/bash\n", "alice", Status.SUCCESS),
    ("/bin/bash", "alice", Status.SUCCESS),
    ("/bin/sh\n", "alice", Status.AUTH_ERR),
    ("#/bin/bash\n /bin/bash\n/bin/bash \n/bin/bash # no\n/bin/bas\n/bin/bash2\n", "alice", Status.AUTH_ERR),
    ("/bin/sh\n", "noshell", Status.SUCCESS),
    ("\n/bin/bash\n", "noshell", Status.AUTH_ERR),
    ("/bin/sh\n", "ghost", Status.AUTH_ERR),
    ("/bin/sh\n", None, Status.SERVICE_ERR),
    ("/bin/bash\n".encode("utf-16"), "alice", Status.AUTH_ERR),
])
def test_the_shell_must_be_a_whole_line(gate, shells, user, result):
    gate.write("/etc/shells", shells)
    assert gate.run("pam_shells.so", user=user).status == result


def test_it_serves_auth_and_account(gate):
    gate.write("/etc/shells", "/bin/sh\n")
    assert gate.results("pam_shells.so") == for_auth_and_account(Status.AUTH_ERR)


@pytest.mark.parametrize("mode, result", [(0o666, Status.AUTH_ERR), (0o600, Status.SERVICE_ERR)])
def test_the_list_must_be_readable_and_protected(gate, mode, result):
    gate.write("/etc/shells", "/bin/bash\n", mode=mode)
    report = gate.run("pam_shells.so", caller=BOB)
    assert report.status == result and "/etc/shells" in report.log_text


def test_without_the_list_no_shell_is_valid(gate):
    gate.sandbox.remove("/etc/shells")
    assert gate.run("pam_shells.so", user="bob").status == Status.AUTH_ERR


@pytest.mark.differs("list-encoding")
@pytest.mark.parametrize("shells", ["/bin/bash\r\n", "\ufeff/bin/bash\n"])
def test_a_file_from_windows_reads_as_a_clean_one(gate, shells):
    gate.write("/etc/shells", shells)
    assert gate.run("pam_shells.so").status == Status.SUCCESS
