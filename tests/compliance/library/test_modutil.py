"""The pam_modutil functions."""

import os
import struct
import threading

import pytest

from support.constants import Item, Status
from support.driver import probe

IGNORE_FD, PIPE_FD, NULL_FD = range(3)
ALICE = {"name": "alice", "uid": 2001, "gid": 2001, "gecos": "A" * 3000, "home": "/home/alice", "shell": "/bin/sh"}
CROWD = [f"member{number}" for number in range(2000)] + ["alice"]
differs = pytest.mark.differs


@pytest.fixture
def accounts(shared_pam):
    box = shared_pam.sandbox
    if "alice:" not in box.read("/etc/passwd"):
        box.append("/etc/passwd", f"alice:x:2001:2001:{ALICE['gecos']}:/home/alice:/bin/sh\n")
        box.append("/etc/passwd", "bob:x:2002:2002::/:/bin/sh\n")
        box.append("/etc/shadow", "alice:$6$salt$hash:1:0:90:7:::\n")
        box.append("/etc/group", f"alice:x:2001:\nbob:x:2002:\ncrowd:x:3000:{','.join(CROWD)}\n")
    return shared_pam


def values(report):
    return [reply.value for reply in report.module_replies]


def statuses(report):
    return [reply.status for reply in report.module_replies]


def test_entries_of_any_size_are_found(accounts):
    report = accounts.in_module(("getpwnam", "alice"), ("getpwuid", 2001), ("getgrnam", "crowd"), ("getgrgid", 3000),
                                ("getspnam", "alice"))
    crowd = {"name": "crowd", "gid": 3000, "members": CROWD}
    assert values(report) == [ALICE, ALICE, crowd, crowd, {"name": "alice", "hash": "$6$salt$hash", "max": 90}]


def test_unknown_names_and_numbers_give_null(accounts):
    report = accounts.in_module(("getpwnam", "zz"), ("getpwnam", ""), ("getpwuid", 4444), ("getgrnam", "zz"),
                                ("getgrgid", 4444), ("getspnam", "bob"))
    assert values(report) == [None] * 6


def test_an_entry_outlives_later_lookups(accounts):
    assert values(accounts.in_module(("getpwnam_then_others", "alice", "bob", 100))) == [ALICE]


@differs("modutil-from-application")
def test_the_application_may_look_accounts_up_too(accounts):
    report = accounts.run("", ("getpwnam", "alice"), wrapper=["prlimit", "--cpu=1"])
    assert report.replies("getpwnam")[0].value == ALICE


@pytest.mark.parametrize("user, uid, group, gid, is_member", [
    ("alice", 2001, "alice", 2001, 1), ("alice", 2001, "crowd", 3000, 1), ("bob", 2002, "crowd", 3000, 0),
    ("member1", 4444, "crowd", 3000, 0), ("alice", 2001, "zz", 4444, 0)])
def test_membership_by_name_and_by_number(accounts, user, uid, group, gid, is_member):
    report = accounts.in_module(("user_in_group_nam_nam", user, group), ("user_in_group_nam_gid", user, gid),
                                ("user_in_group_uid_nam", uid, group), ("user_in_group_uid_gid", uid, gid))
    assert statuses(report) == [is_member] * 4


def test_check_user_in_passwd(accounts):
    accounts.sandbox.write("/etc/users", "carol:x")
    cases = {("alice", None): Status.SUCCESS, ("bob", None): Status.SUCCESS, ("ali", None): Status.PERM_DENIED,
             ("alice:x", None): Status.PERM_DENIED, ("", None): Status.SERVICE_ERR,
             ("carol", "/etc/users"): Status.SUCCESS, ("alice", "/etc/users"): Status.PERM_DENIED,
             ("alice", "/etc/absent"): Status.SERVICE_ERR}
    assert statuses(accounts.in_module(*[("check_user_in_passwd", *case) for case in cases])) == list(cases.values())


@pytest.mark.parametrize("terminal, name", [("pts/7", "alice"), ("/dev/pts/7", "alice"), ("pts/8", None), (None, None)])
def test_getlogin_reads_utmp_once(shared_pam, terminal, name):
    user_process = 7
    record = struct.pack("hi32s4s32s", user_process, 1, b"pts/7", b"7", b"alice").ljust(384, b"\0")
    shared_pam.sandbox.write("/run/utmp", record)
    report = shared_pam.in_module("getlogin", ("set_item", Item.TTY, "tty9"), "getlogin", items={"tty": terminal})
    assert values(report)[::2] == [name, name]


def test_search_key(library):
    path = library.write_policy("keys", b'# A 0\nA 1\nB=2\n  C \t = 3\nD\nE "q r"\nA 9\nlower x\nG#h\nAB 5\nLAST z')
    found = {"A": "1", "B": "2", "C": "3", "D": "", "E": '"q r"', "LOWER": "x", "G": "", "LAST": "z", "Z": None}
    report = library.in_module(*[("search_key", "keys", key) for key in found], ("search_key", "absent", "A"),
                               wrapper=["env", "-C", os.path.dirname(path)])
    assert values(report) == [*found.values(), None]


@differs("search-key-blanks")
def test_search_key_drops_what_trails_a_value(library):
    path = library.write_policy("keys", b"A 1 # comment\nB 2\r\n")
    assert values(library.in_module(("search_key", path, "A"), ("search_key", path, "B"))) == ["1", "2"]


def test_read_stops_at_the_count_the_end_or_an_error(library):
    path = library.write_policy("data", b"0123456789")
    report = library.in_module(("read", path, 4), ("read", path, 99), ("read", library.directory, 4))
    assert report.module_replies == [(4, "0123"), (10, "0123456789"), (-1, "")]


def test_read_gathers_more_than_a_pipe_holds(library):
    fifo, data = library.directory / "fifo", "0123456789" * 20_000
    os.mkfifo(fifo)
    threading.Thread(target=fifo.write_text, args=[data], daemon=True).start()
    assert library.in_module(("read", fifo, len(data))).module_replies == [(len(data), data)]


def test_write(library):
    path = library.write_policy("data", b"")
    assert statuses(library.in_module(("write", path, "text"), ("write", "/dev/full", "text"))) == [4, -1]
    assert (library.directory / "data").read_text() == "text"


def identities(report):
    return [(step["status"], step["euid"], step["fsuid"], step["fsgid"], step["groups"]) for step in values(report)[0]]


@pytest.mark.parametrize("groups", [[5], list(range(100, 200))], ids=["few", "many"])
def test_privileges_are_dropped_and_regained_once(accounts, groups):
    rule = probe("", ("privileges", "alice", "drop", "drop", "regain", "regain"))
    report = accounts.run(f"auth required {rule}", ("become", 0, 0, 0, 0, *groups), "authenticate")
    alice, root = (0, 2001, 2001, [2001, 3000]), (0, 0, 0, groups)
    assert identities(report) == [(0, *alice), (-1, *alice), (0, *root), (-1, *root)]


@pytest.mark.parametrize("caller, user", [(2002, "alice"), (0, "root")])
def test_there_may_be_nothing_to_drop(accounts, caller, user):
    report = accounts.in_module(("privileges", user, "drop", "regain"), caller=caller)
    assert identities(report) == [(0, caller, caller, caller, [caller])] * 2


# A letter for the kind of file (pipe, device, other) and one for the access (read, write, both); "--" is closed.
@pytest.mark.parametrize("modes, kinds", [
    ((IGNORE_FD, IGNORE_FD, IGNORE_FD), ["ob", "ob", "ob", "--"]),
    ((PIPE_FD, PIPE_FD, PIPE_FD), ["pr", "pr", "pr", "--"]),
    ((PIPE_FD, IGNORE_FD, NULL_FD), ["pr", "ob", "dw", "--"]),
    ((IGNORE_FD, NULL_FD, PIPE_FD), ["ob", "dw", "pr", "--"]),
    pytest.param((NULL_FD, NULL_FD, NULL_FD), ["dr", "dw", "dw", "--"], marks=differs("helper-null-input")),
])
def test_sanitize_helper_fds(library, modes, kinds):
    assert library.in_module(("sanitize_helper_fds", *modes)).module_replies == [(0, kinds)]
