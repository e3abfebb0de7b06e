"""The kernel audit record of each operation. The driver catches them on their way to the kernel."""

import errno
import os
import re
import shutil

import pytest

from support.constants import Flag, Status
from support.driver import every_type, probe, shell
from support.implementations import built

USER_AUTH, USER_ERR, LOGIN_FAILURES = 1100, 1109, 2100


def records(report):
    return [(kind, re.sub(r' exe="[^"]*"', "", text)) for kind, text in report.audit]


@pytest.mark.parametrize("step, kind, name", [
    ("authenticate", USER_AUTH, "authentication"), ("acct_mgmt", 1101, "accounting"),
    ("open_session", 1105, "session_open"), ("close_session", 1106, "session_close"), ("chauthtok", 1108, "chauthtok"),
    ("setcred", 1103, "setcred"), (("setcred", Flag.DELETE_CRED), 1104, "setcred"),
    (("setcred", Flag.REFRESH_CRED), 1110, "setcred"), (("setcred", Flag.REINITIALIZE_CRED), 1110, "setcred"),
])
def test_each_operation_sends_one_record(library, step, kind, name):
    report = library.run(every_type(f"required {probe()}"), step, user="alice",
                         items={"tty": "tty1", "rhost": "127.0.0.1"})
    assert records(report) == [(kind, f'op=PAM:{name} grantors=pam_probe acct="alice" hostname=127.0.0.1 '
                                      "addr=127.0.0.1 terminal=tty1 res=success")]


def test_without_the_item_every_record_names_the_programs_terminal(library):
    master, terminal = os.openpty()
    with open(master), open(terminal):
        name = os.ttyname(terminal)
        report = library.run(every_type(f"required {probe()}"), "authenticate", "acct_mgmt",
                             wrapper=["sh", "-c", f'exec "$@" 2>{name}', "sh"])
    assert [re.search(r"terminal=(\S+)", text)[1] for _, text in report.audit] == [name.removeprefix("/dev/")] * 2


def test_the_grantors_are_the_modules_whose_success_counted(library):
    partial = probe(module="pam_probe_partial")
    stack = [f"auth optional {probe(result=7)}", f"auth [success=1] {probe()}", f"auth required {probe()}",
             f"auth required {partial}", f"auth required {probe(result=Status.IGNORE)}", f"auth sufficient {probe()}",
             f"auth required {partial}"]
    assert " grantors=pam_probe_partial,pam_probe " in library.run(stack).audit[0][1]


@pytest.mark.parametrize("user, result, account", [
    ("alice", Status.AUTH_ERR, '"alice"'), ("a b", Status.AUTH_ERR, "612062"), (None, Status.AUTH_ERR, '"?"'),
    ("a-mistyped-password", Status.USER_UNKNOWN, '"?"'), ("alice", Status.INCOMPLETE, '"alice"')])
def test_a_failure_has_no_grantors(library, user, result, account):
    report = library.run([f"auth required {probe()}", f"auth required {probe(result=result)}"], user=user)
    assert records(report) == [
        (USER_AUTH, f"op=PAM:authentication grantors=? acct={account} hostname=? addr=? terminal=? res=failed")]


def test_a_handle_that_did_nothing_is_recorded_at_its_end(library):
    assert records(library.run("", "end")) == [
        (USER_ERR, 'op=PAM:bad_ident grantors=? acct="?" hostname=? addr=? terminal=? res=failed')]


@pytest.mark.parametrize("error, status", [
    (errno.EPERM, Status.SUCCESS), (errno.ECONNREFUSED, Status.SUCCESS), (errno.ENOBUFS, Status.SYSTEM_ERR)])
def test_a_lost_record_fails_the_operation_unless_the_process_may_not_audit(library, error, status):
    assert library.run(f"auth required {probe()}", ("refuse_audit", error), "authenticate").status == status


@pytest.mark.parametrize("result, ending", [(Status.SUCCESS, "success"), (Status.PERM_DENIED, "failed")])
def test_a_module_sends_its_own_record(library, result, ending):
    report = library.in_module(("audit_write", LOGIN_FAILURES, "pam_probe", result))
    assert report.module_replies == [(Status.SUCCESS, None)]
    assert records(report)[0] == (LOGIN_FAILURES,
                                  f'op=PAM:pam_probe acct="root" hostname=? addr=? terminal=? res={ending}')


@pytest.mark.differs("audit-fields")
def test_a_users_text_cannot_forge_a_field(library):
    report = library.run(f"auth required {probe(result=Status.AUTH_ERR)}", items={"tty": "x res=success"})
    assert report.audit[0][1].endswith(" terminal=x?res=success res=failed")


@pytest.mark.differs("audit-length")
@pytest.mark.parametrize("rules, items", [(1000, {}), (1, {"tty": "t" * 9000}), (1, {"rhost": "h" * 9000})],
                         ids=["grantors", "terminal", "host"])
def test_a_long_part_is_cut_and_the_record_keeps_its_result(library, rules, items):
    report = library.run(["auth required pam_permit.so"] * rules, user="alice", items=items)
    assert report.status == Status.SUCCESS
    [(_, text)] = records(report)
    assert "... " in text and text.endswith(" res=success")


@pytest.mark.parametrize("user", ["u" * 9000, "u " * 4500], ids=["plain", "encoded"])
def test_a_long_name_does_not_lose_the_record(library, user):
    [(_, text)] = records(library.run("auth required pam_deny.so", user=user))
    assert text.endswith(" res=failed")


def field_of(report, name):
    return re.search(rf" {name}=(\S*)", report.audit[-1][1])[1]


@pytest.mark.parametrize("user, account", [
    ("", '""'), ("o'b=\\~!", '"o\'b=\\~!"'), ('a"b', "612262"), ("é", "C3A9"), ("a\x7f", "617F"), ("a\nb", "610A62"),
    ("u" * 32 + " cut", f'"{"u" * 32}"'), (" " * 33, "20" * 32)])
def test_a_name_is_quoted_or_encoded(library, user, account):
    assert field_of(library.run("auth required pam_deny.so", user=user), "acct") == account


@pytest.mark.parametrize("terminal, is_local", [
    ("tty1", True), ("/dev/ttyS0", True), ("pts/0", True), ("ssh", False), (":0", False), ("", False)])
def test_a_login_at_a_local_terminal_names_this_host(library, terminal, is_local):
    report = library.run("auth required pam_deny.so", items={"tty": terminal, "rhost": ""})
    assert [field_of(report, name) for name in ("hostname", "addr", "terminal")] == [
        os.uname().nodename if is_local else "?", "?", terminal or "?"]


@pytest.mark.parametrize("host, address", [
    ("four.example", "192.0.2.4"), ("six.example", "2001:db8::6"), ("absent.example", "?"), ("0:0::1", "::1"),
    ("127.1", "127.0.0.1"), ("fe80::1%lo", "fe80::1")])
def test_a_remote_host_is_resolved(pam, host, address):
    pam.sandbox.write("/etc/nsswitch.conf", "hosts: files\n")
    pam.sandbox.write("/etc/hosts", "192.0.2.4 four.example\n2001:db8::6 six.example\n")
    report = pam.run("auth required pam_deny.so", items={"rhost": host, "tty": "tty1"})
    assert (field_of(report, "hostname"), field_of(report, "addr")) == (host, address)


def run_driver_from(library, path):
    path.parent.mkdir(parents=True)
    shutil.copy(built("tests/pam_driver"), path)
    return library.run("auth required pam_deny.so", wrapper=["sh", "-c", 'exec "$0"', str(path)])


def test_the_programs_path_is_quoted_or_encoded(library, tmp_path):
    plain, spaced = tmp_path / "plain/program", tmp_path / "res=success /program"
    assert field_of(run_driver_from(library, plain), "exe") == f'"{plain}"'
    assert field_of(run_driver_from(library, spaced), "exe") == bytes(spaced).hex().upper()


@pytest.mark.only_ours
def test_a_long_path_to_the_program_is_cut(library, tmp_path):
    path = tmp_path.joinpath(*[" " * 200] * 18, "program")
    assert bytes.fromhex(field_of(run_driver_from(library, path), "exe")) == bytes(path)[:1021] + b"..."


def test_the_program_is_still_named_once_proc_is_out_of_reach(pam):
    report = pam.run("auth required pam_deny.so", "authenticate", shell("umount --lazy /proc"), "authenticate",
                     shell("mount -t proc proc /proc"))
    assert report.outputs[0].returncode == 0
    assert field_of(report, "exe") == f'"{built("tests/pam_driver")}"'


@pytest.mark.only_ours
def test_the_longest_name_of_this_host_is_whole(pam):
    report = pam.run("auth required pam_deny.so", items={"tty": "tty1"},
                     wrapper=["unshare", "--uts", "sh", "-c", f'hostname {"h" * 64} && exec "$0"'])
    assert field_of(report, "hostname") == "h" * 64
