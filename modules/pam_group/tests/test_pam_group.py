import pytest

from support.admission import BOB, clock
from support.constants import Flag, Status
from support.driver import command

CONF = "/etc/security/group.conf"
ALWAYS = "Al0000-2400"
HELD, FLOPPY, AUDIO, VIDEO = 7, 25, 29, 44


def run(gate, rules, uid=0, **transaction):
    """The report, and the groups that the process has gained besides the one that it held."""
    gate.write(CONF, rules)
    before = (clock("Mo", "1200"), ("become", uid, uid, 0, 0, HELD))
    after = (command("grep", "^Groups", "/proc/self/status"),)
    report = gate.run("pam_group.so", "setcred", before=before, after=after,
                      **{"flags": Flag.ESTABLISH_CRED, "items": {"tty": "/dev/tty1"}} | transaction)
    groups = [int(gid) for gid in report.outputs[0].stdout.split()[1:]]
    groups.remove(HELD)
    return report, groups


@pytest.mark.parametrize("rules, gained", [
    ("svc; tty* & !ttyp* ;alice|bob;Wk0900-1800;floppy, audio video\n", [FLOPPY, AUDIO, VIDEO]),
    (f"*;*;%staff;{ALWAYS};audio\n*;*;@admins;{ALWAYS};video # why\n*;*;%bob;{ALWAYS};floppy\n", [AUDIO, VIDEO]),
    (f"login;*;*;{ALWAYS};audio\n*;pts/*;*;{ALWAYS};audio\n*;*;!alice;{ALWAYS};audio\n*;*;*;Wd0000-2400;audio\n", []),
    (f"*;*;*;{ALWAYS};absent,audio\n", [AUDIO]),
    (f"*;*;*;{ALWAYS}\n*;*;*;{ALWAYS};video\n", [VIDEO]),
])
def test_every_matching_rule_adds_its_groups(gate, rules, gained):
    report, groups = run(gate, rules)
    assert (report.status, groups) == (Status.SUCCESS, gained)


def test_a_users_group_may_have_a_blank_in_its_name(gate):
    assert run(gate, f"*;*; %domain  users ;{ALWAYS};audio\n", user="bob")[1] == [AUDIO]


@pytest.mark.parametrize("flags, gained", [
    (Flag.REINITIALIZE_CRED, [AUDIO]), (Flag.SILENT, [AUDIO]), (Flag.DELETE_CRED, []), (Flag.REFRESH_CRED, []),
])
def test_only_new_credentials_gain_groups(gate, flags, gained):
    report, groups = run(gate, f"*;*;*;{ALWAYS};audio\n", flags=flags)
    assert (report.status, groups) == (Status.SUCCESS, gained)


def test_it_serves_auth_alone_and_needs_no_file(gate):
    gate.sandbox.remove(CONF)
    assert gate.results("pam_group.so") == [Status.IGNORE, Status.SUCCESS] + [Status.MODULE_UNKNOWN] * 4


def test_a_caller_without_privilege_gains_nothing(gate):
    report, groups = run(gate, f"*;*;*;{ALWAYS};audio\n", uid=BOB)
    assert (report.status, groups) == (Status.CRED_ERR, [])


@pytest.mark.differs("group-nothing-to-add")
def test_no_privilege_is_needed_to_add_nothing(gate):
    assert run(gate, "", uid=BOB)[0].status == Status.SUCCESS


@pytest.mark.differs("group-malformed")
@pytest.mark.parametrize("rule, column", [("*;*;*;Tu;audio", 7), (f"*;*;!%staff;{ALWAYS};audio", 6)])
def test_a_malformed_rule_grants_nothing(gate, rule, column):
    report, groups = run(gate, f"{rule}\n*;*;*;{ALWAYS};video\n")
    assert groups == [VIDEO] and f"{CONF}:1:{column}: " in report.log_text


@pytest.mark.differs("time-text")
def test_a_last_line_without_a_line_end_counts(gate):
    assert run(gate, f"\ufeff*;*;*;{ALWAYS};audio")[1] == [AUDIO]


@pytest.mark.differs("time-zone-variable")
def test_the_caller_cannot_move_the_clock(gate):
    assert run(gate, "*;*;*;Mo0300-0400;audio\n", process_env={"TZ": "XXX+9"})[1] == []


@pytest.mark.parametrize("rules, gained", [
    (f"*;*;*;{ALWAYS};audio\n".encode("utf-16"), []), (f"*;*;*;{ALWAYS};audio\n" + "\0" * 512, [AUDIO]),
    (f"EOF\n*;*;*;{ALWAYS};audio\n", [AUDIO]),
    (f"*;*;bob;{ALWAYS};video\n" * 100_000 + f"*;*;alice;{ALWAYS};audio\n", [AUDIO]),
], ids=["UTF-16", "NUL bytes at the end", "stray line", "100,000 lines"])
def test_no_state_of_the_file_fails_the_login(gate, rules, gained):
    report, groups = run(gate, rules)
    assert (report.status, groups) == (Status.SUCCESS, gained)


@pytest.mark.only_ours
@pytest.mark.parametrize("broken", ["/etc/group", CONF])
def test_what_cannot_be_read_is_logged_and_passed_over(gate, broken):
    gate.write(CONF, f"*;*;%staff;{ALWAYS};audio\n*;*;*;{ALWAYS};video\n", mode=0o600 if broken == CONF else 0o644)
    gate.break_group_lookups()
    report = gate.run("pam_group.so", "setcred", flags=Flag.ESTABLISH_CRED, caller=BOB)
    assert report.status == Status.SUCCESS and CONF in report.log_text


@pytest.mark.differs("time-unreadable")
def test_a_file_past_the_limit_is_an_error(gate):
    gate.write(CONF, "")
    gate.sandbox.run(["truncate", "-s", "65M", CONF])
    report = gate.run("pam_group.so", "setcred", flags=Flag.ESTABLISH_CRED)
    assert "64 MiB; shorten it" in report.log_text and report.status == Status.CRED_ERR
