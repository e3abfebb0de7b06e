"""keep=, which passes entries of the real directory into the instance."""

import os
import socket

import pytest

from support.constants import Status
from support.driver import shell


@pytest.mark.differs("namespace-keep")
@pytest.mark.parametrize("method", ["user", "tmpfs", "tmpdir"])
def test_sockets_stay_reachable(site, method):
    site.box.mkdir("/srv/tmp/.X11-unix", 0o1777)
    site.configure(f"/srv/tmp /srv/inst/ {method}:keep=.X11-unix,absent:keep=agent")
    real = site.box.open("/srv/tmp")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as x11, socket.socket(x11.family, x11.type) as agent:
        x11.bind(f"/proc/self/fd/{real}/.X11-unix/X0")
        agent.bind(f"/proc/self/fd/{real}/agent")
        os.close(real)
        send = "for to in .X11-unix/X0 agent; do logger --socket-errors=on -du /srv/tmp/$to hello; done"
        assert site.see(f"{send}; ls -A /srv/tmp").split() == [".X11-unix", "agent"]
        assert all(server.recv(200, socket.MSG_DONTWAIT).endswith(b"hello") for server in (x11, agent))
    assert site.box.listdir("/srv/tmp/.X11-unix") == ["X0"]
    assert site.box.listdir("/srv/inst") == (["alice"] if method == "user" else [])


@pytest.mark.only_ours
def test_a_pattern_passes_only_the_users_entries_and_roots(site):
    for owner in ("alice", "bob", "root"):
        site.box.mkdir(f"/srv/tmp/ssh-{owner}", owner=owner)
    site.box.mkdir("/srv/tmp/.hidden")
    site.configure("/srv/tmp /srv/tmp/inst/ user:keep=*")
    assert site.see("ls -A /srv/tmp").split() == ["real", "ssh-alice", "ssh-root"]


@pytest.mark.only_ours
def test_a_pattern_passes_a_bounded_number(site):
    site.box.run("cd /srv/tmp; touch $(seq -f ssh-%g 300) x11", user="alice", check=True)
    site.configure("/srv/tmp /srv/inst/ user:keep=ssh-*,x11")
    report = site.run("open_session", shell("ls /srv/tmp"))
    names = report.outputs[0].stdout.split()
    assert (len(names), names[-1], len(report.logs)) == (257, "x11", 1)


@pytest.mark.only_ours
def test_a_placeholder_goes_when_its_entry_has_gone(site):
    site.box.run("cd /srv/tmp; mkdir ssh-old named; touch ssh-file", user="alice", check=True)
    site.configure("/srv/tmp /srv/inst/ user:keep=ssh-*,named")
    site.see("mkdir /srv/tmp/ssh-own")
    site.box.run("cd /srv/tmp; rm -r ssh-* named", check=True)
    assert site.see("ls /srv/tmp") == "ssh-own"


@pytest.mark.only_ours
@pytest.mark.parametrize("planted", [
    "ln -s /srv/other /srv/tmp/app", "mkdir /srv/tmp/app; ln -s /srv/other /srv/inst/alice/app",
    "mkdir /srv/tmp/app; mkfifo /srv/inst/alice/app", "touch /srv/tmp/app; ln -s /srv/other/new /srv/inst/alice/app",
])
def test_an_entry_that_cannot_be_passed_is_logged_and_left_out(site, planted):
    site.box.run(f"mkdir /srv/inst/alice; {planted}", check=True)
    site.configure("/srv/tmp /srv/inst/ user:keep=app")
    report = site.run("open_session", shell("grep -Eo ' /srv/(tmp|other|inst)[a-z/]* [rw]' /proc/self/mountinfo"))
    assert report.status == Status.SUCCESS and "'/srv/tmp/app' is not kept" in report.log_text
    assert (report.outputs[0].stdout, site.box.listdir("/srv/other")) == (" /srv/tmp r\n", [])


@pytest.mark.only_ours
def test_the_init_script_cannot_reach_kept_entries(site):
    site.write_script('ls -A "$1" >/srv/seen')
    site.configure("/srv/tmp /srv/inst/ user:keep=real")
    assert site.see("cat /srv/seen; ls /srv/tmp") == "real"
