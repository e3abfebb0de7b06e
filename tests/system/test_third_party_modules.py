"""Other people's modules, from Debian, work in real programs and over many transactions in one process."""

import pytest

from support.constants import Flag, Status
from support.driver import answer_step, shell
from support.implementations import GATEHOUSE, LINUX_PAM
from support.pam import SandboxedPam

ROUNDS = 4
OATH_KEY = "3132333435363738393031323334353637383930"
KRB5_CONF = """
[libdefaults]
    default_realm = GATEHOUSE.TEST
    dns_lookup_kdc = false
    dns_lookup_realm = false
    dns_canonicalize_hostname = false
[realms]
    GATEHOUSE.TEST = {
        kdc = 127.0.0.1
        kpasswd_server = 127.0.0.1
    }
"""
KDC_CONF = """
[kdcdefaults]
    kdc_listen = 127.0.0.1:88
    kdc_tcp_listen = 127.0.0.1:88
[realms]
    GATEHOUSE.TEST = {
        kadmind_listen = 127.0.0.1:749
        kpasswd_listen = 127.0.0.1:464
        acl_file = /dev/null
    }
"""


@pytest.fixture(scope="module", params=[LINUX_PAM, GATEHOUSE], ids=lambda implementation: implementation.name)
def modules_pam(make_module_sandbox, request):
    box = make_module_sandbox(layer="third-party", library="ours" if request.param.is_ours else "system")
    box.add_user("visitor")
    return SandboxedPam(request.param, box)


@pytest.fixture
def box(modules_pam):
    return modules_pam.sandbox


def transaction(driver, user, answers, *steps):
    """The results of the steps, on a handle of their own."""
    assert not any(driver.run(("start", "svc", user), "report_delays", *map(answer_step, answers)))
    results = driver.run(*steps)
    driver.run(("end", Status.SUCCESS))
    return results


def oath_codes(box, user):
    box.add_user(user)
    box.write(f"/etc/{user}.oath", f"HOTP {user} - {OATH_KEY}\n", mode=0o600)
    return box.output(["oathtool", f"--window={ROUNDS - 1}", OATH_KEY]).split()


def test_oath_takes_each_code_once(modules_pam, box):
    codes = oath_codes(box, "olive")
    box.write_policy("svc", "auth required pam_oath.so usersfile=/etc/olive.oath window=1")
    # pam_oath never frees its replies.
    with modules_pam.driver(process_env={"ASAN_OPTIONS": "detect_leaks=0"}) as driver:
        results = [transaction(driver, "olive", [code], "authenticate") for code in codes for _ in ("new", "replayed")]
    assert results == [[Status.SUCCESS], [Status.AUTH_ERR]] * ROUNDS


def test_oath_is_a_second_factor_for_su(box):
    code = oath_codes(box, "oscar")[0]
    box.set_password("oscar", "secret")
    box.write_policy("su", "auth requisite pam_unix.so", "auth required pam_oath.so usersfile=/etc/oscar.oath",
                     "account required pam_unix.so", "session required pam_unix.so")
    terminal = box.spawn(["su", "oscar", "-c", "id -un"], user="visitor")
    terminal.answer_secret("Password: ", "secret")
    terminal.answer_secret(r"One-time password \(OATH\) for .oscar.: ", code)
    assert terminal.wait() == 0 and terminal.transcript.endswith("\noscar\n")


def test_pwquality_passes_on_only_strong_passwords(modules_pam, box):
    box.add_user("paula", "secret")
    box.write_policy("svc", "password requisite pam_pwquality.so enforce_for_root",
                     "password required pam_unix.so use_authtok sha512", "auth required pam_unix.so")
    with modules_pam.driver() as driver:
        for round in range(ROUNDS):
            strong = f"Tr0ub4dor & {round} more"
            assert transaction(driver, "paula", ["password"], "chauthtok") == [Status.AUTHTOK_ERR]
            assert transaction(driver, "paula", [strong, strong], "chauthtok") == [Status.SUCCESS]
            assert transaction(driver, "paula", [strong], "authenticate") == [Status.SUCCESS]


def test_pwquality_asks_again_in_passwd(box):
    user = box.add_user("peter", "secret")
    box.write_policy("passwd", "password requisite pam_pwquality.so retry=3",
                     "password required pam_unix.so use_authtok")
    terminal = box.spawn(["passwd"], user=user)
    terminal.answer_secret("Current password: ", "secret")
    terminal.answer_secret("New password: ", "short")
    terminal.expect("BAD PASSWORD: The password is shorter than 8 characters")
    terminal.answer_secret("New password: ", "Tr0ub4dor & more")
    terminal.answer_secret("Retype new password: ", "Tr0ub4dor & more")
    assert terminal.wait() == 0


@pytest.fixture(scope="module")
def kerberos_user(modules_pam):
    """Adds an account whose only password is in a KDC on the sandbox's loopback."""
    box = modules_pam.sandbox
    box.write("/etc/krb5.conf", KRB5_CONF)
    box.write("/etc/krb5kdc/kdc.conf", KDC_CONF)
    box.run("kdb5_util create -s -P master && krb5kdc && kadmind", check=True)

    def add(name, password):
        box.run(["kadmin.local", "addprinc", "-pw", password, "+requires_preauth", name], check=True)
        return box.add_user(name)

    return add


def test_krb5_gives_and_takes_back_a_ticket_each_time(modules_pam, box, kerberos_user):
    kerberos_user("karl", "secret")
    box.write_policy("svc", *(f"{kind} required pam_krb5.so" for kind in ("auth", "account", "session")))
    login = ["authenticate", "acct_mgmt", ("setcred", Flag.ESTABLISH_CRED), "open_session", shell("klist", "karl"),
             "close_session"]
    with modules_pam.driver() as driver:
        for _ in range(ROUNDS):
            assert transaction(driver, "karl", ["guess"], "authenticate") == [Status.AUTH_ERR]
            assert transaction(driver, "karl", ["secret"], *login) == [Status.SUCCESS] * len(login)
            assert "Default principal: karl@GATEHOUSE.TEST" in driver.report.outputs[-1].stdout
            assert not [name for name in box.listdir("/tmp") if name.startswith("krb5cc")]


def test_krb5_serves_passwd_and_login_with_debians_policy(box, kerberos_user):
    user = kerberos_user("kate", "secret")
    box.write_policy("passwd", "@include common-password")
    assert "pam_krb5.so" in box.read("/etc/pam.d/common-password")
    assert box.run(["passwd"], user=user, stdin="secret\nTr0ub4dor & more\nTr0ub4dor & more\n").ok
    box.write(f"{user.home}/.profile", "klist; exit\n")
    terminal = box.spawn(["login", user])
    terminal.answer_secret("Password: ", "Tr0ub4dor & more")
    assert terminal.wait() == 0
    assert "Default principal: kate@GATEHOUSE.TEST" in terminal.transcript


def test_ssh_agent_auth_forgets_the_options_of_an_earlier_transaction(modules_pam, box):
    box.add_user("agnes")
    box.run("cd; ssh-keygen -q -t ecdsa -N '' -f key && chmod go-w . && ssh-agent -a ~/agent >/dev/null 2>&1 && "
            "SSH_AUTH_SOCK=~/agent ssh-add key", user="agnes", check=True)
    rule = "auth required pam_ssh_agent_auth.so file=/home/agnes/key.pub"
    results = []
    # The module never frees its paths.
    environment = {"SSH_AUTH_SOCK": "/home/agnes/agent", "ASAN_OPTIONS": "detect_leaks=0"}
    with modules_pam.driver(process_env=environment) as driver:
        for option in ["", "allow_user_owned_authorized_keys_file", ""]:
            box.write_policy("svc", f"{rule} {option}")
            results += transaction(driver, "agnes", [], "authenticate")
    assert results == [Status.AUTH_ERR, Status.SUCCESS, Status.AUTH_ERR]
