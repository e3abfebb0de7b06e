import pytest

from support.admission import BOB, for_auth_and_account
from support.constants import Status


def result_for(gate, tty, arguments="", user="root", **transaction):
    return gate.run(f"pam_securetty.so {arguments}", user=user, items={"tty": tty}, **transaction).status


@pytest.mark.parametrize("user, tty, result", [
    ("root", "tty41", Status.SUCCESS),
    ("root", "/dev/pts/3", Status.SUCCESS),
    ("root", "tty4", Status.AUTH_ERR),
    ("root", "tty42", Status.AUTH_ERR),
    ("root", "tty43", Status.AUTH_ERR),
    ("toor", "tty4", Status.AUTH_ERR),
    ("alice", "tty4", Status.SUCCESS),
    ("alice", None, Status.SUCCESS),
    ("root", None, Status.SERVICE_ERR),
    ("ghost", "tty41", Status.SUCCESS),
    ("ghost", "tty4", Status.USER_UNKNOWN),
    (None, "tty41", Status.CONV_ERR),
])
def test_uid_0_needs_a_listed_terminal(gate, user, tty, result):
    gate.write("/etc/securetty", "tty41\n#tty42\n/dev/tty43\npts/3")
    assert result_for(gate, tty, user=user) == result


def test_it_serves_auth_and_account_and_logs_a_refusal(gate):
    gate.write("/etc/securetty", "")
    items = {"tty": "/dev/pts/9"}
    assert gate.results("pam_securetty.so", user="root", items=items) == for_auth_and_account(Status.AUTH_ERR)
    report = gate.run("pam_securetty.so", user="root", items=items)
    assert "access denied: tty 'pts/9' is not secure !" in report.log_text


def test_without_the_list_every_terminal_is_secure(gate):
    report = gate.run("pam_securetty.so debug", user="root", items={"tty": "pts/9"})
    assert report.status == Status.SUCCESS and report.logs


@pytest.mark.parametrize("mode, result", [(0o666, Status.AUTH_ERR), (0o600, Status.SERVICE_ERR)])
def test_the_list_must_be_readable_and_protected(gate, mode, result):
    gate.write("/etc/securetty", "tty1\n", mode=mode)
    assert result_for(gate, "tty1", caller=BOB) == result


@pytest.mark.parametrize("arguments, admitted", [("", ["ttyS7", "hvc3", "tty8", "ttyS9"]), ("noconsole", [])])
def test_the_kernels_consoles_are_secure(gate, arguments, admitted):
    gate.write("/etc/securetty", "")
    gate.write("/etc/cmdline", "console=ttyS7,115200 netconsole=tty6 quiet console=hvc3\n")
    script = """mount --bind /etc/cmdline /proc/cmdline && mount -t tmpfs none /sys &&
                mkdir -p /sys/class/tty/console &&
                echo tty8 ttyS9 > /sys/class/tty/console/active && exec "$@" """
    kernel = ["unshare", "--mount", "sh", "-c", script, "sh"]
    terminals = ["ttyS7", "hvc3", "tty8", "ttyS9", "tty6", "ttyS", "quiet"]
    requests = [{"user": "root", "tty": tty} for tty in terminals]
    statuses = gate.each(f"pam_securetty.so {arguments}", requests, wrapper=kernel)
    assert [tty for tty, status in zip(terminals, statuses) if status == Status.SUCCESS] == admitted


def test_an_empty_line_lists_a_terminal_with_an_empty_name(gate):
    gate.write("/etc/securetty", "tty1\n\n")
    assert result_for(gate, "") == Status.SUCCESS
