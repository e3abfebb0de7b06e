"""A user or a group that does not exist, or cannot be looked up, in the modules that test the account."""

import sys

import pytest

from sandbox import Sandbox, unavailable_reason
from support.admission import ALICE, BOB, FILES, Gate
from support.constants import Status
from support.pam import SandboxedPam

LIST = "/etc/list"
REFUSALS = ["pam_wheel.so deny group=stafff", "pam_succeed_if.so user notingroup stafff",
            f"pam_listfile.so item=group sense=deny file={LIST}"]
PASSES = (Status.SUCCESS, Status.IGNORE)
CONFIGURATIONS = {"sss": "/etc/sssd/sssd.conf", "ldap": "/etc/nslcd.conf", "winbind": "/etc/samba/smb.conf"}

# Answers each request with its version and action, and then "no more results".
EMPTY_NSLCD = """
import os, socket
os.makedirs("/run/nslcd", exist_ok=True)
server = socket.socket(socket.AF_UNIX)
server.bind("/run/nslcd/socket")
os.chmod("/run/nslcd/socket", 0o666)
server.listen()
print("ready", flush=True)
while True:
    with server.accept()[0] as client:
        client.sendall(client.recv(4096)[:8] + (2).to_bytes(4, "big"))
"""


@pytest.mark.differs("unknown-name-unlogged")
@pytest.mark.parametrize("rule", ["pam_succeed_if.so debug user != bob user = bob", "pam_warn.so",
                                  f"pam_listfile.so item=user sense=allow file={LIST}"])
def test_only_audit_logs_a_name_that_may_be_a_password(gate, rule):
    gate.write(LIST, "")
    assert ["hunter2" in gate.run(rule + flag, user="hunter2").log_text for flag in ("", " audit")] == [False, True]


@pytest.mark.differs("unknown-name-unlogged")
@pytest.mark.parametrize("condition", ["user > 3", "quiet login eq 3", "debug name le 3"])
def test_a_name_that_is_no_number_is_not_logged(gate, condition):
    report = gate.run(f"pam_succeed_if.so {condition}", user="Hunter2secret")
    assert report.status == Status.SERVICE_ERR and "is not a number" in report.log_text
    assert "Hunter2secret" not in report.log_text


@pytest.mark.parametrize("module", ["shells", "securetty", "nologin", "localuser", "usertype",
                                    pytest.param("wheel", marks=pytest.mark.differs("unknown-name-unlogged"))])
def test_the_other_modules_never_log_it(gate, module):
    gate.write("/etc/securetty", "")
    report = gate.run(f"pam_{module}.so debug isregular", user="hunter2", items={"tty": "pts/9"})
    assert "hunter2" not in report.log_text


@pytest.mark.parametrize("rule", REFUSALS)
def test_a_misspelt_group_refuses_nobody_and_is_logged(gate, rule):
    gate.write(LIST, "# note\nstafff\n")
    report = gate.run(rule, caller=ALICE)
    assert report.status in PASSES
    assert report.log_text.count("there is no group") == int(gate.pam.is_ours)


@pytest.mark.parametrize("rule", ["pam_wheel.so group=staff", "pam_succeed_if.so user ingroup staff",
                                  f"pam_listfile.so item=group sense=allow file={LIST}"])
def test_a_grant_that_cannot_be_looked_up_is_passed_over(gate, rule):
    gate.write(LIST, "staff\n")
    gate.break_group_lookups()
    assert gate.run(rule, caller=ALICE).status == Status.AUTH_ERR


@pytest.fixture(scope="module")
def clients():
    if reason := unavailable_reason():
        pytest.skip(reason)
    with Sandbox(layer="name-services", library="system") as box:
        yield box


@pytest.fixture
def directory(clients, implementation):
    """As `gate`, with Debian's client libraries and none of their daemons."""
    site = Gate(SandboxedPam(implementation, clients))
    site.write(LIST, "stafff\n")
    yield site
    site.clean()


def use(site, service, is_set_up=True):
    site.write("/etc/nsswitch.conf", f"passwd: files\ngroup: files [SUCCESS=return] {service} systemd\n")
    if is_set_up:
        site.write(CONFIGURATIONS[service], "")


@pytest.mark.differs("group-lookup-fails")
@pytest.mark.parametrize("service", CONFIGURATIONS)
@pytest.mark.parametrize("rule", REFUSALS)
def test_a_daemon_that_is_down_does_not_lift_a_refusal(directory, service, rule):
    use(directory, service)
    report = directory.run(rule, caller=ALICE)
    assert report.status == Status.SYSTEM_ERR and f"{service} does not answer" in report.log_text


@pytest.mark.parametrize("rule", REFUSALS)
def test_it_spares_root_at_a_local_terminal_and_rules_about_local_groups(directory, rule):
    use(directory, "sss")
    assert directory.run(rule, user="root", items={"tty": "tty1"}).status in PASSES
    directory.write("/etc/group", FILES["/etc/group"] + "stafff:x:51:alice\n")
    assert directory.run(rule, user="bob", caller=BOB).status in PASSES


def test_a_client_whose_daemon_was_never_set_up_is_no_outage(directory):
    use(directory, "sss", is_set_up=False)
    assert directory.run(REFUSALS[1]).status == Status.SUCCESS


def test_a_daemon_that_answers_is_believed(directory):
    use(directory, "ldap")
    daemon = directory.sandbox.start([sys.executable, "-c", EMPTY_NSLCD])
    assert daemon.stdout.readline() == "ready\n"
    status = directory.run(REFUSALS[1]).status
    directory.sandbox.remove("/run/nslcd/socket")
    assert status == Status.SUCCESS


@pytest.mark.differs("group-lookup-fails")
def test_a_daemon_that_is_down_costs_access_conf_only_the_refusals_of_its_groups(directory):
    use(directory, "sss")
    directory.write("/etc/security/access.conf", "+:(admins):ALL\n-:someone:ALL\n+:bob:ALL\n-:(stafff):ALL\n")
    logins = [{"user": user, "tty": "tty1"} for user in ("alice", "bob", "root")]
    assert directory.each("pam_access.so", logins) == [Status.PERM_DENIED, Status.SUCCESS, Status.SUCCESS]
