"""What `pamctl check` says of the settings of pam_faillock, pam_pwhistory and pam_unix."""

import pytest

from support.implementations import LINUX_PAM

FAILLOCK, PWHISTORY, DEFS = "/etc/security/faillock.conf", "/etc/security/pwhistory.conf", "/etc/login.defs"
LOCK_OUT = ("auth requisite pam_faillock.so preauth\nauth sufficient pam_unix.so\n"
            "auth [default=die] pam_faillock.so authfail\n")
CHANGE = "password requisite pam_pwhistory.so\npassword required pam_unix.so use_authtok\n"
ABOUT_SETTINGS = {"bad-setting", "bad-argument", "reads-differently", "malformed-line", "unreadable-file"}


def findings(image, policy, files):
    """On an image with Debian 12's modules."""
    for name in "pam_unix", "pam_faillock", "pam_pwhistory":
        image.put(str(LINUX_PAM.module(name)), LINUX_PAM.module(name).read_bytes())
    for path, text in {"/etc/pam.d/svc": policy, DEFS: "ENCRYPT_METHOD SHA512\n", **files}.items():
        image.put(path, text)
    return [f"{found['severity']}[{found['name']}] {found['message']} {found.get('help')}" for found in image.check()
            if found["name"] in ABOUT_SETTINGS]


@pytest.mark.parametrize("policy, files", [
    (LOCK_OUT, {FAILLOCK: "deny = 5\nunlock_time = never\neven_deny_root\nroot_unlock_time = 60\n\0\0"}),
    (CHANGE, {DEFS: "ENCRYPT_METHOD SHA512\nSHA_CRYPT_MAX_ROUNDS 9000\n", "/etc/security/opasswd": "a:1:1:x\n\0"})])
def test_clean_files(image, policy, files):
    assert findings(image, policy, files) == []


@pytest.mark.parametrize("policy, files, kind, words", [
    (LOCK_OUT, {FAILLOCK: "unlock_time = 15m\n"}, "error[bad-setting]", "15 is used"),
    (LOCK_OUT, {FAILLOCK: 'deny = "5"\n'}, "error[bad-setting]", "5 is used"),
    (LOCK_OUT, {FAILLOCK: "deny = few\n"}, "error[bad-setting]", "from 0 to 1000000,"),
    (LOCK_OUT, {FAILLOCK: "EVEN_DENY_ROOT = no\n"}, "error[bad-setting]", "the line is ignored"),
    (LOCK_OUT, {FAILLOCK: "unlock_tme = 5\n"}, "error[bad-setting]", "unlock_time"),
    (LOCK_OUT, {FAILLOCK: "dir = /no/parent\n"}, "error[bad-setting]", "has no parent"),
    (LOCK_OUT, {FAILLOCK: "root_unlock_time = 900\n"}, "warning[bad-setting]", "has no effect"),
    (LOCK_OUT, {FAILLOCK: "deny = 99999\n"}, "warning[reads-differently]", "65536"),
    (LOCK_OUT + "account required pam_faillock.so\n", {}, "warning[reads-differently]", "lifts a lock"),
    ("auth required pam_unix.so nullresetok\n", {}, "warning[reads-differently]", "nullresetok"),
    (CHANGE, {DEFS: "ENCRYPT_METHOD SHA521\n"}, "error[bad-setting]", "SHA512"),
    (CHANGE, {DEFS: "ENCRYPT_METHOD YESCRYPT\nYESCRYPT_COST_FACTOR 7\n"}, "warning[reads-differently]", "COST_FACTOR"),
    (CHANGE, {DEFS: "ENCRYPT_METOD SHA512\n"}, "warning[reads-differently]", "DES"),
    (CHANGE, {DEFS: "ENCRYPT_METHOD\u00a0SHA512\n"}, "error[bad-setting]", "no-break space"),
    (CHANGE, {DEFS: "\ufeffENCRYPT_METHOD SHA512\n"}, "warning[reads-differently]", "byte-order mark"),
    (CHANGE, {PWHISTORY: "remember = 24\n"}, "warning[reads-differently]", "pwhistory.conf"),
    (CHANGE, {"/etc/security/opasswd": "alice:2001\n"}, "error[malformed-line]", "NAME:UID"),
    ("password required pam_unix.so minlen=l2\n", {}, "error[bad-argument]", "minlen")])
def test_one_finding(image, policy, files, kind, words):
    [found] = findings(image, policy, files)
    assert found.startswith(kind) and words in found


def test_too_great_a_deny_is_the_greatest(image):
    assert "; 1000000 is used" in " ".join(findings(image, LOCK_OUT, {FAILLOCK: f"deny = {10**20}\n"}))


def test_the_help_for_an_account_rule_says_how_to_go_on(image):
    allowance, rule = "# pamctl: allow reads-differently", "account required pam_faillock.so\n"
    [found] = findings(image, LOCK_OUT + rule, {})
    assert allowance in found and "to accept that" in found
    assert findings(image, f"{LOCK_OUT}{allowance}\n{rule}", {}) == []
