"""What a logout kills, and what it spares."""

import pytest

from support.constants import Status
from support.sessions import DETACH_HOPPER, listed_sessions, rule, session_id


@pytest.mark.parametrize("user, lists, is_killed", [
    ("root", "", False),
    ("root", "kill-only-users=root", False),
    ("root", "kill-exclude-users=", True),
    ("root", "kill-exclude-users=bob", True),
    ("alice", "kill-only-users=bob", False),
    ("alice", "kill-only-users=bob,alice", True),
    ("alice", "kill-only-users={uid}", True),
    ("alice", "kill-exclude-users=root,{uid}", False),
    ("alice", "kill-only-users=alice kill-exclude-users=alice", False),
    ("alice", "kill-exclude-users=alice kill-exclude-users=bob", False),
])
def test_user_lists(host, user, lists, is_killed):
    login = host.log_in(user, "kill-session=yes kill-user=on " + lists.format(uid=host.alice.uid))
    process = host.detach(login, user)
    host.log_out(login)
    assert host.group_of(process) == (None if is_killed else f"/user/{user}/user")


def test_kill_session_spares_other_sessions_and_the_closing_process(host):
    first, second = host.log_in(host.alice, "kill-session=1"), host.log_in(host.alice, "kill-session=1")
    doomed, spared = host.detach(first, host.alice), host.detach(second, host.alice)
    assert first.run("close_session") == [0]
    assert list(map(host.group_of, (doomed, spared, first.pid))) == [None, f"/user/alice/{session_id(second)}", "/"]


def test_kill_user_waits_for_the_last_session(host):
    first, second, bobs = (host.log_in(user, "kill-user=1") for user in (host.alice, host.alice, host.bob))
    service = host.log_in(host.alice, "create-session=0")
    processes = [host.detach(first, host.alice), host.detach(second, host.alice), service.pid]
    bystander = host.detach(bobs, host.bob)
    host.log_out(first)
    assert all(map(host.group_of, processes))
    host.log_out(second)
    assert not any(map(host.group_of, processes)) and host.group_of(bystander)
    service.abandon()
    assert [path for path in host.leftovers() if "alice" in path or str(host.alice.uid) in path] == []


def test_survivors_keep_the_directory_until_they_end(host):
    login = host.log_in(host.alice)
    process = host.detach(login, host.alice)
    login.shell("touch $XDG_RUNTIME_DIR/socket", "alice")
    host.log_out(login)
    host.visit(host.bob)
    assert host.group_of(process) == "/user/alice/user" and host.box.exists("/run/user/alice/socket")
    host.box.run(["sh", "-c", f"kill -KILL {process}"], check=True)
    host.box.wait_until(lambda: "populated 0" in host.box.read("/sys/fs/cgroup/user/alice/cgroup.events"))
    host.visit(host.bob)
    assert host.leftovers() == []


def test_groups_made_inside_a_session_go_with_it(host):
    login = host.log_in(host.alice)
    process = host.detach(login, host.alice)
    inner = f"/sys/fs/cgroup/user/alice/{session_id(login)}/a/b"
    host.box.run(f"mkdir -p {inner} && echo {process} >{inner}/cgroup.procs", check=True)
    host.log_out(login)
    assert host.group_of(process) == "/user/alice/user" and not host.box.exists(inner)


@pytest.mark.parametrize("options", ["kill-session=1", "kill-user=1"])
def test_killing_wins_against_a_process_that_keeps_forking(host, options):
    login = host.log_in(host.alice, options)
    assert login.shell(DETACH_HOPPER, "alice").returncode == 0
    host.log_out(login)
    assert host.leftovers() == []


def test_a_process_that_keeps_forking_is_migrated(host):
    login = host.log_in(host.alice)
    login.shell(DETACH_HOPPER, "alice")
    host.log_out(login)
    assert "populated 1" in host.box.read("/sys/fs/cgroup/user/alice/user/cgroup.events")


def test_a_nested_login_returns_to_the_outer_session(host):
    outer = host.log_in(host.alice)
    group = host.group_of(outer.pid)
    assert not any(outer.run(("select", 1), ("start", "svc", "bob"), "open_session", "close_session"))
    assert host.group_of(outer.pid) == group
    assert [session["user"] for session in listed_sessions(host.box)] == ["alice"]


def test_another_process_closes_the_session(host):
    opener = host.log_in(host.alice)
    process, named = host.detach(opener, host.alice), {"XDG_SESSION_ID": session_id(opener)}
    opener.finish()
    report = host.pam.run(rule("kill-session=1"), "close_session", user="alice", env=named)
    assert (report.status, host.group_of(process), host.leftovers()) == (Status.SUCCESS, None, [])


@pytest.mark.parametrize("named", ["{id}", "../{uid}/{id}", "user", ""])
def test_a_session_of_another_user_cannot_be_closed(host, named):
    login = host.log_in(host.alice)
    environment = {"XDG_SESSION_ID": named.format(id=session_id(login), uid=host.alice.uid)}
    assert host.pam.run(rule("kill-session=1 kill-user=1"), "close_session", user="bob", env=environment).status == 0
    assert host.group_of(login.pid) == f"/user/alice/{session_id(login)}"


def test_a_changed_variable_does_not_redirect_the_logout(host):
    other, login = host.log_in(host.alice), host.log_in(host.alice, "kill-session=1")
    process = host.detach(login, host.alice)
    assert login.run(("putenv", f"XDG_SESSION_ID={session_id(other)}"), "close_session", "close_session") == [0, 0, 0]
    assert host.group_of(process) is None and host.group_of(other.pid) == f"/user/alice/{session_id(other)}"


@pytest.mark.parametrize("fault, message", [
    ("kill-user=maybe", "option kill-user= needs yes or no, not 'maybe'"),
    ("kill-exclude-users=root, alice", "a list of users has commas and no blanks"),
    ("kill-exclude-user=alice", "'kill-exclude-user=alice' is not an option"),
])
def test_an_invalid_value_refuses_nobody_and_never_kills(host, fault, message):
    opener = host.log_in(host.alice)
    process, named = host.detach(opener, host.alice), {"XDG_SESSION_ID": session_id(opener)}
    faulty = rule(f"kill-session=1 {fault}")

    another = host.pam.run(faulty, "open_session", "close_session", user="alice")
    assert another.statuses == [Status.SUCCESS] * 2 and message in another.log_text

    assert host.pam.run(faulty, "close_session", user="alice", env=named).status == Status.SUCCESS
    assert host.group_of(process) == "/user/alice/user"
