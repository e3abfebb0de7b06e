"""What a login gets."""

import os
import stat

import pytest

from support.constants import Status
from support.driver import shell
from support.sessions import STATE, rule, session_id


def test_login_gets_an_id_a_group_and_a_directory(host):
    alice, directory = host.alice, f"/run/user/{host.alice.uid}"
    login = host.log_in(alice)
    assert host.group_of(login.pid) == f"/user/alice/{session_id(login)}"
    assert login.call("getenv", "XDG_RUNTIME_DIR").value == directory
    status = host.box.stat(directory)
    assert (status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)) == (alice.uid, alice.gid, 0o700)
    assert host.box.output("readlink /run/user/alice") == directory
    kind, options, size = host.box.output(f"findmnt -nbo FSTYPE,OPTIONS,SIZE {directory}").split()
    assert kind == "tmpfs" and {"nosuid", "nodev"} <= set(options.split(","))
    assert int(size) == os.sysconf("SC_PHYS_PAGES") // 10 * os.sysconf("SC_PAGESIZE")
    host.log_out(login)
    assert login.report.logs == [] and host.leftovers() == []


def test_without_create_session_there_is_no_id(host):
    login = host.log_in(host.alice, "create-session=no")
    assert (session_id(login), host.group_of(login.pid)) == (None, "/user/alice/user")
    assert login.shell("touch $XDG_RUNTIME_DIR/file", "alice").returncode == 0
    host.log_out(login)
    assert host.leftovers() == []


@pytest.mark.parametrize("user", ["alice", "root"])
def test_concurrent_logins_share_the_directory_until_the_last_logout(host, user):
    first, second = host.log_in(user), host.log_in(user)
    assert session_id(first) != session_id(second)
    first.shell("echo kept >$XDG_RUNTIME_DIR/note", user)
    host.log_out(first)
    assert second.shell("cat $XDG_RUNTIME_DIR/note", user).stdout == "kept\n"
    host.log_out(second)
    assert host.leftovers() == []
    assert host.log_in(user).shell("ls -A $XDG_RUNTIME_DIR", user)[:2] == (0, "")


def test_only_a_host_booted_with_systemd_needs_no_option(new_host):
    box, stock = new_host.box, "session required pam_systemd.so"
    before = box.listdir("/run")
    fault = "option kill-user= needs yes or no, not 'perhaps'; nothing is killed"
    for options, logged_by_each_call in (("", []), ("standalone=0", []), ("kill-user=perhaps", [fault])):
        report = new_host.pam.run(f"{stock} {options}", "open_session", "close_session", user="alice")
        assert (report.statuses, report.env, box.listdir("/run")) == ([0, 0], {}, before)
        assert [line.partition("): ")[2] for line in report.log_text.splitlines()] == logged_by_each_call * 2
    box.mkdir("/run/systemd/system")
    report = new_host.pam.run(f"{stock} type=wayland class=user desktop=weston", "open_session", user="alice")
    assert set(report.env) == {"XDG_SESSION_ID", "XDG_RUNTIME_DIR"} and report.logs == []


def test_the_audit_id_is_used_once(host):
    login = host.start(host.alice, ["session optional pam_loginuid.so", rule()])
    assert login.run("open_session") == [0]
    audit_id = login.shell("cat /proc/self/sessionid").stdout
    if audit_id in ("", "4294967295"):
        pytest.skip("this kernel gives out no audit session ids")
    assert session_id(login) == audit_id
    assert login.run("close_session", "open_session") == [0, 0]
    assert session_id(login).startswith("c")


def test_a_module_named_twice_opens_one_session(host):
    login = host.start(host.alice, [rule(), rule()])
    assert login.run("open_session") == [0]
    assert sorted(host.box.listdir(f"{STATE}/users/{host.alice.uid}")) == [session_id(login), "user"]
    host.log_out(login)
    assert host.leftovers() == []


@pytest.mark.parametrize("name, group, has_link", [
    ("cgroup.procs", "_cgroup.procs", True), ("_apt", "_apt", True), ("4711", "4711", False), ("user", "user", True),
])
def test_awkward_names(host, name, group, has_link):
    if name != "_apt":
        host.box.append("/etc/passwd", f"{name}:x:{5000 + len(group)}:100::/:/bin/sh\n")
    login = host.log_in(name, "create-session=0" if name == "user" else "")
    assert host.group_of(login.pid) == f"/user/{group}/{session_id(login) or 'user'}"
    assert host.box.exists(f"/run/user/{name}") == has_link
    host.log_out(login)
    assert host.leftovers() == []


def test_names_that_share_a_uid_share_the_directory(host):
    host.box.append("/etc/passwd", f"alias:x:{host.alice.uid}:{host.alice.gid}::/:/bin/sh\n")
    alice, alias = host.log_in("alice"), host.log_in("alias")
    host.log_out(alice)
    assert host.box.exists("/run/user/alias/.")
    host.log_out(alias)
    assert host.leftovers() == []


@pytest.mark.parametrize("name, status", [("../escape", Status.SESSION_ERR), ("nobody-at-all", Status.USER_UNKNOWN)])
def test_unusable_names_are_refused(host, name, status):
    host.box.append("/etc/passwd", "../escape:x:6000:100::/:/bin/sh\n")
    assert host.pam.run(rule(), "open_session", user=name).status == status
    assert host.leftovers() == []


@pytest.mark.parametrize("root", ["/delegated", "/sys/fs/cgroup/delegated/"])
def test_cgroup_root(host, root):
    host.box.mkdir("/sys/fs/cgroup/delegated")
    login = host.log_in(host.alice, f"cgroup-root={root} kill-user=1")
    assert host.group_of(login.pid) == f"/delegated/user/alice/{session_id(login)}"
    process = host.detach(login, host.alice)
    host.log_out(login)
    assert host.group_of(process) is None and host.leftovers() == []


@pytest.mark.parametrize("options, message", [
    ("cgroup-root=/absent", "cgroup-root=/absent is neither a group"),
    ("cgroup-root=/tmp", "cgroup-root=/tmp is neither a group"),
    ("tasks-max=5", "cannot set a limit: the pids controller is not available"),
])
def test_what_the_host_cannot_do_fails_the_open_and_leaves_nothing(host, options, message):
    if "pids" in message and "pids" in host.box.read("/sys/fs/cgroup/cgroup.controllers"):
        pytest.skip("this machine delegates the pids controller")
    report = host.pam.run(rule(options), "open_session", user="alice")
    assert (report.status, report.env, host.leftovers()) == (Status.SESSION_ERR, {}, [])
    assert message in report.log_text


def test_a_missing_controller_is_only_a_warning(host):
    assert "the net_cls controller is not available" in host.visit(host.alice, "controllers=net_cls").log_text


def test_the_hosts_umask_and_descriptors_play_no_part(new_host):
    descriptors = shell("ls /proc/$PPID/fd")
    work = shell("touch $XDG_RUNTIME_DIR/file && cat /sys/fs/cgroup/user/alice/*/cgroup.type", "alice")
    report = new_host.pam.run(rule(), ("umask", 0o777), descriptors, "open_session", descriptors, work, "close_session",
                              user="alice")
    before, after, use = report.outputs
    assert (report.statuses, after, use.stdout) == ([0, 0], before, "domain\n")


def test_a_caller_without_privilege_is_refused(host):
    report = host.pam.run(rule(), "open_session", user="alice", caller=host.alice)
    assert (report.status, report.env, host.leftovers()) == (Status.SESSION_ERR, {}, [])
