"""pamctl explain."""

import pytest

DEBIAN = "[success=1 default=ignore] unix nullok ; requisite deny ; required permit"


def test_the_rules_their_jumps_and_the_ways_in(policies):
    policies.write("sufficient rootok ; requisite nologin ; substack common", common=DEBIAN)
    assert policies.run("explain", "svc", "--type", "auth").stdout == """\
svc auth
  1  svc:1     sufficient                    pam_rootok.so
  2  svc:2     requisite                     pam_nologin.so
  3  svc:3     substack                      common
  4  common:1    [success=1 default=ignore]  pam_unix.so nullok  on success jumps to 6
  5  common:2    requisite                   pam_deny.so
  6  common:3    required                    pam_permit.so

  2 ways through:
   - pam_rootok.so succeeds (it passes when the caller is root)
   - pam_unix.so succeeds (it checks the local password)
     and pam_nologin.so does not refuse

The files are in pam.d
"""


@pytest.mark.parametrize("rules, words", [
    ("sufficient unix ; optional permit", "no credential at all is checked"),
    ("required deny", "Nobody gets through"),
    ("required acme", "this rests on unknown modules"),
    ("[success=3 default=1] unix ; required permit", "by default jumps to the end; on success jumps past the end"),
    ("include gone", "gone missing"),
    ("account required unix", "There is no rule, so everyone is refused."),
])
def test_plain_words(policies, rules, words):
    policies.write(rules)
    assert words in " ".join(policies.run("explain", "svc", "--type", "auth").lines)


def test_a_long_list_of_ways_says_that_it_stops(policies):
    policies.write(" ; ".join(f"sufficient acme n={number}" for number in range(40)))
    stack = policies.run("explain", "svc", "--json").json["stacks"][0]
    assert (len(stack["ways_in"]), stack["ways_in_complete"]) == (32, False)


def test_one_scenario_step_by_step(policies):
    policies.write("sufficient rootok ; required unix ; [success=done default=die] shells ; [default=die] warn")
    assert policies.run("explain", "svc", "--assume", "pam_unix.so=auth_err").lines[7:12] == [
        "svc:1 pam_rootok.so auth_err -> ignore",
        "svc:2 pam_unix.so auth_err (assumed) -> bad",
        "svc:3 pam_shells.so success -> done (an earlier failure stands, so the stack goes on)",
        "svc:4 pam_warn.so ignore -> die, stops here (this counts as perm_denied)",
        "pam_authenticate returns auth_err"]


def test_a_scenario_is_of_the_stack_that_has_the_module(policies):
    policies.write("required unix ; account required time")
    (stack,) = policies.run("explain", "svc", "--json", "--assume", "time=perm_denied").json["stacks"]
    assert (stack["type"], stack["scenario"]["result"]) == ("account", "perm_denied")


def test_a_malformed_policy_is_shown_with_its_mistake(policies):
    policies.write("requried unix")
    outcome = policies.run("explain", "svc")
    assert outcome.status == 1 and "did you mean 'required'?" in outcome.stdout


@pytest.mark.parametrize("assumption, complaint", [
    ("pam_unix.so", "MODULE=RESULT"), ("unix=auth_error", "did you mean 'auth_err'?"), ("sss=success", "no auth rule")])
def test_misuse(policies, assumption, complaint):
    policies.write(DEBIAN)
    outcome = policies.run("explain", "svc", "--assume", assumption)
    assert outcome.status == 2 and complaint in outcome.stderr
