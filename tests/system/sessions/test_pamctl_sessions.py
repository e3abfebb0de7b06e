"""pamctl sessions."""

import re
import time
from datetime import datetime

import pytest

from support.sessions import listed_sessions, session_id


def pamctl(host, *arguments, **options):
    return host.box.run(["pamctl", "sessions", *arguments], **options)


def test_list(host):
    assert listed_sessions(host.box) == []
    earliest = int(time.time())
    gone = host.log_in(host.alice)
    host.detach(gone, host.alice)
    host.log_out(gone)
    alices, bobs = host.log_in(host.alice, service="desk"), host.log_in(host.bob)
    host.detach(alices, host.alice)
    ids = [session_id(alices), None, session_id(bobs)]
    bobs.crash()

    sessions = listed_sessions(host.box)
    keys = ["user", "uid", "id", "service", "state", "processes"]
    assert [[session[key] for key in keys] for session in sessions] == [
        ["alice", host.alice.uid, ids[0], "desk", "open", 2],
        ["alice", host.alice.uid, None, None, "lingering", 1],
        ["bob", host.bob.uid, ids[2], "svc", "abandoned", 0],
    ]
    assert sessions[0]["memory"] > sessions[1]["memory"] > sessions[2]["memory"] == 0
    assert earliest - 1 <= datetime.fromisoformat(sessions[0]["start"]).timestamp() <= time.time()
    assert listed_sessions(host.box, "--user", "bob") == sessions[2:]

    header, first, second, _ = pamctl(host).stdout.splitlines()
    assert header.split() == ["USER", "ID", "SERVICE", "START", "STATE", "PROCESSES", "MEMORY"]
    assert re.fullmatch(rf"alice +{ids[0]} +desk +[-\d]+ [:\d]+ +open +2 +[.\d]+M", first)
    assert second.split()[:6] == ["alice", "-", "-", "-", "lingering", "1"]


def test_a_service_name_stays_text(host):
    host.log_in(host.alice, service="x\nkill-user=1\x1b[2j")
    assert listed_sessions(host.box)[0]["service"] == r"x\x0akill-user=1\x1b[2j"


def test_end_kills_one_session(host):
    doomed, spared = host.log_in(host.alice), host.log_in(host.alice)
    processes = [doomed.pid, host.detach(doomed, host.alice)]
    result = pamctl(host, "end", "c0", session_id(doomed))
    doomed.abandon()
    assert (result.returncode, result.stderr) == (1, "pamctl: no session has the id 'c0'\n")
    assert not any(map(host.group_of, processes))
    assert [session["id"] for session in listed_sessions(host.box)] == [session_id(spared)]


def test_a_login_without_a_group_ends_only_with_its_user(host):
    login = host.log_in(host.alice, "create-session=0")
    process = host.detach(login, host.alice)
    refused = pamctl(host, "end", listed_sessions(host.box)[0]["id"])
    assert refused.returncode == 1 and "create-session=0" in refused.stderr and host.group_of(process)
    assert pamctl(host, "end", "--user", "alice").ok
    login.abandon()
    assert host.group_of(process) is None and host.leftovers() == []


def test_sweep_closes_only_what_is_abandoned(host):
    live, dead = host.log_in(host.alice), host.log_in(host.bob)
    dead_id = session_id(dead)
    dead.crash()
    assert pamctl(host, "sweep", check=True).stdout.splitlines() == [
        f"closed session {dead_id} of bob, whose login process is gone",
        f"removed the groups and runtime directory of uid {host.bob.uid}",
    ]
    assert [session["id"] for session in listed_sessions(host.box)] == [session_id(live)]
    assert pamctl(host, "sweep", check=True).output == ""


def test_check_reports_an_invalid_value(host):
    host.box.write_policy("faulty", "session optional pam_systemd.so standalone=1 timeout=5 kill-user=maybe")
    output = host.box.run(["pamctl", "check", "faulty"]).output
    assert re.search(r"faulty:1\S* error\[bad-option-value\]: option kill-user= needs yes or no", output), output
    assert "unknown-option" not in output
    host.box.write_policy("faulty", "session optional pam_systemd.so kill-user=yes")
    assert "bad-option-value" not in host.box.run(["pamctl", "check", "faulty"]).output


@pytest.mark.parametrize("arguments, user, message", [
    (["stop"], None, "unknown action 'stop'"),
    (["end"], None, "needs either session ids or --user"),
    (["sweep", "c1"], None, "only 'end' takes session ids"),
    (["end", "--user", "carol"], None, "unknown user 'carol'"),
    ([], "alice", "only root"),
])
def test_misuse(host, arguments, user, message):
    result = pamctl(host, *arguments, user=user)
    assert (result.returncode, result.stdout) == (2, "") and message in result.stderr
