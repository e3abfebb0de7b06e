"""The init script, and new homes."""

import pytest

from support.constants import Status
from support.namespace_plugin import INIT

NOTE_ARGUMENTS = 'echo "$@" >>/srv/calls'
HOME_MODE = pytest.mark.differs("namespace-home-mode")


def calls(site):
    return [line.split() for line in site.box.read("/srv/calls").splitlines()] if site.box.exists("/srv/calls") else []


def test_the_script_runs_after_every_mount(site):
    site.write_script(f'{NOTE_ARGUMENTS}; touch "$1/prepared"')
    site.configure("/srv/tmp /srv/inst/ user", "/srv/other x tmpfs")
    assert [site.see("ls /srv/tmp") for _ in range(2)] == ["prepared"] * 2
    assert [call[:4] for call in calls(site)] == [
        ["/srv/tmp", "/srv/inst/alice", "1", "alice"], ["/srv/other", "tmpfs", "1", "alice"],
        ["/srv/tmp", "/srv/inst/alice", "0", "alice"], ["/srv/other", "tmpfs", "1", "alice"]]


@pytest.mark.only_ours  # Whether Debian's differs depends on its security updates.
@pytest.mark.differs("namespace-script-arguments")
def test_the_script_has_six_arguments(site):
    site.write_script(NOTE_ARGUMENTS)
    site.configure("/srv/tmp /srv/inst/ user")
    assert site.see("cat /srv/calls") == "/srv/tmp /srv/inst/alice 1 alice 1 1"


@pytest.mark.only_ours
@pytest.mark.parametrize("line, flags", [
    ("/srv/tmp /srv/other/inst/ user", "1 1"),
    ("/srv/tmp /srv/tmp/inst/ user", "1 0"),
    ("/srv/tmp x tmpfs", "1 0"),
    ("/srv/tmp $HOME/inst/ user", "1 0"),
    ("$HOME /srv/inst/ user", "1 1"),
    ("$HOME/tmp /srv/inst/ user:create", "0 1"),
    ("/srv/tmp/$USER /srv/inst/ user:create", "0 1"),
])
def test_the_script_is_told_which_paths_are_safe(site, line, flags):
    """CVE-2025-6020, CVE-2025-8941."""
    site.write_script(NOTE_ARGUMENTS)
    site.configure(line)
    site.run()
    assert [call[4:] for call in calls(site)] == [flags.split()]


@pytest.mark.parametrize("flags, ran", [
    ("noinit", []), ("noinitial", []), ("iscript=own", ["relative"]), ("iscript=/srv/own", ["absolute"]),
    ("iscript=own:noinit", []), ("iscript=absent", []),
])
def test_which_script_runs(site, flags, ran):
    for path, word in {INIT: "usual", "/etc/security/namespace.d/own": "relative", "/srv/own": "absolute"}.items():
        site.write_script(f"echo {word} >>/srv/calls", path)
    site.configure(f"/srv/tmp /srv/inst/ user:{flags}")
    assert (site.run().status, sum(calls(site), [])) == (Status.SUCCESS, ran)


def test_the_script_gets_nothing_from_the_caller(site):
    """CVE-2010-3853."""
    site.write_script("{ id -ru; id -u; cat /proc/$$/environ; } >/srv/calls")
    site.configure("/srv/tmp /srv/inst/ user")
    report = site.run(process_env={"IFS": "/", "ENV": "/srv/mine"}, env={"PATH": "/srv"},
                      caller=int(site.box.record("passwd", "bob")[2]), setuid=True)
    assert (report.status, calls(site)) == (Status.SUCCESS, [["0"], ["0"]])


def test_a_users_name_reaches_the_script_as_text(site):
    site.add_alias("a b;$(c)")
    site.write_script('printf %s "$4" >/srv/calls')
    site.configure("/srv/tmp /srv/inst/ user")
    assert site.see("cat /srv/calls", user="a b;$(c)") == "a b;$(c)"


def test_a_script_that_is_not_executable_fails_the_session(site):
    site.box.write(INIT, "#!/bin/sh\n", mode=0o644)
    site.configure("/srv/tmp /srv/inst/ user")
    assert site.run().status == Status.SESSION_ERR


def test_the_scripts_exit_status_does_not_fail_the_session(site):
    site.write_script("exit 3")
    site.configure("/srv/tmp /srv/inst/ user")
    report = site.run()
    assert report.status == Status.SUCCESS
    assert not site.pam.is_ours or "exit code 3" in report.log_text


@pytest.mark.differs("namespace-no-half-made")
def test_a_killed_script_leaves_no_new_instance(site):
    site.write_script('touch "$1/half"; kill -9 $$')
    site.configure("/srv/tmp /srv/inst/ user")
    assert (site.run().status, site.box.listdir("/srv/inst")) == (Status.SESSION_ERR, [])


@pytest.mark.only_ours
def test_a_script_that_hangs_is_ended(site):
    site.write_script('touch "$1/half"; exec sleep 600')
    site.configure("/srv/tmp /srv/inst/ user")
    assert (site.run(arguments="init_timeout=1").status, site.box.listdir("/srv/inst")) == (Status.SESSION_ERR, [])


def test_a_failed_script_loses_nothing_of_an_old_instance(site):
    site.box.write("/srv/inst/alice/work", "")
    site.write_script("kill -9 $$")
    site.configure("/srv/tmp /srv/inst/ user")
    assert (site.run().status, site.box.listdir("/srv/inst/alice")) == (Status.SESSION_ERR, ["work"])


@pytest.mark.parametrize("method", ["user", "tmpfs", "tmpdir"])
def test_a_new_home_gets_the_skeleton(site, method):
    site.install_usual_script()
    site.box.write("/etc/skel/.config/app/settings", "text", mode=0o640)
    site.box.symlink(".config", "/etc/skel/link")
    site.box.write("/etc/login.defs", "UMASK 027\n")
    site.configure(f"$HOME /srv/inst/ {method}")
    seen = site.see("cd /home/alice; stat -c '%a %U:%G' . .config/app link link/app/settings; cat link/app/settings")
    assert seen.splitlines() == [f"{mode} alice:alice" for mode in (750, 755, 777, 640)] + ["text"]


def test_an_old_home_and_one_without_the_script_get_no_skeleton(site):
    site.install_usual_script()
    site.box.mkdir("/srv/inst/old-alice", owner="alice")
    for line in ("$HOME /srv/inst/old- user", "$HOME /srv/inst/ user:noinit"):
        site.configure(line)
        assert site.see("ls -A /home/alice") == ""


@pytest.mark.parametrize("method, definitions, mode", [
    ("user", "UMASK 077\n", "700"),
    pytest.param("user", "UMASK 000\n", "775", marks=HOME_MODE),
    pytest.param("user:noinit", "", "775", marks=HOME_MODE),
    pytest.param("tmpfs:noinit", "", "700", marks=HOME_MODE),
])
def test_a_new_home_is_never_world_writable(site, method, definitions, mode):
    site.install_usual_script()
    site.box.write("/etc/login.defs", definitions)
    site.box.mkdir("/home/alice", 0o777)
    site.configure(f"$HOME /srv/inst/ {method}")
    assert site.see("stat -c '%a %U' /home/alice") == f"{mode} alice"
