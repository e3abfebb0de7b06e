"""Where our library may refuse what Linux-PAM lets pass, `pamctl check` has a finding that stops `pamctl enable`."""

import os
import random

import pytest

from support.analysis_plugin import pamctl
from support.constants import Status
from support.implementations import GATEHOUSE, LINUX_PAM
from support.pam import UnsandboxedPam

POLICY = """#%PAM-1.0
auth [success=1 default=ignore] pam_debug.so auth=success
auth requisite pam_deny.so
auth optional pam_debug.so auth=auth_err
auth sufficient pam_permit.so # everyone
auth required pam_deny.so
account required pam_permit.so
-session optional pam_absent.so [a b]
"""
STRAY = ["\r", "\0", "\\", "\\\n", "[", "]", '"', ";", "=", "#", "\n", " ", "\u00a0", "\v", "\f", "EOF\n", "x" * 1100]


def with_slip(chance):
    text, at = POLICY, chance.randrange(len(POLICY))
    words = text.split(" ")
    word = chance.randrange(len(words))
    return chance.choice([
        text[:at] + chance.choice(STRAY) + text[at:], text + chance.choice(STRAY), text[:at] + text[at + 1:], text[:at],
        text[:at] + text[at].upper() + text[at + 1:], " ".join(words[:word] + words[word + 1:]),
        " ".join(words[:word + 1] + words[word:])])


def admitted(pam, services):
    steps = ["report_delays", "authenticate", "setcred", "acct_mgmt", ("end", 0)]
    with pam.driver() as driver:
        return {service for service in services if driver.run(pam.start_step(service, "root")) == [Status.SUCCESS]
                and not any(driver.run(*steps))}


def test_a_slip_in_a_policy_that_only_we_refuse_is_reported(tmp_path):
    theirs, ours = (UnsandboxedPam(implementation, tmp_path) for implementation in (LINUX_PAM, GATEHOUSE))
    chance = random.Random(13)
    policies = {f"s{number}": with_slip(chance) for number in range(400)}
    for service, text in policies.items():
        ours.write_policy(service, text.encode())
    findings = pamctl("check", "--json", "--confdir", tmp_path).json["findings"]
    reported = {service for finding in findings for service in finding["services"]
                if finding["severity"] == "error" or finding["name"] == "reads-differently"}
    refused = admitted(theirs, policies) - admitted(ours, policies)
    assert len(refused) > 20
    assert [policies[service] for service in refused - reported] == []


@pytest.mark.parametrize("mode, is_reported", [(0o600, True), (0o640, True), (0o644, False)])
def test_a_policy_that_only_root_may_read(image, mode, is_reported):
    image.write("session optional permit")
    (image.directory / "svc").chmod(mode)
    assert ("warning[reads-differently] svc" in image.findings()) == is_reported


def test_a_fifo_in_place_of_a_policy(policies):
    os.mkfifo(policies.directory / "svc", 0o644)
    assert policies.findings() == ["error[unreadable-file] svc"]


def test_an_include_that_both_the_directory_and_the_system_have(policies):
    policies.write("include common-auth", **{"common-auth": "required unix"})
    assert policies.findings() == []
    assert policies.findings("--portable") == ["warning[reads-differently] svc:1"]


def test_a_misspelt_result_for_pam_debug(policies):
    policies.write("session optional debug open_session=sucess")
    assert policies.findings() == ["error[bad-option-value] svc:1"]
