import pytest

from support.admission import for_every_type
from support.constants import Status


@pytest.mark.parametrize("user, result", [
    ("alice", Status.SUCCESS), ("ali", Status.PERM_DENIED), ("alice:x", Status.PERM_DENIED),
    ("", Status.SERVICE_ERR), (None, Status.CONV_ERR),
])
def test_the_user_needs_a_line_in_passwd(gate, user, result):
    assert gate.run("pam_localuser.so debug", user=user).status == result


def test_it_serves_every_type(gate):
    assert gate.results("pam_localuser.so", user="ghost") == for_every_type(Status.PERM_DENIED, setcred=Status.SUCCESS)


@pytest.mark.parametrize("user, result", [("ghost", Status.SUCCESS), ("alice", Status.PERM_DENIED)])
def test_file_names_another_password_file(gate, user, result):
    gate.write("/etc/guests", "long:x:1:1:" + "alice:" * 4000 + "\nghost:x:2:2::/:")
    assert gate.run("pam_localuser.so file=/etc/guests", user=user).status == result


def test_a_missing_file_is_an_error(gate):
    report = gate.run("pam_localuser.so file=/etc/absent")
    assert report.status == Status.SERVICE_ERR and "/etc/absent" in report.log_text


@pytest.mark.parametrize("length, result", [(8190, Status.PERM_DENIED), (8191, Status.SERVICE_ERR)])
def test_a_name_may_have_8190_bytes(gate, length, result):
    assert gate.run("pam_localuser.so", user="a" * length).status == result
