"""What the gates' refusals have in common: the log has the file and line, and no fault lifts one for su."""

import pytest

from support.admission import ALICE
from support.constants import Status


@pytest.mark.only_ours
@pytest.mark.parametrize("rule, path, text, logged", [
    ("pam_nologin.so", "/etc/nologin", "closed", "logins are closed (/etc/nologin)"),
    ("pam_listfile.so item=user sense=deny file=/etc/list", "/etc/list", "bob\nalice\n",
     "Refused user alice for service svc (/etc/list:2)"),
    ("pam_listfile.so item=group sense=allow file=/etc/list", "/etc/list", "audio\n",
     "Refused user alice for service svc (/etc/list)"),
    ("pam_shells.so", "/etc/shells", "/bin/sh\n", "the shell of alice, '/bin/bash', is not listed (/etc/shells)"),
    ("pam_localuser.so debug file=/etc/guests", "/etc/guests", "", "the user is not local (/etc/guests)"),
    ("pam_usertype.so debug issystem", "/etc/login.defs", "", "alice has a regular account (/etc/login.defs)"),
])
def test_the_place_is_logged(gate, rule, path, text, logged):
    gate.write(path, text)
    report = gate.run(rule)
    assert report.status in (Status.AUTH_ERR, Status.PERM_DENIED)
    assert [line.partition("): ")[2] for _, line in report.logs] == [logged]


@pytest.mark.only_ours
def test_securetty_names_its_list(gate):
    gate.write("/etc/securetty", "")
    report = gate.run("pam_securetty.so", user="root", items={"tty": "pts/9"})
    assert report.log_text.endswith("access denied: tty 'pts/9' is not secure ! (/etc/securetty)")


@pytest.mark.parametrize("module, path, rule", [("pam_access.so", "/etc/security/access.conf", "-:root:ALL"),
                                                ("pam_time.so", "/etc/security/time.conf", "*;*;root;!Al0000-2400")])
def test_a_table_past_the_limit_does_not_open_su_to_root(gate, module, path, rule):
    gate.write(path, f"{rule}\n")
    gate.sandbox.run(f"yes '# {'x' * 500}' | head -n 140000 >> {path}", check=True)
    report = gate.run(module, "acct_mgmt", user="root", items={"tty": "tty1"}, caller=ALICE, setuid=True)
    assert report.status == Status.PERM_DENIED
