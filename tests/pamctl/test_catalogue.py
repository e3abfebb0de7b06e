"""The catalogue: that it is true of Debian's modules and ours, and that a site can extend it."""

import pytest

from support.constants import OPERATIONS, TYPE_OF_OPERATION, Status, policy_name
from support.implementations import BUILD, ROOT, SYSTEM_LIBRARIES

OURS = sorted(path.parent.name for path in ROOT.glob("modules/pam_*/module.cpp"))
OPEN_IF_IT_ABSTAINS = "required acme lenient ; required permit"


@pytest.mark.parametrize("directory", [SYSTEM_LIBRARIES / "security", BUILD / "lib/security"], ids=["debian", "ours"])
def test_it_knows_each_module_and_every_type_that_it_serves(policies, directory):
    entry_points = {"auth": b"pam_sm_authenticate\0", "account": b"pam_sm_acct_mgmt\0",
                    "password": b"pam_sm_chauthtok\0", "session": b"pam_sm_open_session\0"}
    rules = [f"{kind} optional {path.name}\n" for path in directory.glob("pam_*.so")
             for kind, symbol in entry_points.items() if symbol in path.read_bytes()]
    policies.write("".join(rules).encode())
    report = policies.run("check", "--json").json
    assert rules and report["unknown_modules"] == []
    assert [finding["message"] for finding in report["findings"] if finding["name"] == "missing-entry-point"] == []


CALLS = """access; debug auth=maxtries cred=ignore; deny; echo hello; env; exec /bin/true; exec /bin/false;
    exec type=account /bin/true; faildelay delay=1; faillock preauth; faillock authfail; faillock authsucc; group;
    listfile item=user sense=deny file=/etc/shells onerr=fail; localuser; mail; nologin; nologin successok;
    nologin file=/etc/passwd; permit; rootok; securetty; shells; succeed_if uid = 0; time; unix nodelay;
    usertype isregular; warn; wheel use_uid; wheel use_uid trust group=root; wheel use_uid deny group=users"""


def test_what_modules_really_return_is_among_their_results(pam, policies):
    """A rule is written that only the result seen leads past; the chart shows whether the next rule can run."""
    calls = [call.split() for call in CALLS.split(";")]
    rules = [f"pam_{name}.so {' '.join(arguments)}" for name, *arguments in calls
             if not pam.is_ours or f"pam_{name}" in OURS]
    pam.sandbox.add_user("alice", "right")
    operations = OPERATIONS[:3]
    seen = {(operation, rule): set() for rule in rules for operation in operations}
    for user, password in [("root", "wrong"), ("alice", "right"), ("nobody-at-all", "wrong")]:
        steps = []
        for number, rule in enumerate(rules):
            pam.write_policy(f"s{number}", f"auth [default=ok] {rule}\naccount [default=ok] {rule}")
            for operation in operations:
                steps += [("start", f"s{number}", user), "report_delays", ("answer", password), operation, ("end", 0)]
        with pam.driver() as driver:
            statuses = [reply.status for reply in driver.finish(steps).replies(*operations)]
        for key, status in zip(seen, statuses, strict=True):
            seen[key] |= {status} - {Status.MODULE_UNKNOWN}

    for operation in operations:
        cases = [(rule, policy_name(status)) for rule in rules for status in sorted(seen[operation, rule])]
        kind = TYPE_OF_OPERATION[operation]
        policies.write("".join(f"{kind} [{result}=ignore default=1] {rule}\n{kind} optional pam_permit.so\n"
                               for rule, result in cases).encode())
        chart = policies.run("graph", "svc", "--type", operation, "--json").json
        assert [case for case, after in zip(cases, chart["rules"][1::2]) if not after["runs"]] == [], operation


def test_a_site_describes_its_own_module(policies):
    policies.write(OPEN_IF_IT_ABSTAINS)
    site = policies.base / "site.conf"
    assert policies.findings() == ["warning[unknown-module] svc:1"]
    site.write_text("[pam_acme]\nrole = credential\nresults = success failures\noptions = lenient\n")
    assert policies.findings("--catalogue", site) == []
    site.write_bytes(b"\xef\xbb\xbf" + site.read_bytes() + b"[pam_acme.so with lenient]\r\nauthenticate=any")
    assert policies.findings("--catalogue", site) == ["error[auth-bypass] svc:2"]


def test_an_option_with_two_values_may_have_either(policies):
    site = policies.base / "site.conf"
    site.write_text("[pam_acme]\nrole = credential\nresults = success ignore failures\n"
                    "[pam_acme with mode=enforce]\nauthenticate = success failures\n")
    policies.write("required acme mode=enforce ; required permit")
    assert policies.findings("--catalogue", site) == []
    policies.write("required acme mode=enforce mode=permissive ; required permit")
    assert policies.findings("--catalogue", site) == ["error[auth-bypass] svc:2"]


def test_a_systems_own_files_add_to_what_is_built_in(image):
    image.put("/lib/security/pam_unix.so", (SYSTEM_LIBRARIES / "security/pam_unix.so").read_bytes())
    image.write("required unix nullok vendor_flag")
    assert image.findings() == ["warning[unknown-option] svc:1"]
    image.put("/etc/gatehouse/catalogue.d/vendor.conf", "[pam_unix]\noptions = vendor_flag\n")
    assert image.findings() == []


@pytest.mark.parametrize("text, complaint", [
    ("role = gate", "1:1: this setting comes before any [MODULE] heading"),
    ("[pam_acme", "1:1: a heading is"),
    ("[with x]", "1:1: this heading names no module"),
    ("[pam_acme with]", "1:1: 'with' needs an argument"),
    ("[pam_acme]\nrole credential", "2:1: expected KEY = VALUE"),
    ("[pam_acme]\nrol = gate", "2:1: unknown key 'rol'; did you mean 'role'?"),
    ("[pam_acme]\nrole = password", "2:8: unknown role 'password'"),
    ("[pam_acme]\nresults =", "2:1: 'results' has no value"),
    ("[pam_acme]\nresults = success incomplete", "2:19: 'incomplete' is no final result"),
    ("[pam_acme]\nresults = from", "2:11: write 'from OPTION='"),
    ("[pam_acme]\nrole\u00a0= gate", "2:1: this line contains a no-break space"),
])
def test_a_fault_in_a_catalogue_is_named_with_its_place(policies, text, complaint):
    policies.write("required unix")
    (policies.base / "site.conf").write_text(text)
    outcome = policies.run("check", "--catalogue", "site.conf")
    assert outcome.status == 2 and f"site.conf:{complaint}" in outcome.stderr
