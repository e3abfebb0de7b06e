import sys

import pytest

from support.admission import ALICE, FILES, for_every_type
from support.constants import Item, Status
from support.implementations import ROOT, built

CONF = "/etc/security/access.conf"
LOCATION_RECORD = 2104


def run(gate, rules, arguments="", user="alice", caller=None, **items):
    gate.write(CONF, rules)
    return gate.run(f"pam_access.so {arguments}", user=user, caller=caller, items=items)


def admitted(gate, rules, field, values, arguments=""):
    """Those values of the user or of an item that get in."""
    gate.write(CONF, rules)
    statuses = gate.each(f"pam_access.so {arguments}", [{field: value} for value in values])
    assert set(statuses) <= {Status.SUCCESS, Status.PERM_DENIED}
    return [value for value, status in zip(values, statuses, strict=True) if status == Status.SUCCESS]


@pytest.mark.parametrize("users, expected", [
    ("all", ["alice", "bob", "root"]), ("ALICE,root", ["alice", "root"]), ("staff", ["alice"]), ("STAFF 1001", []),
    ("(staff)\t(bob)", ["alice", "bob"]), ("(ops@corp)", ["bob"]), ("@there", ["alice"]), ("@@there", []),
    ("@@here", ["alice"]), ("bob@localhost alice@five", ["bob"]), ("(staff)@127.0.0.0/24", ["alice"]),
    ("ALL except (staff)", ["bob", "root"]), ("ALL EXCEPT alice bob EXCEPT bob", ["bob", "root"]),
])
def test_the_users_field(gate, users, expected):
    assert admitted(gate, f"+ : {users} : ALL\n-:ALL:ALL\n", "user", ["alice", "bob", "root"]) == expected


@pytest.mark.parametrize("origins, inside, outside", [
    ("tty1 pts/2", ["tty1", "/dev/TTY1", "/dev/pts/2"], ["tty10", "pts/1", "", None]),
    (":0", [":0"], ["0", ":1"]),
    ("svc", [None], ["tty1", ""]),
    ("LOCAL", ["tty1", "", None], []),
    ("127.0.0.0/8 .example.test five", [], ["127.0.0.5", "five.example.test"]),
])
def test_local_origins(gate, origins, inside, outside):
    assert admitted(gate, f"+:ALL:{origins}\n-:ALL:ALL\n", "tty", inside + outside) == inside


@pytest.mark.parametrize("origins, inside, outside", [
    ("LOCAL", [""], ["localhost", "127.0.0.1"]),
    ("five", ["FIVE"], ["five.example.test", "127.0.0.5"]),
    (".example.test", ["a.b.Example.test"], ["example.test", "badexample.test", "five", "127.0.0.5"]),
    ("@hosts", ["five"], ["six"]),
    ("127.0.0.5", ["127.0.0.5", "five"], ["127.0.0.50", "localhost", "::1"]),
    ("127.0.1.", ["127.0.1.9"], ["127.0.10.9", "127.0.1.example.test"]),
    ("127.0.0.7/30", ["127.0.0.4", "five"], ["127.0.0.8", "127.0.0.3"]),
    ("127.0.0.0/255.255.254.0", ["127.0.1.255"], ["127.0.2.0"]),
    ("::1 2001:db8::6", ["0:0::1", "six"], ["::2"]),
    ("2001:db8::/33 fe80::/ffff::", ["2001:db8:7fff::1", "fe80::1%lo"], ["2001:db8:8000::1", "32.1.13.184"]),
    ("ALL EXCEPT 127.0.0. EXCEPT 127.0.0.5", ["127.0.1.1", "five"], ["127.0.0.1"]),
])
def test_remote_origins(gate, origins, inside, outside):
    assert admitted(gate, f"+:ALL:{origins}\n-:ALL:ALL\n", "rhost", inside + outside) == inside


def test_the_terminal_on_standard_input_stands_in_for_the_item(gate):
    gate.write(CONF, "-:ALL:ALL EXCEPT svc\n")
    gate.pam.write_policy("svc", "auth required pam_access.so")
    gate.write("/etc/script", f"start svc alice\nauthenticate\nget_item {int(Item.TTY)}\n")
    gate.write("/etc/report", "")
    terminal = gate.sandbox.spawn([built("tests/pam_driver"), "/etc/script", "/etc/report"],
                                  env=gate.pam.implementation.environment())
    assert terminal.wait() == 0
    report = gate.sandbox.read("/etc/report")
    assert "from `pts/" in report and '"/dev/pts/' in report


def test_it_serves_every_type(gate):
    gate.write(CONF, "-:ALL:ALL\n")
    assert gate.results("pam_access.so") == for_every_type(Status.PERM_DENIED, setcred=Status.IGNORE)


@pytest.mark.parametrize("user", ["ghost", None])
def test_the_user_must_be_known(gate, user):
    assert run(gate, "+:ALL:ALL\n", user=user).status == Status.USER_UNKNOWN


def test_comments_and_no_match_admit(gate):
    assert run(gate, "#-:ALL:ALL\n\n \t\n  # indented\n-:bob:ALL\n-:ALL:tty9 # see 1.2, except\n").status == 0


def test_drop_in_files_follow_in_order(gate):
    for name, rule in {"20.conf": "-:ALL:ALL", "10.conf": "+:bob root:ALL", "00.bak": "+:ALL:ALL"}.items():
        gate.write(f"/etc/security/access.d/{name}", rule + "\n")
    assert admitted(gate, "-:root:ALL\n", "user", ["alice", "bob", "root"]) == ["bob"]
    gate.sandbox.remove(CONF)
    assert gate.each("pam_access.so", [{"user": "alice"}, {"user": "root"}]) == [Status.PERM_DENIED, Status.SUCCESS]


def test_accessfile_replaces_all_other_files(gate):
    gate.write("/etc/security/access.d/all.conf", "-:ALL:ALL\n")
    assert run(gate, "-:ALL:ALL\n", "accessfile=/etc/own").status == Status.ABORT
    gate.write("/etc/own", "-:bob:ALL\n")
    assert admitted(gate, "-:ALL:ALL\n", "user", ["alice", "bob"], "accessfile=/etc/own") == ["alice"]


@pytest.mark.parametrize("arguments, rules, expected", [
    ("nodefgroup", "-:staff (bob):ALL\n", ["alice"]),
    ("fieldsep=|;", "-|bob;ALL\n", ["alice"]),
    ("[fieldsep= ]", "-   bob   ALL\n", ["alice"]),
    ("listsep=,", "-:(domain users), alice:ALL \n", ["alice"]),
])
def test_options_change_the_reading(gate, arguments, rules, expected):
    assert admitted(gate, rules, "user", ["alice", "bob"], arguments) == expected


@pytest.mark.parametrize("arguments, rules, is_audited", [
    ("", "-:ALL:tty1\n", True), ("noaudit", "-:ALL:tty1\n", False), ("", "-:alice:ALL\n", False),
    ("", "+:alice:tty2\n-:ALL:ALL\n", True),
])
def test_a_refusal_for_the_origin_is_audited(gate, arguments, rules, is_audited):
    report = run(gate, rules, arguments, tty="/dev/tty1")
    assert "access denied for user `alice' from `tty1'" in report.log_text
    assert any(kind == LOCATION_RECORD and "op=PAM:pam_access" in text for kind, text in report.audit) == is_audited


@pytest.mark.only_ours
def test_a_refusal_is_logged_with_its_line(gate):
    assert f"from `tty1' ({CONF}:2)" in run(gate, "+:bob:ALL\n-:ALL:ALL\n", tty="tty1").log_text


@pytest.mark.differs("access-newer-options")
def test_quiet_log_hides_a_refusal_and_nodns_is_accepted(gate):
    report = run(gate, "-:ALL:127.0.0.5\n", "quiet_log nodns", rhost="five")
    assert (report.status, report.logs) == (Status.PERM_DENIED, [])


def test_debug_names_the_file(gate):
    assert CONF in run(gate, "+:ALL:ALL\n", "debug").log_text


def test_an_unreadable_file_refuses(gate):
    gate.write(CONF, "+:ALL:ALL\n", mode=0o600)
    assert gate.run("pam_access.so", caller=ALICE).status == Status.PERM_DENIED


@pytest.mark.only_ours
@pytest.mark.parametrize("rule, column", [
    ("-:alice", 1), (" -:alice:ALL", 1), ("-alice:ALL:ALL", 1),
    ("-:alice (domain users):ALL", 9), ("-:EXCEPT bob:ALL", 3), ("-:ALL:ALL EXCEPT", 7), ("-:alice@:ALL", 3),
    ("-:ALL:x 127.0.0.0/33", 9), ("-:ALL:127.0.0.256", 7), ("-:ALL:127.0.0/8", 7), ("-:ALL:127.0.0.0/010", 7),
    ("-:alice\u00a0bob:ALL", 1), ("\u2013:ALL:ALL", 1), ('-:"alice":ALL', 3), ("-:al\0ice:ALL", 5),
])
def test_a_malformed_refusal_is_located(gate, rule, column):
    report = run(gate, f"# first\n{rule}\n+:ALL:ALL\n", rhost="127.0.0.1")
    assert report.status == Status.PERM_DENIED and f"{CONF}:2:{column}: " in report.log_text


LOGINS = {"alice": {"user": "alice", "rhost": "127.0.0.5"}, "bob": {"user": "bob", "rhost": "192.0.2.1"},
          "carol": {"user": "carol@corp", "tty": "tty1"}, "root": {"user": "root", "rhost": "127.0.0.5"},
          "console": {"user": "root", "tty": "tty1"}}


def refused(gate, rules, arguments="", **transaction):
    gate.write(CONF, rules)
    statuses = gate.each(f"pam_access.so {arguments}", LOGINS.values(), **transaction)
    assert set(statuses) <= {Status.SUCCESS, Status.PERM_DENIED}
    return " ".join(name for name, status in zip(LOGINS, statuses, strict=True) if status != Status.SUCCESS)


@pytest.mark.differs("access-malformed")
@pytest.mark.parametrize("rule, expected", [
    *[(rule, "bob") for rule in [
        "-:bob", "-:bob:", "-bob:ALL", "-:bob ALL", "- bob ALL", "-;bob;ALL", '"-":bob:ALL', "\u2013:bob:ALL",
        '"-:bob:ALL"', "-:'bob':ALL", '-:"bob ben":ALL', '-:"domain users":ALL', "- : (domain users) : ALL",
        "-:(bob:ALL", "-:(bob,video):ALL", "-:ALL:192.0.2.0/33", "-:ALL:192.0.2.0/24;", "-:192.0.2.0/24"]],
    ("-:ALL", "alice bob carol root"), ("- ALL EXCEPT root ALL", "alice bob carol"), ("-:ALL LOCAL", "carol"),
    ("-:ALL:127.0.0/8", "alice root"), ("-:ALL\u00a0EXCEPT\u00a0root:ALL", "alice bob carol"), ("-:root", "root"),
    ("-:ALL EXCEPT LOCAL", "alice bob root"),
    ("-:ALL EXCEPT (domain users):ALL", "alice bob carol root"), (" +:alice:ALL\n -:ALL:ALL", "bob carol root"),
])
def test_a_malformed_refusal_refuses_only_those_it_may_be_about(gate, rule, expected):
    assert refused(gate, f"{rule}\n") == expected


@pytest.mark.parametrize("text", [
    "EOF", "-----", "- all is well", "Deny all other users", "-::ALL", "-: :ALL", "-::ALL EXCEPT LOCAL", "-:@:ALL",
    "permission : users : origins", "+:ALL", "-:noshell:127.0.0.0/33", "\0\0\0\0",
])
def test_text_that_is_about_nobody_here_is_passed_over(gate, text):
    assert refused(gate, f"{text}\n") == ""
    assert refused(gate, f"{text}\n-:bob:ALL\n") == "bob"


@pytest.mark.parametrize("line", [
    "; -:ALL:ALL", ";-:ALL:ALL", "// -:ALL:ALL", "/* -:ALL:ALL */", "REM -:ALL:ALL", '" -:ALL:ALL', ": -:ALL:ALL",
    "root ALL=(ALL:ALL) ALL", "%sudo ALL=(ALL:ALL) NOPASSWD: ALL", "root:ALL", ":bob:ALL", "deny:bob:ALL",
])
def test_a_line_with_no_sign_is_logged_and_passed_over(gate, line):
    assert refused(gate, f"{line}\n") == ""
    assert f"{CONF}:1" in gate.run("pam_access.so").log_text or not gate.pam.implementation.is_ours


WORD_FOR_WORD = ["-:root:ALL EXCEPT 10.0.0.0/33\n", "-:ALL EXCEPT (domain admins):ALL\n", '-:root "bob":LOCAL\n']


@pytest.mark.parametrize("rules, status", [
    *[(rules, Status.PERM_DENIED) for rules in WORD_FOR_WORD],
    *[(rules, Status.SUCCESS) for rules in ["-:root\n", '-:"root":ALL\n', " -:ALL:ALL\n", "-:ALL:ALL"]],
    ("\ufeff-:ALL:ALL\n", Status.SUCCESS),
])
def test_a_user_who_would_be_root_is_held_to_the_words_of_a_faulty_refusal(gate, rules, status):
    assert run(gate, rules, user="root", caller=ALICE, tty="pts/1").status == status


@pytest.mark.differs("access-malformed")
@pytest.mark.parametrize("rules", WORD_FOR_WORD)
def test_a_caller_who_is_root_is_not(gate, rules):
    assert run(gate, rules, user="root", tty="tty1").status == Status.SUCCESS


@pytest.mark.parametrize("grants", [
    "+ : (domain users) : ALL\n+:alice:ALL", "+:alice (domain users):ALL", "+:bob\n +:bob:ALL\n+:alice:ALL",
    "+:ALL:192.0.2.0/33\n+:alice:ALL", "+:alice:192.0.2.0/33 127.0.0.5", "++:alice:ALL", "+:b\0ob:ALL\n+:alice:ALL",
])
def test_a_malformed_grant_admits_nobody_new(gate, grants):
    assert refused(gate, f"{grants}\n-:ALL:ALL\n") == "bob carol root console"


@pytest.mark.differs("access-malformed")
@pytest.mark.parametrize("grant", ["+alice:ALL:ALL", '+:ALL EXCEPT "bob":ALL'])
def test_a_malformed_grant_does_not_admit_by_its_fault(gate, grant):
    assert "bob" in refused(gate, f"{grant}\n-:ALL:ALL\n")


def test_an_empty_field_separator_spares_bystanders(gate):
    assert refused(gate, "+:ALL:ALL\n-:ALL:ALL\n", "fieldsep=") == ""


def test_nul_bytes_at_the_end_change_nothing(gate):
    assert refused(gate, "+:alice root:ALL\n-:ALL:ALL\n" + "\0" * 512) == "bob carol"


def test_a_directory_among_the_files_has_no_rules(gate):
    gate.sandbox.mkdir("/etc/security/access.d/old.conf")
    try:
        assert refused(gate, "-:bob:ALL\n") == "bob"
    finally:
        gate.sandbox.run(["rmdir", "/etc/security/access.d/old.conf"])


@pytest.mark.differs("access-text")
@pytest.mark.parametrize("rules", ["+:alice:ALL\n-:ALL:ALL", "+:alice:ALL\n-:ALL:ALL\n".encode("utf-16"),
                                   "+:alice:ALL\r-:ALL:ALL\r# The end\r"], ids=["no line end", "UTF-16", "CR"])
def test_the_way_a_file_was_saved_does_not_lock_root_out(gate, rules):
    assert refused(gate, rules) == "bob carol root"


@pytest.mark.differs("access-unreadable")
def test_a_file_past_the_limit_refuses_all_but_root_at_a_terminal(gate):
    gate.write(CONF, "")
    gate.sandbox.run(["truncate", "-s", "65M", CONF])
    assert "64 MiB" in gate.run("pam_access.so").log_text
    assert gate.each("pam_access.so", LOGINS.values()) == [Status.PERM_DENIED] * 4 + [Status.SUCCESS]


@pytest.mark.differs("access-unknown-name")
@pytest.mark.parametrize("rule, message", [
    ("-:(staf):ALL", "there is no group 'staf'"), ("+:ALL EXCEPT (staf):ALL", "there is no group 'staf'"),
    ("-:staf:ALL", "there is no user or group 'staf'"), ("-:@admnis:ALL", "the netgroup 'admnis' does not exist"),
])
def test_a_misspelt_group_that_lets_someone_in_is_logged(gate, rule, message):
    report = run(gate, f"{rule}\n")
    assert report.status == Status.SUCCESS and f"{CONF}:1: {message}" in report.log_text


def test_names_that_exist_or_only_admit_are_not_logged(gate):
    assert run(gate, "-:NOSHELL (video) @hosts:ALL\n+:(absent) ghost:ALL\n").logs == []


def test_an_unknown_users_name_is_not_logged(gate):
    assert "hunter2" not in run(gate, "-:ALL:ALL\n", "debug", user="hunter2").log_text


@pytest.mark.differs("access-text")
@pytest.mark.parametrize("rules", [
    "-:ALL:ALL", "\ufeff-:ALL:ALL\r\n", "-:ALL:ALL\n".encode("utf-16"), "-:" + "x," * 5000 + "alice:ALL\n",
], ids=["no line end", "byte-order mark", "UTF-16", "long"])
def test_the_way_a_file_was_saved_loses_no_rule(gate, rules):
    assert run(gate, rules).status == Status.PERM_DENIED


@pytest.mark.differs("access-terminal-as-host")
@pytest.mark.parametrize("origin", ["tty1", "ttyUSB0", "crond", "LOCAL"])
def test_a_host_cannot_pass_for_a_terminal(gate, origin):
    """CVE-2024-10963."""
    assert run(gate, f"+:alice:{origin}\n-:ALL:ALL\n", rhost=origin).status == Status.PERM_DENIED


def test_a_host_named_as_a_terminal_does_not_escape_a_refusal(gate):
    assert admitted(gate, "-:ALL:tty1\n", "rhost", ["tty1", "tty2", "127.0.0.6"]) == ["tty2", "127.0.0.6"]


@pytest.mark.differs("access-terminal-as-host")
def test_a_terminal_is_no_host_of_a_netgroup(gate):
    assert run(gate, "+:ALL:@hosts\n-:ALL:ALL\n", tty="five").status == Status.PERM_DENIED


@pytest.mark.differs("access-zero-prefix")
@pytest.mark.parametrize("network, host", [("0.0.0.0/0", "127.0.0.9"), ("::/0", "::1")])
def test_a_prefix_of_zero_is_every_address(gate, network, host):
    assert run(gate, f"-:ALL:{network}\n", rhost=host).status == Status.PERM_DENIED


def test_a_single_address_is_no_network(gate):
    """CVE-2018-17953."""
    assert admitted(gate, "+:ALL:127.0.0.5\n-:ALL:ALL\n", "rhost", ["127.0.0.4", "127.9.9.9", "0.0.0.0"]) == []


@pytest.mark.differs("access-mapped-address")
@pytest.mark.parametrize("network", ["127.0.0.0/8", "127.0.0.9"])
def test_a_mapped_address_is_that_ipv4_address(gate, network):
    assert run(gate, f"-:ALL:{network}\n", rhost="::ffff:127.0.0.9").status == Status.PERM_DENIED


@pytest.mark.differs("access-lookup-order")
def test_an_ipv4_prefix_does_not_hide_a_hosts_ipv6_address(gate):
    assert run(gate, "-:ALL:127.0.0. 2001:db8::/32\n", rhost="six").status == Status.PERM_DENIED


def test_an_address_needs_no_name(gate):
    """CVE-2022-28321."""
    assert run(gate, "-:ALL:127.9.9.9\n", rhost="127.9.9.9").status == Status.PERM_DENIED


def test_a_host_with_no_address_passes_on_to_rules_that_need_none(gate):
    assert admitted(gate, "+:ALL:127.0.0.0/8\n+:ALL:laptop\n-:ALL:ALL\n", "rhost", ["laptop", "other"]) == ["laptop"]


@pytest.mark.differs("access-host-lookup-fails")
@pytest.mark.parametrize("rules", ["-:ALL:127.0.0.0/8\n", "+:ALL:ALL EXCEPT 127.0.0.\n-:ALL:ALL\n"])
def test_a_host_with_no_address_does_not_escape_a_network(gate, rules):
    report = run(gate, rules, rhost="laptop")
    assert report.status == Status.PERM_DENIED and f"{CONF}:1: 'laptop' has no address" in report.log_text


def run_with_failing_resolver(gate, rules, **items):
    """Also gives the names that the resolver was asked for."""
    gate.write("/etc/nsswitch.conf", FILES["/etc/nsswitch.conf"].replace("hosts: files", "hosts: dns"))
    gate.write(CONF, rules)
    gate.write("/etc/asked", "")
    resolver = [sys.executable, "-IS", str(ROOT / "tests/support/failing_resolver.py"), "/etc/asked"]
    return gate.run("pam_access.so", items=items, wrapper=resolver), set(gate.sandbox.read("/etc/asked").split())


@pytest.mark.differs("access-host-lookup-fails")
def test_a_failing_resolver_does_not_skip_a_refusal(gate):
    report, asked = run_with_failing_resolver(gate, "-:ALL:127.0.0.0/8\n", rhost="laptop.test")
    assert report.status == Status.PERM_DENIED and f"{CONF}:1: cannot look up 'laptop.test'" in report.log_text
    assert asked == {"laptop.test"}


def test_the_placeholder_of_sshd_on_a_pipe_is_no_host_name(gate):
    report, _ = run_with_failing_resolver(gate, "-:ALL:203.0.113.0/24 LOCAL\n", rhost="UNKNOWN")
    assert report.status == Status.SUCCESS and "cannot look up" not in report.log_text


@pytest.mark.parametrize("rules", ["+:ALL:192.0.2.0/24\n+:alice:ALL\n-:ALL:ALL\n", "-:bob:192.0.2.0/24\n"])
def test_a_failing_resolver_costs_only_the_rules_that_need_it(gate, rules):
    assert run_with_failing_resolver(gate, rules, rhost="laptop.test")[0].status == Status.SUCCESS


@pytest.mark.parametrize("rules, expected", [
    ("+:admins:ALL\n+:root:ALL\n-:ALL:ALL\n", "alice bob carol"), ("-:bob:ALL\n", "bob"),
    ("-:(video):tty9\n-:ALL EXCEPT (video) root:ALL\n", "alice bob carol"),
])
def test_a_failed_group_lookup_costs_only_the_rules_that_need_it(gate, rules, expected):
    gate.break_group_lookups()
    assert refused(gate, rules, caller=ALICE) == expected


def test_a_failed_group_lookup_does_not_lock_root_out(gate):
    gate.break_group_lookups()
    assert "console" not in refused(gate, "-:(staff):ALL\n", caller=ALICE)


@pytest.mark.only_ours
@pytest.mark.parametrize("items", [{"rhost": "127.0.0.9"}, {"tty": "tty2"}])
def test_no_terminal_and_no_word_of_a_rule_is_looked_up(gate, items):
    rules = "+:alice:tty1 cron five 127.0.1. 127.0.2.0/24\n+:bob:LOCAL\n-:ALL:ALL\n"
    report, asked = run_with_failing_resolver(gate, rules, **items)
    assert (report.status, asked) == (Status.PERM_DENIED, set())


@pytest.mark.differs("group-lookup-fails")
def test_a_failed_group_lookup_does_not_skip_a_refusal(gate):
    gate.break_group_lookups()
    report = run(gate, "-:(staff):ALL\n", caller=ALICE)
    assert report.status == Status.PERM_DENIED and f"{CONF}:1: " in report.log_text


@pytest.mark.only_ours
def test_a_hosts_name_stays_text_in_the_log(gate):
    assert "from `a\\x0a%s'" in run(gate, "-:ALL:ALL\n", rhost="a\n%s").log_text
