"""What `pamctl check` says about the groups that a refusal names, and about the other tests of the account."""

import pytest

GROUPS = {"/etc/group": "staff:x:50:\n", "/etc/list": "# note\nstaff\nstafff\n"}
DIRECTORY = {"/etc/nsswitch.conf": "group: files sss\n"}
REFUSALS = ["pam_wheel.so deny group=stafff", "pam_succeed_if.so user notingroup staff:stafff",
            "pam_listfile.so item=group sense=deny file=/etc/list"]


def findings(image, rule, files):
    for path, content in {"/etc/pam.d/svc": f"account required {rule}\n", **files}.items():
        image.put(path, content)
    return [found for found in image.check() if found["name"] in ("unknown-group", "reads-differently",
                                                                  "bad-option-value", "unreadable-file")]


@pytest.mark.parametrize("rule", REFUSALS)
def test_a_misspelt_group_is_an_error(image, rule):
    (found,) = findings(image, rule, GROUPS)
    assert (found["name"], found["severity"], found["help"]) == ("unknown-group", "error", "did you mean 'staff'?")


@pytest.mark.parametrize("rule", REFUSALS)
def test_a_directory_may_have_the_group_and_its_outage_is_foreseen(image, rule):
    assert findings(image, rule, GROUPS | DIRECTORY) == []
    (found,) = findings(image, rule, {"/etc/sssd/sssd.conf": ""})
    assert found["name"] == "reads-differently" and "while sss is down" in found["message"]


@pytest.mark.parametrize("rule, files, name", [
    ("pam_listfile.so onerr=succeed item=usr sense=deny file=/etc/list", {}, "bad-option-value"),
    ("pam_debug.so acct=sucess", {}, "bad-option-value"),
    ("pam_nologin.so", {"/etc/nologin": "closed".encode("utf-16")}, "unreadable-file"),
    ("pam_shells.so", {"/etc/shells": "/bin/\0sh\n"}, "unreadable-file"),
])
def test_where_linux_pam_would_admit_more(image, rule, files, name):
    assert [found["name"] for found in findings(image, rule, files)] == [name]
