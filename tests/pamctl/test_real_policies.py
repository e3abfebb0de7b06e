"""pamctl check on the policies that distributions and sites really use."""

import pytest

from support.analysis_plugin import brief, pamctl

STOCK = {
    "alpine": ["warning[no-authtok] base-auth:12"],
    "buildroot": ["warning[no-authtok] sshd:5"],
    "void": ["warning[retired-module] passwd:1"],
    **dict.fromkeys("arch chimera clearlinux fedora-local fedora-sssd-faillock fedora-winbind rhel9 yocto".split(), []),
}


def report_on(directory):
    return pamctl("check", "--json", "--confdir", directory).json


def test_debian_as_installed_with_sudo_sshd_and_cron(make_sandbox):
    box = make_sandbox(layer="programs", library="ours", modules="system")
    done = box.run(["pamctl", "check", "--strict"], user="nobody")
    assert done.ok and done.stdout.startswith("No problems in"), done.output


@pytest.mark.parametrize("name", sorted(STOCK))
def test_a_stock_distribution_has_no_error(policy_corpus, name):
    assert [brief(finding) for finding in report_on(policy_corpus / name / "pam.d")["findings"]] == STOCK[name]


@pytest.mark.parametrize("name, expected", [
    ("legacy-padl-ldap", {"warning[missing-module] xdm:11"}),
    ("hardening-cis-puppet", {"warning[lockout-does-not-count] system-auth:5",
                              "warning[misplaced-option] system-auth:11"}),
    ("hardening-cis-ansible", {"warning[lockout-does-not-count] system-auth:13"}),
    ("distrotech", {"warning[unreachable-rule] system-auth:2"}),
])
def test_the_mistakes_of_sites_are_found(policy_corpus, name, expected):
    assert expected <= {brief(finding) for finding in report_on(policy_corpus / name / "pam.d")["findings"]}


def test_the_catalogue_knows_every_module(policy_corpus):
    single_files = [path for path in policy_corpus.glob("pam.conf/*.conf") if "stub" not in path.name]
    places = [*policy_corpus.glob("*/pam.d"), *single_files]
    unknown = {module for place in places for module in report_on(place)["unknown_modules"]}
    assert places and unknown == set()


def test_fedoras_and_archs_lockouts_are_proved(policy_corpus):
    for name in ("arch", "fedora-sssd-faillock"):
        assert pamctl("prove", "login", "--lockout", "--confdir", policy_corpus / name / "pam.d").status == 0
