"""Login processes that are killed, never close, or get in each other's way."""

import itertools
import json
import os
from pathlib import Path

import pytest

from support.constants import Status
from support.sessions import LEFTOVERS, STATE, listed_sessions, rule, session_id

CHANGING_CALLS = ["mkdir", "mkdirat", "renameat", "write", "move_mount", "symlinkat", "rmdir", "unlinkat", "umount2"]


@pytest.mark.parametrize("ending", ["crash", "finish"])
@pytest.mark.parametrize("options, group", [("", "/user/alice/user"), ("kill-session=1", None), ("kill-user=1", None),
                                            ("create-session=0 kill-user=1", None)])
def test_anyones_next_login_does_what_the_logout_would_have(host, ending, options, group):
    login = host.log_in(host.alice, options)
    process = host.detach(login, host.alice)
    getattr(login, ending)()
    bobs = host.log_in(host.bob)
    assert "of alice, whose login process is gone" in bobs.report.log_text
    assert (host.group_of(process), host.box.exists("/run/user/alice")) == (group, group is not None)


def test_the_next_logout_repairs_too(host):
    bobs, alices = host.log_in(host.bob), host.log_in(host.alice)
    alices.crash()
    host.log_out(bobs)
    assert host.leftovers() == []


def test_files_do_not_outlast_a_killed_last_login(host):
    login = host.log_in(host.alice)
    login.shell("touch $XDG_RUNTIME_DIR/stale", "alice")
    login.crash()
    assert host.log_in(host.alice).shell("ls -A $XDG_RUNTIME_DIR", "alice")[:2] == (0, "")


def test_a_login_process_that_ends_its_handle_and_stays_is_live(host):
    login = host.log_in(host.alice, "kill-session=1")
    group = f"/user/alice/{session_id(login)}"
    login.run(("end", Status.SUCCESS))
    host.visit(host.bob)
    assert host.group_of(login.pid) == group and host.box.exists("/run/user/alice")


def test_a_login_that_cannot_see_the_hierarchy_removes_nothing(host):
    login = host.log_in(host.alice)
    host.detach(login, host.alice)
    host.log_out(login)
    blind = ["unshare", "--mount", "sh", "-c", 'umount /sys/fs/cgroup && exec "$@"', "sh"]
    report = host.pam.run(rule(), "open_session", user="bob", wrapper=blind)
    assert report.status == Status.SESSION_ERR and "neither cgroup v2 nor name=systemd is mounted" in report.log_text
    assert host.box.exists("/run/user/alice")


def test_on_a_crowded_host_a_few_logins_repair_everything(host):
    host.pam.write_policy("svc", rule())
    crowd = host.pam.driver()
    for handle in range(60):
        assert crowd.run(("select", handle), ("start", "svc", "alice"), "open_session") == [0, 0, 0]
    victims = [host.log_in(user) for user in (host.alice, host.bob)]
    for victim in victims:
        victim.crash()
    for _ in range(3):
        host.visit("root")
    states = [session["state"] for session in listed_sessions(host.box)]
    crowd.finish()
    assert states == ["open"] * 60


@pytest.mark.parametrize("fault", ["signal=KILL", "error=ENOSPC"])
def test_a_fault_at_any_change_is_repaired(host, fault):
    host.box.write_policy("svc", rule("kill-user=1"))
    for call in CHANGING_CALLS:
        for count in itertools.count(1):
            output = host.box.output(f"""
                strace -o /tmp/trace -e trace={call} -e inject={call}:{fault}:when={count} \
                    pamctl run svc alice open_session close_session >/dev/null 2>&1
                pamctl run svc bob open_session close_session >/dev/null || exit
                cat /tmp/trace; printf LEFT:; {LEFTOVERS}""")
            traced, left = output.split("LEFT:")
            if "INJECTED" not in traced and "SIGKILL" not in traced:
                assert count > 1, f"the module never calls {call}"
                break
            assert "SIGSEGV" not in traced and "SIGABRT" not in traced
            assert left == "", f"after {call} number {count}:\n{traced}"


def test_a_held_lock_delays_only_its_user_and_not_for_ever(host):
    host.log_in(host.alice).crash()
    holder = host.box.start(["flock", f"{STATE}/users/{host.alice.uid}", "sh", "-c", "echo held; cat"])
    assert holder.stdout.readline() == "held\n"
    host.visit(host.bob, "timeout=600")
    report = host.pam.run(rule("timeout=1"), "open_session", user="alice")
    holder.communicate("")
    assert report.status == Status.SESSION_ERR and "another process keeps" in report.log_text


def test_users_can_open_no_file_of_the_state(host):
    login = host.log_in(host.alice)
    paths = host.box.output(["find", STATE]).split()
    assert f"{STATE}/users/{host.alice.uid}/{session_id(login)}" in paths
    assert login.shell("; ".join(f"flock -n {path} echo locked" for path in paths), "alice").stdout == ""


def test_the_caller_of_a_setuid_program_cannot_stop_it_at_work(host):
    host.log_in(host.bob)
    holder = host.box.start(["flock", f"{STATE}/users/{host.bob.uid}", "sh", "-c", "echo held; cat"])
    assert holder.stdout.readline() == "held\n"
    su = host.start(host.bob, rule("timeout=600"), caller=host.alice, setuid=True)
    pid = su.pid

    def real_uid():
        return int(host.box.read(f"/proc/{pid}/status").split("Uid:")[1].split()[0])

    su.process.stdin.write(b"open_session\n")
    su.process.stdin.flush()
    host.box.wait_until(lambda: real_uid() == 0)
    stopped = host.box.run(f"kill -STOP {pid}", user=host.alice)
    holder.communicate("")
    assert "not permitted" in stopped.stderr
    host.box.wait_until(lambda: real_uid() == host.alice.uid)
    assert su.finish().statuses == [0]


def test_a_damaged_record_is_reported_and_nothing_is_lost(new_host):
    login = new_host.log_in(new_host.alice, "kill-session=1")
    process, record = new_host.detach(login, "alice"), f"{STATE}/users/{new_host.alice.uid}/{session_id(login)}"
    login.crash()
    new_host.box.write(record, "user=alice\nkill-session=1\ntracking-group=/sys/fs/cgroup\n")
    assert f"{record}:3: damaged record" in new_host.visit(new_host.alice).log_text
    assert new_host.group_of(process) and new_host.box.exists("/run/user/alice")
    new_host.box.run(["pamctl", "sessions", "end", "--user", "alice"], check=True)
    assert new_host.leftovers() == []


def test_a_thousand_logins_with_a_tenth_killed(new_host):
    logins = int(os.environ.get("GATEHOUSE_CROWD_LOGINS", 1000))
    box = new_host.box
    box.append("/etc/passwd", "".join(f"user{n}:x:{7000 + n}:100::/:/bin/sh\n" for n in range(20)))
    for number, options in enumerate(["", "kill-session=1", "kill-user=1"]):
        box.write_policy(f"crowd{number}", rule(f"timeout=200 {options}"))
    outcome = json.loads(box.output(["/usr/bin/python3", Path(__file__).with_name("crowd.py"), logins], timeout=280))
    assert (outcome["failures"], outcome["finished"], outcome["killed"]) == ([], logins - logins // 10, logins // 10)
    assert len(set(outcome["ids"])) == len(outcome["ids"]) >= outcome["finished"]
    assert box.syslog("pam_systemd(") == [line for line in box.syslog("pam_systemd(")
                                          if "login process is gone" in line or "removed the groups" in line]
    box.run(["pamctl", "sessions", "sweep"], check=True)
    assert new_host.leftovers() == []
