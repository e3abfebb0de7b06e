"""Fedora's local profile and Arch's stock policy let a user in through Debian's programs."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from support.implementations import ROOT
from support.real_programs import PROGRAMS, SETUPS, Host, try_password

CORPUS = ROOT.parent / "shared/corpus"
PASSWORD = "right horse battery"
WAYS_IN = ["login", "su-login", "sudo", "ssh-password"]
# Each has a user of that name, so that one's failures lock no other out.
CASES = {"right": PASSWORD, "wrong": "wrong horse battery"}

pytestmark = pytest.mark.skipif(not CORPUS.is_dir(), reason="the corpus of real policies is not at ../shared/corpus")


@pytest.fixture(scope="module", params=["linux-pam", "our-modules"])
def setup(request):
    return SETUPS[request.param]


@pytest.fixture(scope="module", params=["fedora-local", "arch"])
def attempts(make_module_sandbox, setup, request):
    """What each program showed, for each password."""
    box = make_module_sandbox(layer="programs", **setup)
    users = {case: box.add_user(case, PASSWORD) for case in CASES}
    host = Host(box)
    box.write("/etc/environment", "FROM_PAM=yes\n")
    box.write("/etc/security/limits.conf", "* - locks 50\n")
    box.run("rm /etc/pam.d/*", check=True)
    box.copy_in(CORPUS / request.param / "pam.d", "/etc/pam.d")
    box.write("/etc/profile.d/0-show.sh", 'echo "session: $FROM_PAM" $(grep locks /proc/self/limits)\n')
    with ThreadPoolExecutor(len(WAYS_IN) * len(CASES)) as pool:
        return {(way, case): pool.submit(try_password, host, PROGRAMS[way], users[case], typed)
                for way in WAYS_IN for case, typed in CASES.items()}


@pytest.mark.parametrize("way", WAYS_IN)
def test_only_the_right_password_gets_in(attempts, way):
    let_in = [case for case in CASES if PROGRAMS[way].welcome.format(user=case) in attempts[way, case].result()]
    assert let_in == ["right"], attempts[way, "right"].result()


def test_a_login_gets_its_environment_and_limits(attempts):
    assert "session: yes Max file locks 50 50" in attempts["login", "right"].result()
