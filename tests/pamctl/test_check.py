"""What `pamctl check` finds in bare policy files. Each finding has a case where it fires and one where it must not."""

import pytest

DEBIAN = "[success=1 default=ignore] unix ; requisite deny ; required permit"
COUNTING = "[success=1 default=ignore] unix ; [default=die] faillock authfail"
OTP = "google_authenticator"


def change(rules):
    return " ; ".join(f"password {rule}" for rule in rules.split(" ; "))


FIRES = {
    "authsucc before the password": (
        "sufficient faillock authsucc ; required unix",
        ["error[auth-bypass] svc:1", "warning[lockout-does-not-count] svc:1", "warning[lockout-does-not-hold] svc:1",
         "warning[lockout-does-not-count] svc:2"]),
    "a trailing permit": ("sufficient unix ; optional permit", ["error[auth-bypass] svc:2"]),
    "a lost deny": ("requisite shells ; sufficient unix", ["error[auth-bypass] svc:2"]),
    "a jump over the check": ("[success=1 default=ignore] localuser ; required unix ; required permit",
                              ["error[auth-bypass] svc:1"]),
    "a range of uids is no trust": ("sufficient succeed_if uid >= 1000 ; required unix",
                                    ["error[auth-bypass] svc:1"]),
    "a required group is no trust": ("required succeed_if user ingroup staff ; sufficient unix",
                                     ["error[auth-bypass] svc:2"]),
    "an ignored unknown user": ("[success=ok user_unknown=ignore default=bad] unix ; required permit",
                                ["error[auth-bypass] svc:2"]),
    "a check that may abstain": (f"required {OTP} nullok ; required permit", ["error[auth-bypass] svc:2"]),
    "a reset": ("required unix ; [default=reset] warn ; required permit", ["error[auth-bypass] svc:3"]),
    "a bypass beside an unknown module": ("optional acme ; sufficient unix ; required permit",
                                          ["error[auth-bypass] svc:3"]),
    "an unknown module is enough": ("sufficient acme ; required unix", ["warning[unknown-module] svc:1"]),
    "an unknown module may abstain": ("required acme ; sufficient unix ; optional permit",
                                      ["warning[unknown-module] svc:1"]),
    "a jump records no success": ("[success=1 default=ignore] unix ; requisite deny", ["error[never-succeeds] svc:1"]),
    "die on ignore": ("[success=ok default=die] env ; required unix",
                      ["error[never-succeeds] svc:2", "warning[unreachable-rule] svc:2"]),
    "an account stack": ("account required unix ; account required deny", ["error[never-succeeds] svc:1"]),
    "a jump too far": ("[success=2 default=ignore] unix ; requisite deny", ["error[jump-past-end] svc:1"]),
    "rules after the end": ("session sufficient permit ; session required limits ; session required unix",
                            ["warning[unreachable-rule] svc:2"]),
    "setcred takes another path": ("[success=1 default=ignore] exec expose_authtok /bin/check ; requisite deny ; "
                                   "required permit", ["warning[setcred-fails] svc:1"]),
    "a lock that does not hold": (f"{COUNTING} ; sufficient faillock authsucc ; optional permit",
                                  ["warning[lockout-does-not-hold] svc:3"]),
    "a lock that nothing checks": (f"{COUNTING} ; required permit", ["warning[lockout-does-not-hold] svc:2"]),
    "nothing counts": ("required faillock preauth ; required unix", ["warning[lockout-does-not-count] svc:2"]),
    "the count is never reached": ("required faillock preauth ; [success=done default=die] unix ; "
                                   "[default=die] faillock authfail",
                                   ["warning[lockout-does-not-count] svc:2"]),
    "successes count": ("required faillock preauth ; required unix ; required faillock authfail",
                        ["warning[lockout-does-not-count] svc:3"]),
    "a program after the change": (change("required unix ; required exec /bin/false"),
                                   ["warning[fails-after-change] svc:1"]),
    "a program before the change": (change("required exec /bin/false ; required unix"),
                                    ["warning[fails-after-change] svc:2"]),
    "history after the change": (change(f"{DEBIAN} ; required pwhistory use_authtok remember=5"),
                                 ["warning[fails-after-change] svc:1"]),
    "a refused password is asked for anew": (change("required pwquality ; required unix"),
                                             ["warning[fails-after-change] svc:2"]),
    "two changes": (change("required unix ; required unix"),
                    ["warning[fails-after-change] svc:1"]),
    "a denial after the change": (change("required unix ; sufficient sss ; required deny"),
                                  ["warning[fails-after-change] svc:1"]),
    "no new password": ("password required unix use_authtok", ["warning[no-authtok] svc:1"]),
    "a supplier that can be skipped": ("password [success=1 default=ignore] rootok ; password requisite pwquality ; "
                                       "password required unix use_authtok", ["warning[no-authtok] svc:3"]),
    "a misspelt option": ("required unix nulok", ["warning[unknown-option] svc:1"]),
    "a password option elsewhere": ("account required unix remember=5", ["warning[misplaced-option] svc:1"]),
    "a retired module": ("required tally2 ; required unix", ["warning[retired-module] svc:1"]),
    "the wrong type": ("required limits ; required unix", ["error[missing-entry-point] svc:1"]),
    "a name without .so": ("required unix ; session required /lib/security/pam_limits",
                           ["warning[missing-module] svc:2"]),
    "a missing include": ("include gone ; required unix", ["error[missing-include] svc:1"]),
    "a missing @include": ("@include gone", ["error[missing-include] svc:1"]),
    "capitals in brackets": ("[SUCCESS=ok default=bad] unix", ["warning[reads-differently] svc:1"]),
    "an unclosed argument": ("session optional echo [one # two]", ["warning[reads-differently] svc:1"]),
    "upstream's $ISA": ("required /lib/security/$ISA/pam_unix.so", ["warning[reads-differently] svc:1"]),
    "CRLF": (b"auth required pam_unix.so\r\n", ["warning[reads-differently] svc:1"]),
    "a byte-order mark": (b"\xef\xbb\xbfauth required pam_unix.so\n", ["warning[reads-differently] svc:1"]),
    "a long line": (b"session optional pam_echo.so ".ljust(1024, b"x") + b"\n", ["warning[reads-differently] svc:1"]),
    "a long continued line": (b"session optional pam_echo.so " + (b"x" * 600 + b" \\\n") * 2 + b"y\n",
                              ["warning[reads-differently] svc:1"]),
    "a misspelt type": (b"acount required pam_unix.so\n", ["error[syntax] svc:1"]),
    "an overflowing jump": ("[success=4294967297] unix ; required deny", ["error[syntax] svc:1"]),
    "a NUL byte": (b"\nauth required pam_unix.so\0 nullok\n", ["error[unreadable-file] svc:2"]),
    "UTF-16": ("auth required pam_unix.so\n".encode("utf-16"), ["error[unreadable-file] svc:1"]),
}

QUIET = {
    "Debian's shape": DEBIAN,
    "root is trusted": "sufficient rootok ; required unix",
    "wheel is trusted": "sufficient wheel trust use_uid ; required unix",
    "a named group is trusted": "sufficient succeed_if user ingroup nopasswdlogin ; required unix",
    "open on purpose": "required nologin ; required permit",
    "closed on purpose": "required deny ; required warn",
    "a permit after a required check": "required unix ; optional permit",
    "a required check beside an unknown module": "required acme ; required unix",
    "a jump to exactly the end": "required unix ; [success=1 default=ignore] shells ; required deny",
    "a backstop that nothing reaches": "session [default=1] permit ; session requisite deny ; session required permit",
    "setcred has a path": "sufficient exec expose_authtok /bin/check ; required unix",
    "a lock that holds after": f"{COUNTING} ; required faillock authsucc",
    "a lock that holds before": "required faillock preauth ; sufficient unix ; [default=die] faillock authfail",
    "root skips the lock": f"sufficient rootok ; {COUNTING} ; required faillock authsucc",
    "fingerprints are not counted": "requisite faillock preauth ; required fprintd",
    "Debian's change": change(f"requisite pwquality ; {DEBIAN} ; optional gnome_keyring"),
    "Red Hat's change": change("requisite pwquality ; sufficient unix use_authtok ; sufficient sss ; required deny"),
    "a refused password is withdrawn": change("required pwquality ; required pwhistory use_authtok ; "
                                              "required unix use_authtok"),
    "a gate stops the first pass": change("required succeed_if uid > 9 ; required unix ; optional exec /bin/sync"),
    "a supplied password": "password requisite pwquality ; password required unix use_authtok",
    "an unknown module may supply it": "password requisite acme ; password required unix use_authtok",
    "known options": "password required unix debug use_first_pass remember=5 authtok_type= yescrypt",
    "free-form arguments": "required unix ; required succeed_if uid >= 1000 quiet ; optional acme anything",
    "capitals in keywords": b"AUTH Required pam_unix.so",
    "the longest line": b"session optional pam_echo.so ".ljust(1023, b"x") + b"\n",
    "a closed argument": "session optional echo [one two]",
    "a quiet rule": "-auth required unix",
}


@pytest.mark.parametrize("case", FIRES)
def test_a_mistake_is_found(policies, case):
    rules, expected = FIRES[case]
    policies.write(rules)
    assert policies.findings() == expected


@pytest.mark.parametrize("case", QUIET)
def test_an_ordinary_stack_draws_nothing(policies, case):
    policies.write(QUIET[case])
    assert policies.findings() == []


@pytest.mark.parametrize("line, column, help", [
    (b"%PAM-1.0", 1, "lost its '#'"),
    (b"file=/x", 1, "end that line with '\\'"),
    (b"auth requried pam_unix.so", 6, "did you mean 'required'?"),
    (b"auth [success=end] pam_unix.so", 15, "did you mean 'done'?"),
    (b"auth required pam_unix.so nulok", 27, "did you mean 'nullok'?"),
    (b"session required pam_tally.so", 18, "pam_faillock.so"),
    (b"auth required pam_unxi.so", 15, "did you mean pam_unix.so?"),
    (b"auth [success=1 default=ignore] pam_unix.so\nauth requisite pam_deny.so", 33, "'auth required pam_permit.so'"),
])
def test_the_remedy_is_given(policies, line, column, help):
    policies.write(line)
    (finding,) = policies.check()
    assert finding["column"] == column and help in finding["help"]


@pytest.mark.parametrize("control", ["include", "substack"])
def test_an_emptied_include_that_opens_the_stack(policies, control):
    policies.write(f"{control} base ; optional permit", base="# nothing")
    assert policies.findings() == ["error[empty-include] svc:1"]
    policies.write(base="session required limits")
    assert policies.findings() == ["warning[empty-include] svc:1"]
    policies.write(f"required unix ; {control} base ; optional permit", base="")
    assert policies.findings() == []


def test_a_second_factor_behind_an_include_that_stops(policies):
    policies.write(f"include base ; required {OTP}", base="sufficient unix ; required deny")
    (finding,) = policies.check()
    assert finding["name"] == "idle-check" and "'auth substack base' at pam.d/svc:1" in finding["help"]
    policies.write(f"substack base ; required {OTP}")
    assert policies.findings() == []


@pytest.mark.parametrize("control, distance, expected", [
    ("include", 1, ["warning[jump-into-include] svc:1"]), ("include", 2, []), ("substack", 1, [])])
def test_a_jump_and_an_include(policies, control, distance, expected):
    policies.write(f"[success={distance} default=ignore] localuser ; {control} extra ; required unix",
                   extra="required shells ; required securetty")
    assert policies.findings() == expected


def test_a_jump_may_not_leave_its_substack(policies):
    policies.write("substack base ; required permit ; required permit",
                   base="[success=2 default=ignore] unix ; requisite deny")
    assert policies.findings() == ["error[jump-past-end] base:1"]


def test_a_part_that_is_whole_only_where_it_is_included_is_no_error(policies):
    policies.write("include base ; required permit", base="[success=1 default=ignore] unix ; requisite deny")
    assert policies.findings() == ["warning[never-succeeds] base:1"]
    assert policies.findings("svc") == []
    assert policies.findings("base") == ["error[never-succeeds] base:1"]


def test_an_include_that_never_runs_is_reported_at_its_own_line(policies):
    policies.write("session sufficient permit ; session include base", base="session required limits")
    assert policies.findings() == ["warning[unreachable-rule] svc:2"]


def test_a_cycle_is_one_finding(policies):
    policies.write(a="@include b", b="@include c", c="@include a")
    assert policies.findings() == ["error[include-cycle] c:1"]


@pytest.mark.parametrize("depth, expected", [
    (15, []), (16, ["warning[reads-differently] n15:1"]), (17, ["error[include-too-deep] n16:1"])])
def test_the_depth_of_includes(policies, depth, expected):
    policies.write(**{f"n{level}": f"substack n{level + 1}" for level in range(depth)})
    policies.write(**{f"n{depth}": "required unix"})
    assert policies.findings("n0") == expected


def test_includes_that_multiply_without_end(policies):
    policies.write(**{f"n{level}": " ; ".join([f"include n{level + 1}"] * 60) for level in range(3)}, n3="")
    assert [finding["name"] for finding in policies.check("n0")] == ["too-many-rules"]


def test_a_shared_mistake_is_reported_once(policies):
    policies.write(common="sufficient unix nulok ; optional permit", a="@include common", b="required shells ; "
                   "include common ; optional cap", c="substack common")
    found = policies.check()
    assert [(finding["name"], finding["services"]) for finding in found] == [
        ("unknown-option", ["a", "b", "c", "common"]), ("auth-bypass", ["a", "b", "c", "common"])]


def test_other_is_checked_where_it_stands_in(policies):
    policies.write("account required unix", other="sufficient unix ; optional permit")
    assert policies.findings("svc") == ["error[auth-bypass] other:2"]
    assert policies.findings("svx") == ["warning[no-policy] pam.d", "error[auth-bypass] other:2"]


def test_at_include_is_reported_only_on_request(policies):
    policies.write("@include base", base=DEBIAN)
    assert policies.findings() == []
    assert policies.findings("--portable") == ["warning[not-portable] svc:1"]


def test_upstream_counts_a_jumping_rule_in_setcred(policies):
    policies.write("[success=1 default=ignore] unix ; requisite deny ; required succeed_if uid > 0")
    assert policies.findings() == ["warning[setcred-fails] svc:3"]
    assert policies.findings("--upstream-replay") == []


def test_backups_are_skipped_and_a_name_in_capitals_is_reported(policies):
    policies.write(DEBIAN, **{"svc.pam-old": b"junk", "svc~": b"junk", "SSHD": DEBIAN})
    assert policies.findings() == ["warning[unused-file] SSHD"]
    policies.write("include SSHD")
    assert policies.findings() == []
