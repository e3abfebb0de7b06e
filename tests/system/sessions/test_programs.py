"""Through Debian's su and sshd, on both libraries."""

import itertools

import pytest

from sandbox import Sshd
from support.sessions import DETACH, SessionHost, service_rules


@pytest.fixture(scope="module", params=["ours", "system"])
def shared_host(request, make_module_sandbox):
    box = make_module_sandbox(cgroups=True, layer="programs", library=request.param, modules=["pam_systemd"])
    host = SessionHost(box)
    host.sshd = Sshd(box)
    return host


def log_in(host, program, options, script):
    """Returns the output once the session has been closed, which sshd does after its client has gone."""
    host.box.write_policy(program, *service_rules(f"debug {options}"))
    host.box.clear_syslog()
    result = host.sshd.run("alice", script) if program == "sshd" else host.box.run(["su", "alice", "-c", script])
    output = result.checked().stdout
    host.box.wait_for_syslog("closed session")
    return output


@pytest.mark.parametrize("program", ["su", "sshd"])
@pytest.mark.parametrize("create, kill_session, kill_user", itertools.product([0, 1], repeat=3))
def test_every_combination(host, program, create, kill_session, kill_user):
    options = f"create-session={create} kill-session={kill_session} kill-user={kill_user}"
    script = f'{DETACH}; echo "$XDG_SESSION_ID"; echo "$XDG_RUNTIME_DIR"; tail -n 1 /proc/self/cgroup'
    process, session, directory, group = log_in(host, program, options, script).splitlines()
    assert (bool(session), directory) == (bool(create), f"/run/user/{host.alice.uid}")
    assert group == f"0::/user/alice/{session or 'user'}"
    if kill_user or (create and kill_session):
        assert host.group_of(int(process)) is None and host.leftovers() == []
    else:
        assert host.group_of(int(process)) == "/user/alice/user" and host.box.exists(directory)
        assert not session or not host.box.exists(f"/sys/fs/cgroup/user/alice/{session}")


@pytest.mark.parametrize("program", ["su", "sshd"])
def test_tmux_survives_by_default(host, program):
    tmux = "tmux -S $XDG_RUNTIME_DIR/tmux"
    log_in(host, program, "", f"{tmux} new-session -d -s work")
    assert log_in(host, program, "", f"{tmux} list-sessions -F '#S'") == "work\n"


def test_su_inside_a_session_gives_the_target_their_own(host):
    host.box.write_policy("su", *service_rules("kill-session=1"))
    show = "echo $XDG_SESSION_ID $XDG_RUNTIME_DIR $(stat -c %U $XDG_RUNTIME_DIR) $(tail -n 1 /proc/self/cgroup)"
    lines = log_in(host, "sshd", "", f"{show}; su bob -c '{show}'; ls /run/user").splitlines()
    for user, line in zip((host.alice, host.bob), lines):
        session, *rest = line.split()
        assert rest == [f"/run/user/{user.uid}", user.name, f"0::/user/{user}/{session}"]
    assert lines[2:] == [str(host.alice.uid), "alice"] and host.leftovers() == []
