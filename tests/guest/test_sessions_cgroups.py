"""pam_systemd by itself on each cgroup layout, with real controllers."""

import shlex

import pytest

from support.sessions import DETACH, DETACH_HOPPER, LEFTOVERS, leftovers, service_rules, tracked_group

ROOT = "/sys/fs/cgroup"
# Leaves $0 busy loops, each waiting for a line before it starts.
SPIN = "exec 3<&0; for n in $(seq $0); do { read line <&3; while :; do :; done; } & done"
# Starts them, and prints the ticks that each list of pids then gets. Their own clocks decide when to stop, so the load
# on the machine outside changes nothing.
MEASURE = r"""
    sub ticks { my $sum; for (@{$_[0]}) { open my $stat, "/proc/$_/stat"; $sum += (split ' ', <$stat>)[13] } $sum }
    my @loops = map { [split] } @ARGV;
    open my $start, '>', '/run/start'; print $start "\n" x 9; close $start;
    sleep 1;
    my @before = map { ticks($_) } @loops;
    my @used;
    do { sleep 1; @used = map { ticks($loops[$_]) - $before[$_] } 0, 1 } until $used[0] + $used[1] >= 150;
    print join ' ', @used, map { scalar @$_ } @loops;
"""


@pytest.fixture(scope="module", params=["v2", "v1", "hybrid"])
def guest(request, boot_guest):
    guest = boot_guest(f"bare-{request.param}", modules=["pam_systemd"])
    guest.run("useradd alice; useradd bob; : >/etc/pam.d/other", check=True)
    guest.is_v2 = request.param == "v2"
    yield guest
    guest.close()


def with_options(guest, options, script, *arguments):
    """Sets su's policy and runs a script in one call, because calls are slow."""
    policy = shlex.join(service_rules(f"timeout=120 {options}"))
    return guest.output(["sh", "-c", f"printf '%s\\n' {policy} >/etc/pam.d/su; {script}", "sh", *arguments])


def su(guest, options, script, before="true"):
    return with_options(guest, options, f'{before} && exec su alice -c "$1"', script)


def remains(guest, pid):
    """Of the process, and of all sessions."""
    return guest.output(f"grep -s VmSize /proc/{int(pid)}/status; {LEFTOVERS}")


def cpu_group(membership):
    paths = dict(line.split(":", 2)[1:] for line in membership.splitlines())
    return paths.get("cpu,cpuacct", paths.get(""))


def test_survivors_are_migrated_and_then_killed_with_their_user(guest):
    script = f"{DETACH}; echo $XDG_SESSION_ID; cat /proc/self/cgroup; {DETACH_HOPPER}"
    process, session, membership = su(guest, "controllers=cpu,memory", script).split("\n", 2)
    assert tracked_group(membership) == cpu_group(membership) == f"/user/alice/{session}"
    after = guest.output(f"ls -m /run/user; ls -d {ROOT}/user/alice/{session} {ROOT}/*/user/alice/{session}; "
                         f"cat /proc/{process}/cgroup")
    su(guest, "create-session=0 kill-user=1", "true")
    directories, membership = after.split("\n", 1)
    assert directories == "1000, alice" and session not in membership
    assert tracked_group(membership) == cpu_group(membership) == "/user/alice/user"
    assert remains(guest, process) == ""


def test_kill_session_wins_against_a_process_that_keeps_forking(guest):
    assert remains(guest, su(guest, "kill-session=1", f"{DETACH}; {DETACH_HOPPER}")) == ""


def test_a_killed_login_is_repaired(guest):
    process, repair, *_ = with_options(guest, "kill-session=1 controllers=cpu", """
        mkfifo -m 666 /run/ready
        su alice -c "($1) >/run/ready; exec sleep 9999" &
        cat /run/ready; kill -KILL $!; wait; pamctl sessions sweep""", DETACH).splitlines()
    assert repair.endswith("of alice, whose login process is gone") and remains(guest, process) == ""


def test_users_get_equal_cpu_however_many_processes_they_run(guest):
    output = with_options(guest, "controllers=cpu", """
        mkfifo /run/start; exec 3<>/run/start
        su alice -c "$1" 8 <&3; su bob -c "$1" 1 <&3
        perl -e "$2" "$(pgrep -u alice)" "$(pgrep -u bob)"
        pamctl sessions end --user alice; pamctl sessions end --user bob""", SPIN, MEASURE)
    alice, bob, *loops = map(int, output.split())
    print(f"CPU ticks: {alice} for eight loops, {bob} for one")
    assert loops == [8, 1] and 0.4 <= alice / (alice + bob) <= 0.6
    assert leftovers(guest) == []


def test_limits(guest):
    files = (["user/alice/memory.max", "user/alice/pids.max", "user/alice/cpu.weight"] if guest.is_v2 else
             ["memory/user/alice/memory.limit_in_bytes", "pids/user/alice/pids.max", "cpu/user/alice/cpu.shares"])
    fork_twenty = "perl -e 'for (1..20) { $pid = fork // last; $pid or sleep; $n++ } print $n'"
    *values, forked = su(guest, "memory-max=64M tasks-max=10 cpu-weight=200 kill-session=1",
                         f"cd {ROOT}; cat {' '.join(files)}; exec {fork_twenty}").split()
    assert values == [str(64 << 20), "10", "200" if guest.is_v2 else "2048"]
    # su and perl itself are the other two.
    assert forked == "8" and leftovers(guest) == []


def test_reset_controllers(guest):
    manager = f"{ROOT}/manager" if guest.is_v2 else f"{ROOT}/cpu/manager"
    enter = f"mkdir -p {manager} && echo $$ >{manager}/cgroup.procs"
    groups = [cpu_group(su(guest, f"create-session=0 {options}", "cat /proc/self/cgroup", enter))
              for options in ("", "reset-controllers=")]
    assert groups == (["/user/alice/user"] * 2 if guest.is_v2 else ["/", "/manager"])


def test_a_delegated_subtree_holds_everything(guest):
    trees = [ROOT] if guest.is_v2 else [f"{ROOT}/systemd", f"{ROOT}/cpu"]
    enter = " && ".join(f"mkdir {tree}/lent && echo 0 >{tree}/lent/cgroup.procs" for tree in trees)
    # su is the only process in the subtree's root, which can hand the controller down once it has moved on.
    enable = f"echo +cpu >{ROOT}/cgroup.subtree_control && " if guest.is_v2 else ""
    output = su(guest, "cgroup-root=/lent controllers=cpu kill-session=1", f"{DETACH}; cat /proc/self/cgroup",
                enable + enter)
    process, membership = output.split("\n", 1)
    assert tracked_group(membership) == cpu_group(membership) and "/lent/user/alice/c" in cpu_group(membership)
    assert all(line.endswith(":/") or ":/lent/" in line for line in membership.splitlines())
    assert remains(guest, process) == ""
