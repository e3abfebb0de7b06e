from pathlib import Path

import pytest

from support.admission import ALICE, clock
from support.constants import Status

CONF = "/etc/security/time.conf"
NEVER = "!Al0000-2400"
TIME_RECORD = 2101


def run(gate, rules, arguments="", **transaction):
    gate.write(CONF, rules)
    return gate.run(f"pam_time.so {arguments}", "acct_mgmt", before=(clock("Mo", "1200"),), **transaction)


def admitted(gate, rules, requests):
    gate.write(CONF, rules)
    statuses = gate.each("pam_time.so", requests, "acct_mgmt")
    assert set(statuses) <= {Status.SUCCESS, Status.PERM_DENIED}
    return [status == Status.SUCCESS for status in statuses]


@pytest.mark.parametrize("times, inside, outside", [
    ("Wk0900-1730", "Mo0900 Fr1729", "Mo0859 We1730 Sa1200 Su1200"),
    ("wd900-2400", "Sa0900 Su2359", "Mo0000 Fr1200"),
    ("AlFr0000-2400", "Th2359 Sa0000", "Fr1200"),
    ("MoWkTh0000-2400 | MoMo0000-2400", "Tu1200 We1200 Fr1200", "Mo1200 Th1200"),
    ("Sa2200-0600", "Sa2200 Su0000 Su0600", "Sa0500 Sa2159 Su0601 Su2300"),
    ("Su1000-1000", "Su1000 Mo1000", "Su0959 Mo1001"),
    ("! Al1200-1300 & Wk0900-1700", "Mo1159 Mo1300", "Mo1230 Sa1000"),
    ("Mo0000-2400 | Tu0000-2400 & Al0900-1000", "Mo0930 Tu0930", "Mo1200"),
])
def test_the_times_field(gate, times, inside, outside):
    moments = [*inside.split(), *outside.split()]
    requests = [{"at": clock(moment[:2], moment[2:])} for moment in moments]
    assert admitted(gate, f"*;*;*;{times}\n", requests) == [moment in inside for moment in moments]


@pytest.mark.parametrize("subject, concerned", [
    ("svc;*;*", ["alice", "bob", "ghost"]), ("s&v|login;*;*", []), ("*;tty* & !ttyp*;*", ["alice"]),
    ("*;pts/*;*", ["bob"]), ("*;!*;*", []), ("*;*;a*e|*ob", ["alice", "bob"]), ("*;*;!!ghost|ALICE", ["ghost"]),
    (" * ; * ; !alice & !bob ", ["ghost"]), ("*;*;@admins", ["alice"]), ("*;*;ali\\\nce", ["alice"]),
    ("# comment \\\n*;\\\n *;bob", ["bob"]),
])
def test_whom_a_rule_concerns(gate, subject, concerned):
    requests = [{"user": "alice", "tty": "/dev/tty1"}, {"user": "bob", "tty": "/dev/pts/1"}, {"user": "ghost"}]
    verdicts = admitted(gate, f"*;*;*;Al0000-2400\n\n{subject};{NEVER} # why\n", requests)
    assert [request["user"] for request, is_in in zip(requests, verdicts) if not is_in] == concerned


def test_it_serves_account_alone(gate):
    gate.write(CONF, f"*;*;*;{NEVER}\n")
    missing = Status.MODULE_UNKNOWN
    assert gate.results("pam_time.so") == [missing, missing, Status.PERM_DENIED, missing, missing, missing]


@pytest.mark.parametrize("user", ["", None])
def test_it_needs_a_name(gate, user):
    assert run(gate, "", user=user).status == Status.USER_UNKNOWN


def test_conffile_replaces_the_usual_file_and_debug_names_it(gate):
    gate.write("/etc/hours", "*;*;*;Mo1200-1201\n")
    report = run(gate, f"*;*;*;{NEVER}\n", "conffile=/etc/hours debug")
    assert report.status == Status.SUCCESS and "conffile=/etc/hours" in report.log_text


def test_the_usual_file_may_be_absent(gate):
    gate.sandbox.remove(CONF)
    assert gate.run("pam_time.so", "acct_mgmt").status == Status.SUCCESS


@pytest.mark.parametrize("arguments", ["", "noaudit"])
def test_a_refusal_is_audited(gate, arguments):
    records = run(gate, f"*;*;*;{NEVER}\n", arguments).audit
    assert any(kind == TIME_RECORD and "op=PAM:pam_time" in text for kind, text in records) == (not arguments)


@pytest.mark.only_ours
def test_a_refusal_is_logged_with_its_line(gate):
    assert f"user alice rejected at this time ({CONF}:2)" in run(gate, f"\n*;*;*;{NEVER}\n").log_text


@pytest.mark.parametrize("zone, times", [("Asia/Kathmandu", "Mo1745-1746"), ("Pacific/Auckland", "Tu0100-0101")])
def test_times_are_the_machines(gate, zone, times):
    source = Path("/usr/share/zoneinfo", zone)
    if not source.exists():
        pytest.skip("tzdata is not installed")
    gate.write("/etc/localtime", source.read_bytes())
    assert run(gate, f"*;*;*;{times}\n").status == Status.SUCCESS


@pytest.mark.differs("time-zone-variable")
def test_the_caller_cannot_move_the_clock(gate):
    assert run(gate, "*;*;*;Mo0300-0400\n", process_env={"TZ": "XXX+9"}).status == Status.PERM_DENIED


LOGINS = {"alice": {"user": "alice", "tty": "tty1"}, "bob": {"user": "bob", "tty": "pts/1", "rhost": "five"},
          "root": {"user": "root", "tty": "pts/2", "rhost": "five"}, "console": {"user": "root", "tty": "tty1"}}


def refused(gate, rules, day="Mo", time="2000"):
    verdicts = admitted(gate, rules, [login | {"at": clock(day, time)} for login in LOGINS.values()])
    return " ".join(name for name, is_in in zip(LOGINS, verdicts, strict=True) if not is_in)


@pytest.mark.differs("time-unreadable")
def test_rules_that_cannot_be_read_refuse_all_but_root_at_a_terminal(gate):
    gate.write(CONF, "", mode=0o600)
    assert CONF in gate.run("pam_time.so", "acct_mgmt", caller=ALICE).log_text
    assert gate.each("pam_time.so", LOGINS.values(), "acct_mgmt", caller=ALICE) == [Status.PERM_DENIED] * 3 + [0]


@pytest.mark.differs("time-unreadable")
def test_a_file_past_the_limit_refuses_and_says_what_to_do(gate):
    gate.write(CONF, "")
    gate.sandbox.run(["truncate", "-s", "65M", CONF])
    report = gate.run("pam_time.so", "acct_mgmt")
    assert report.status == Status.PERM_DENIED and "64 MiB; shorten it" in report.log_text


@pytest.mark.parametrize("path", ["/etc/absent", "/etc"])
def test_a_conffile_that_is_no_file_has_no_rules(gate, path):
    report = run(gate, "", f"conffile={path}")
    assert report.status == Status.SUCCESS and path in report.log_text


def test_a_damaged_time_zone_is_utc(gate):
    gate.write("/etc/localtime", "Europe/Paris\n")
    report = run(gate, "*;*;*;Mo1200-1201\n")
    assert report.status == Status.SUCCESS
    assert "/etc/localtime" in report.log_text or not gate.pam.implementation.is_ours


@pytest.mark.only_ours
@pytest.mark.parametrize("rule, place", [
    ("*;*;alice", "1:1"), (f"*;*;*;{NEVER};", "1:1"), ("*;*;*;Tu", "1:7"), ("*;*;*;Tu09:00-17:00", "1:7"),
    ("*;*;*;Al1300-9999", "1:7"), ("*;*;*;!TuXx0900-1000", "1:10"), (f"*;*;\\\n  alice bob;{NEVER}", "2:3"),
    (f"*;*;alice,bob;{NEVER}", "1:5"), (f"*;*;%staff;{NEVER}", "1:5"), (f"*;*;bob|@admins;{NEVER}", "1:9"),
    (f"*;*;a*c*;{NEVER}", "1:5"), (f"*;;*;{NEVER}", "1:3"), ("*;*;*;Tu0900\u20131700", "1:1"),
    (f"*;*;al\0ice;{NEVER}", "1:7"),
])
def test_a_malformed_rule_is_located(gate, rule, place):
    report = run(gate, f"{rule}\n")
    assert report.status == Status.PERM_DENIED and f"{CONF}:{place}: " in report.log_text


@pytest.mark.differs("time-malformed")
@pytest.mark.parametrize("rule, expected", [
    *[(rule, "bob") for rule in [
        "* ; * ; %domain users ; Wk0800-1800", "*;bob;Wk0800-1800", "*;*;*;bob;Wk0800-1800", "*;*;bob;Wk0800-1800;",
        "*;*;bob Wk0800-1800", "* * bob Wk0800-1800", "* *;bob;Wk0800-1800", "*;*;ben, bob;Wk0800-1800",
        "*;*;!root !alice;Wk0800-1800", "*;*;bob;Wk08:00-18:00", "*;*;bob;Mo-Fr0800-1800", "*;*;bob;Wk8-18",
        "svc | login ; * bob ; Wk0800-1800", "*;*;bob;Wk08001800"]],
    ("*;*;Wk0800-1800", "alice bob root"), ("*;tty*;Wk0800-1800", "alice"), ("*;!root;Wk0800-1800", "alice bob"),
])
def test_a_malformed_rule_refuses_only_those_it_may_be_about_and_only_outside_its_hours(gate, rule, expected):
    assert (refused(gate, f"{rule}\n"), refused(gate, f"{rule}\n", time="1200")) == (expected, "")


@pytest.mark.differs("time-malformed")
@pytest.mark.parametrize("rule", ["*;*;*", "*;*;*;", "*;*;*;Xx0000-2400", "*;*;*;Wk0800"])
def test_times_that_cannot_be_made_out_refuse_all_but_root_at_a_terminal(gate, rule):
    assert refused(gate, f"{rule}\n") == "alice bob root"


@pytest.mark.parametrize("rule", ["*;*;bob;Mon0000-2400", "*;*;bob;Al 0000-2400", "*;*;bob;!Tu", f"*;*;%bob;{NEVER}"])
def test_a_malformed_rule_admits_nobody_new(gate, rule):
    assert refused(gate, f"{rule}\n") == "bob"


@pytest.mark.parametrize("text", [
    "EOF", "services;ttys;users;times", "Wk0800-1800", ";;;", "*;*;;Wk0800-1800", "games;*;a b;Tu", "\0\0\0\0",
])
def test_text_that_is_about_nobody_here_is_passed_over(gate, text):
    assert refused(gate, f"{text}\n") == ""


@pytest.mark.parametrize("times, on_thursday, on_saturday", [
    ("Wk0000-2400|Sb0900-1200", "", "bob"), ("Al0000-2400|Hol0000-2400", "", ""),
    ("Hol0000-2400|Th0000-2400", "", "bob"), ("Hol0000-2400&Al0000-2400|Sa0000-2400", "bob", ""),
    ("Al0000-2400&Hol0000-2400", "bob", "bob"),
])
def test_a_word_that_cannot_be_made_out_counts_only_where_it_would_decide(gate, times, on_thursday, on_saturday):
    assert [refused(gate, f"*;*;bob;{times}\n", day) for day in ("Th", "Sa")] == [on_thursday, on_saturday]


@pytest.mark.differs("time-malformed")
@pytest.mark.parametrize("users", ["!root,bob", "!root bob", "!bob, root"])
def test_one_negation_covers_a_list_with_no_operators(gate, users):
    assert refused(gate, f"*;*;{users};{NEVER}\n") == "alice"


@pytest.mark.parametrize("line, expected", [
    *[(line, "") for line in [f"// *;*;*;{NEVER}", f"//svc;*;*;{NEVER}", f"/* *;*;*;{NEVER} */", f"REM *;*;*;{NEVER}",
                              f"rem svc ; * ; bob ; {NEVER}", f"; *;*;%bob x;{NEVER}", "; * * bob Wk0800-1800"]],
    (f"; *;*;bob;{NEVER}", "bob"),
])
def test_a_line_behind_another_comment_mark_is_logged_and_read_as_on_linux_pam(gate, line, expected):
    assert refused(gate, f"{line}\n") == expected
    assert "only # starts a comment" in run(gate, f"{line}\n").log_text or not gate.pam.implementation.is_ours


WORD_FOR_WORD = [f"*;*;root|%students;{NEVER}\n", f"*;*;root|pc$;{NEVER}\n", "*;*;*;Xx0000-2400\n", f"*;*;root;{NEVER}"]


@pytest.mark.parametrize("rules, status", [
    *[(rules, Status.PERM_DENIED) for rules in WORD_FOR_WORD],
    *[(rules, Status.SUCCESS) for rules in [f"*;root;{NEVER}\n", f"*;*;root,bob;{NEVER}\n", f"*;*;!a@b;{NEVER}\n"]],
    ("*;*;" + "bob|" * 300 + f"root;{NEVER}\n", Status.SUCCESS),
], ids=lambda value: str(value)[:30])
def test_a_user_who_would_be_root_is_held_to_the_words_of_a_faulty_rule(gate, rules, status):
    assert run(gate, rules, user="root", caller=ALICE).status == status


@pytest.mark.differs("time-malformed")
@pytest.mark.parametrize("rules", WORD_FOR_WORD)
def test_a_caller_who_is_root_is_not(gate, rules):
    assert run(gate, rules, user="root").status == Status.SUCCESS


def test_nul_bytes_at_the_end_change_nothing(gate):
    assert refused(gate, f"*;*;bob;{NEVER}\n" + "\0" * 512) == "bob"


def test_a_table_of_100_000_lines_is_read(gate):
    rules = "".join(f"*;*;user{number};Wk0800-1800\n" for number in range(100_000)) + f"*;*;bob;{NEVER}\n"
    assert admitted(gate, rules, [{"user": "alice"}, {"user": "bob"}]) == [True, False]


@pytest.mark.differs("access-unknown-name")
@pytest.mark.parametrize("users, message", [("@admnis", "the netgroup 'admnis'"), ("%staf", "no group 'staf'")])
def test_a_misspelt_group_is_logged(gate, users, message):
    report = run(gate, f"*;*;{users};{NEVER}\n")
    assert report.status == Status.SUCCESS and message in report.log_text


@pytest.mark.only_ours
@pytest.mark.parametrize("arguments", ["debug", "audit"])
def test_an_unknown_users_name_is_logged_only_on_request(gate, arguments):
    assert ("hunter2" in run(gate, f"*;*;*;{NEVER}\n", arguments, user="hunter2").log_text) == (arguments == "audit")


@pytest.mark.differs("time-text")
@pytest.mark.parametrize("rules, result", [
    ("*;*;*;Al0000-2400", Status.SUCCESS),
    ("*;*;\\\r\n*;Tu0000-2400\r\n", Status.PERM_DENIED),
    ("*;*;" + "bob|" * 300 + f"alice;{NEVER}\n", Status.PERM_DENIED),
], ids=["no line end", "CRLF", "long"])
def test_the_way_a_file_was_saved_changes_no_rule(gate, rules, result):
    assert run(gate, rules).status == result


@pytest.mark.differs("time-names")
@pytest.mark.parametrize("user", ["carol@corp", "zo\u00eb", "pc$"])
def test_names_from_a_directory_are_read_whole(gate, user):
    assert run(gate, f"*;*;{user};{NEVER}\n", user=user).status == Status.PERM_DENIED
