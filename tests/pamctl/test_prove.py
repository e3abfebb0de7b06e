"""pamctl prove. test_brute_force.py compares its verdicts with libpam's."""

import pytest

OTP = "google_authenticator"
BASE = "sufficient unix ; required deny"
COUNTING = "[success=1 default=ignore] unix ; [default=die] faillock authfail"


def test_a_true_claim(policies):
    policies.write(f"substack base ; required {OTP}", base=BASE)
    outcome = policies.run("prove", "svc", "--requires", f"pam_{OTP}.so")
    assert (outcome.status, outcome.lines) == (0, [f"TRUE svc auth: every success needs pam_{OTP}.so to succeed"])


def test_a_second_factor_lost_behind_an_include(policies):
    policies.write(f"include base ; required {OTP}", base=BASE)
    outcome = policies.run("prove", "svc", "--requires", f"pam_{OTP}.so")
    assert (outcome.status, outcome.lines) == (1, [
        f"FALSE svc auth: every success needs pam_{OTP}.so to succeed",
        "a shortest counterexample:",
        "base:1 pam_unix.so success -> done, stops here",
        "pam_authenticate returns success",
        "help: write 'auth substack base' at pam.d/svc:1, "
        f"so that its success does not end the stack before pam_{OTP}.so"])


@pytest.mark.parametrize("rules, words, status", [
    ("sufficient rootok ; required unix", ["--requires", "unix"], 1),
    ("sufficient rootok ; required unix", ["--any-of", "unix,rootok"], 0),
    ("sufficient rootok ; required unix", ["--requires", "unix", "--assume", "rootok=auth_err"], 0),
    (f"required unix ; required {OTP}", ["--all-of", f"pam_unix,pam_{OTP}"], 0),
    (f"required unix ; required {OTP} nullok", ["--requires", "unix", "--requires", OTP], 1),
    ("required /lib/security/pam_unix.so", ["--requires", "pam_unix.so"], 0),
    ("optional unix ; required unix", ["--requires", "svc:1"], 1),
    ("optional unix ; required unix", ["--requires", "svc:2"], 0),
    ("optional unix nullok ; required unix", ["--requires", "unix nullok"], 1),
    ("required permit ; account required time", ["--requires", "time", "--type", "account"], 0),
    ("required permit ; account required time", ["--requires", "time"], 1),
    ("[success=1 default=ignore] unix ; requisite deny", ["--possible"], 1),
    ("required sss ; required unix", ["--possible", "--assume", "pam_sss.so=PAM_AUTHINFO_UNAVAIL"], 1),
    ("required debug auth=maxtries", ["--possible"], 1),
    ("required debug auth=success auth=maxtries", ["--possible"], 0),
    ("required debug cred=maxtries", ["--possible"], 0),
    (f"{COUNTING} ; required faillock authsucc", ["--lockout"], 0),
    (f"{COUNTING} ; sufficient faillock authsucc ; optional permit", ["--lockout"], 1),
    ("required faillock preauth ; required unix", ["--lockout"], 1),
    ("required unix", ["--lockout"], 1),
    (f"{COUNTING} ; required faillock authsucc", ["--only-guesses"], 1),
    (f"{COUNTING} only_guesses ; required faillock authsucc", ["--only-guesses", "--lockout"], 0),
    ("[success=1 conv_err=die authtok_err=die default=ignore] unix ; [default=die] faillock authfail ; "
     "required faillock authsucc", ["--only-guesses", "--lockout"], 0),
])
def test_claims(policies, rules, words, status):
    policies.write(rules)
    outcome = policies.run("prove", "svc", "--json", *words)
    assert (outcome.status, outcome.json["holds"]) == (status, status == 0)


def test_setcred_depends_on_whether_the_handle_authenticated(policies):
    policies.write("[success=1 default=ignore] acme ; requisite deny ; required permit")
    claim = ["prove", "svc", "--possible", "--type", "setcred", "--assume", "acme=ignore"]
    assert policies.run(*claim, "--after-success").status == 0
    fresh = policies.run(*claim)
    assert fresh.status == 1 and "pam_setcred returns cred_err" in fresh.lines


def test_upstream_counts_the_result_of_a_jumping_rule_on_replay(policies):
    policies.write("session [success=1 default=ignore] acme ; session requisite deny ; session required permit")
    claim = ["prove", "svc", "--possible", "--type", "close_session", "--after-success", "--assume", "acme=session_err"]
    assert (policies.run(*claim).status, policies.run(*claim, "--upstream-replay").status) == (0, 1)


@pytest.mark.parametrize("rules, module, status, note", [
    ("sufficient acme ; required unix", "unix", 1, "this rests on unknown modules"),
    ("required unix ; sufficient acme", "unix", 0, "whatever these unknown modules return: pam_acme.so"),
    ("required unix ; required deny", "unix", 0, "only because the stack can never succeed"),
    ("required unix", "pam_unxi.so", 1, "did you mean pam_unix.so?"),
    ("requried unix", "unix", 1, "error[syntax]"),
])
def test_it_says_what_a_verdict_rests_on(policies, rules, module, status, note):
    policies.write(rules)
    outcome = policies.run("prove", "svc", "--requires", module)
    assert outcome.status == status and note in outcome.stdout


def test_it_says_that_an_account_rule_may_clear_the_lock(policies):
    policies.write(f"{COUNTING} ; required faillock authsucc")
    assert "account rule" not in policies.run("prove", "svc", "--lockout").stdout
    policies.write(f"{COUNTING} ; required faillock authsucc ; account required faillock")
    assert "the account rule at pam.d/svc:4 clears it too" in policies.run("prove", "svc", "--lockout").stdout


def test_it_says_when_other_stands_in(policies):
    policies.write(other="required unix")
    assert "'other' stands in" in policies.run("prove", "sshd", "--requires", "unix").stdout


def test_a_missing_module_is_part_of_the_proof(image):
    image.write("required unix")
    outcome = image.run("prove", "svc", "--possible")
    assert outcome.status == 1 and "yields module_unknown here" in outcome.stdout


def test_a_stack_with_more_paths_than_could_ever_be_walked(policies):
    level = " ; ".join(["[success=ok user_unknown=reset ignore=1 default=ignore] acme", "optional acme"] * 60)
    policies.write("substack n1 ; required unix", n1=f"{level} ; substack n2 ; {level}", n2=level)
    assert policies.run("prove", "svc", "--requires", "unix", "--possible").status == 0


@pytest.mark.parametrize("words, complaint", [
    ([], "say what to prove"),
    (["--possible", "--type", "acount"], "unknown type 'acount'"),
    (["--possible", "--after-success"], "--type setcred"),
    (["--lockout", "--type", "session"], "auth stack"),
    (["--any-of", "unix,"], "name a module"),
    (["--possible", "--assume", "sss=success"], "no auth rule matches 'sss'"),
])
def test_misuse(policies, words, complaint):
    policies.write("required unix")
    outcome = policies.run("prove", "svc", *words)
    assert outcome.status == 2 and complaint in outcome.stderr
