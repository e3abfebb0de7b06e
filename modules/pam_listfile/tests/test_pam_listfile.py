import pytest

from support.admission import ALICE, for_every_type
from support.constants import Status

LIST = "/etc/list"
ITEMS = {"tty": "/dev/tty1", "ruser": "bob", "rhost": "five"}


def run(gate, arguments, **transaction):
    return gate.run(f"pam_listfile.so file={LIST} {arguments}", **{"items": ITEMS} | transaction)


@pytest.mark.parametrize("item, listing, lacking", [
    ("user", "bob\nalice", "#alice\nAlice\nalice2\n"),
    ("user", "alice\r\n", "\n"),
    ("ruser", "bob\n", "alice\n"),
    ("rhost", "five\n", "127.0.0.5\n"),
    ("tty", "tty1\n", "tty10\n"),
    ("tty", "/dev/tty1\n", "dev/tty1\n"),
    ("group", "absent\n\nstaff\n", "audio\nbob\n"),
    ("group", "alice\n", ""),
    ("shell", "/bin/bash\n", "/bin/sh\n"),
])
def test_each_item_in_each_sense(gate, item, listing, lacking):
    rule = f"required pam_listfile.so file={LIST} item={item} onerr=fail"
    results = []
    with gate.pam.open([f"auth {rule} sense=allow", f"account {rule} sense=deny"], user="alice", items=ITEMS) as login:
        for text in (listing, lacking):
            gate.write(LIST, text)
            results += login.run("authenticate", "acct_mgmt")
    assert results == [Status.SUCCESS, Status.AUTH_ERR, Status.AUTH_ERR, Status.SUCCESS]


@pytest.mark.differs("listfile-blanks")
@pytest.mark.parametrize("item, line", [("user", "alice "), ("user", "\talice"), ("group", "staff "), ("tty", "tty1 ")])
def test_a_stray_blank_lets_nobody_past_a_denial(gate, item, line):
    gate.write(LIST, f"root\n{line}\n")
    assert run(gate, f"item={item} sense=deny").status == Status.AUTH_ERR


@pytest.mark.parametrize("module, path, entry", [
    (f"pam_listfile.so file={LIST} item=user sense=allow", LIST, "root"),
    ("pam_shells.so", "/etc/shells", "/bin/bash"),
    ("pam_securetty.so noconsole", "/etc/securetty", "tty1"),
])
def test_a_stray_blank_admits_nobody_and_is_logged(gate, module, path, entry):
    gate.write(path, f"\n{entry} \n")
    report = gate.run(module, user="root", items=ITEMS)
    assert report.status == Status.AUTH_ERR
    assert (f"{path}:2: the blanks around '{entry}'" in report.log_text) == gate.pam.is_ours


def test_it_serves_every_type(gate):
    gate.write(LIST, "")
    results = gate.results(f"pam_listfile.so file={LIST} item=user sense=allow")
    assert results == for_every_type(Status.AUTH_ERR, setcred=Status.SUCCESS)


@pytest.mark.parametrize("sense, result", [("allow", Status.AUTH_ERR), ("deny", Status.SUCCESS)])
def test_an_unset_item_is_never_listed(gate, sense, result):
    assert run(gate, f"item=rhost sense={sense}", items={}).status == result


@pytest.mark.parametrize("arguments, user, result", [
    ("item=group sense=deny", "ghost", Status.SUCCESS),
    ("item=shell sense=deny", "ghost", Status.SERVICE_ERR),
    ("item=shell sense=deny onerr=succeed", "ghost", Status.SUCCESS),
    ("item=user sense=deny", None, Status.SERVICE_ERR),
])
def test_unknown_users(gate, arguments, user, result):
    gate.write(LIST, "staff\n")
    assert run(gate, arguments, user=user).status == result


@pytest.mark.parametrize("arguments, result", [
    ("item=tty apply=alice", Status.AUTH_ERR), ("item=tty apply=bob", Status.IGNORE),
    ("item=rhost apply=@staff", Status.AUTH_ERR), ("item=rhost apply=@audio", Status.IGNORE),
    ("item=tty apply=@absent", Status.IGNORE), ("item=user apply=bob", Status.AUTH_ERR),
    ("item=shell apply=bob", Status.AUTH_ERR),
])
def test_apply_narrows_terminals_and_hosts(gate, arguments, result):
    gate.write(LIST, "")
    assert run(gate, f"sense=allow {arguments}").status == result


@pytest.mark.parametrize("onerr, result", [
    ("onerr=succeed", Status.SUCCESS), ("onerr=fail", Status.SERVICE_ERR), ("", Status.SERVICE_ERR),
])
def test_onerr_decides_when_the_list_cannot_be_opened(gate, onerr, result):
    assert run(gate, f"item=user sense=deny {onerr}").status == result
    gate.write(LIST, "alice\n", mode=0o600)
    assert run(gate, f"item=user sense=deny {onerr}", caller=ALICE).status == result


@pytest.mark.parametrize("quiet", ["", "quiet"])
def test_quiet_hides_a_missing_list_and_a_refusal(gate, quiet):
    assert (LIST in run(gate, f"item=user sense=deny {quiet}").log_text) == (not quiet)
    gate.write(LIST, "alice\n")
    assert ("Refused user alice for service svc" in run(gate, f"item=user sense=deny {quiet}").log_text) == (not quiet)


@pytest.mark.parametrize("make", ["install -m 666 /etc/real list", "ln -s /etc/real list", "mkdir list", "mkfifo list"])
def test_an_unprotected_or_special_file_refuses_despite_onerr(gate, make):
    gate.write("/etc/real", "alice\n")
    gate.sandbox.run(f"cd $(mktemp -d) && {make} && ln -sfn $PWD /etc/lists", check=True)
    assert run(gate, "item=user sense=allow onerr=succeed file=/etc/lists/list").status == Status.AUTH_ERR


MALFORMED = ["item=usr sense=deny", "item=user", "sense=deny", "item=user sense=no", "item=user sense=deny aply=bob",
             "item=tty sense=deny apply=", "item=tty sense=deny apply=@"]


@pytest.mark.parametrize("arguments", [*MALFORMED, "item=user sense=deny onerr=pass"])
def test_malformed_arguments_are_an_error(gate, arguments):
    gate.write(LIST, "")
    assert run(gate, arguments).status == Status.SERVICE_ERR


@pytest.mark.parametrize("arguments", [*MALFORMED, "item=user sense=deny file="])
def test_onerr_excuses_malformed_arguments(gate, arguments):
    gate.write(LIST, "carol\n")
    assert run(gate, f"onerr=succeed {arguments}").status == Status.SUCCESS


def test_a_later_onerr_does_not_excuse_an_unknown_word(gate):
    gate.write(LIST, "")
    assert run(gate, "item=user sense=deny aply=bob onerr=succeed").status == Status.SERVICE_ERR


@pytest.mark.differs("listfile-bad-arguments")
@pytest.mark.parametrize("arguments", ["item=usr sense=deny", "item=user sense=DENY", 'item="user" sens=deny'])
def test_a_misspelt_denial_still_refuses_those_listed(gate, arguments):
    gate.write(LIST, "alice\nroot\n")
    requests = [{"user": "alice"}, {"user": "bob"}, {"user": "root", "rhost": "five"}, {"user": "root", "tty": "tty1"}]
    assert gate.each(f"pam_listfile.so file={LIST} onerr=succeed {arguments}", requests) == [
        Status.AUTH_ERR, Status.SUCCESS] * 2


@pytest.mark.parametrize("line, result", [("root ", Status.SUCCESS), ("root\0x", Status.AUTH_ERR)])
def test_only_a_certain_entry_refuses_root_at_a_local_terminal(gate, line, result):
    gate.write(LIST, f"{line}\n")
    assert run(gate, "item=user sense=deny", user="root", items={"tty": "tty1"}).status == result


READERS = [(f"pam_listfile.so file={LIST} item=user sense=allow", LIST, "root"),
           ("pam_shells.so", "/etc/shells", "/bin/bash"), ("pam_securetty.so noconsole", "/etc/securetty", "tty1")]


@pytest.mark.parametrize("module, path, entry", READERS)
@pytest.mark.parametrize("before, after", [("", "\0" * 512), ("da\0maged\n", ""), ("someone-else\n" * 100_000, "")],
                         ids=["crash", "damage", "long"])
def test_an_entry_counts_whatever_surrounds_it(gate, module, path, entry, before, after):
    gate.write(path, f"{before}{entry}\n{after}")
    report = gate.run(module, user="root", items=ITEMS)
    assert report.status == Status.SUCCESS
    assert (f"{path}:1:3" in report.log_text) == (gate.pam.is_ours and "\0" in before)


@pytest.mark.differs("list-damaged-line")
@pytest.mark.parametrize("module, path, entry", READERS)
def test_a_damaged_line_grants_nothing(gate, module, path, entry):
    gate.write(path, f"{entry}\0\0x\n")
    assert gate.run(module, user="root", items=ITEMS).status == Status.AUTH_ERR


@pytest.mark.differs("list-too-long")
def test_a_list_past_the_limit_refuses_all_but_root_at_a_local_terminal(gate):
    gate.write(LIST, "")
    gate.sandbox.run(["truncate", "--size", str((64 << 20) + 1), LIST], check=True)
    report = run(gate, "item=user sense=deny")
    assert report.status == Status.AUTH_ERR and "64 MiB" in report.log_text
    assert run(gate, "item=user sense=deny", user="root", items={}).status == Status.SUCCESS


@pytest.mark.differs("list-encoding")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_encoding_does_not_hide_a_refused_user(gate, encoding):
    gate.write(LIST, "alice\n".encode(encoding))
    assert gate.each(f"pam_listfile.so file={LIST} item=user sense=deny", [{"user": "alice"}, {"user": "bob"}]) == [
        Status.AUTH_ERR, Status.SUCCESS]


def test_an_empty_shell_is_never_listed(gate):
    gate.write(LIST, "/bin/sh\n\n")
    assert run(gate, "item=shell sense=deny", user="noshell").status == Status.SUCCESS


@pytest.mark.differs("group-lookup-fails")
def test_a_failed_lookup_does_not_hide_a_refused_group(gate):
    gate.write(LIST, "\nstaff\n")
    gate.break_group_lookups()
    report = run(gate, "item=group sense=deny onerr=succeed", caller=ALICE)
    assert report.status == Status.SYSTEM_ERR and f"{LIST}:2" in report.log_text


SU = {"user": "root", "items": {"tty": "tty1"}, "caller": ALICE, "setuid": True}


@pytest.mark.parametrize("line, status", [("root\0x", Status.AUTH_ERR), ("root ", Status.SUCCESS),
                                          ("ro\0ot", Status.SUCCESS)])
def test_a_faulty_entry_neither_opens_nor_closes_su_to_root(gate, line, status):
    gate.write(LIST, f"{line}\n")
    assert run(gate, "item=user sense=deny", **SU).status == status


def test_a_list_past_the_limit_does_not_open_su_to_root(gate):
    gate.write(LIST, "root\n")
    gate.sandbox.run(["truncate", "--size", str((64 << 20) + 1), LIST], check=True)
    assert run(gate, "item=user sense=deny", **SU).status == Status.AUTH_ERR


def test_a_guess_at_the_arguments_does_not_close_su_to_root(gate):
    gate.write(LIST, "root\n")
    assert run(gate, "onerr=succeed item=usr sense=deny", **SU).status == Status.SUCCESS
