"""Instances that last for one session."""

import re
import resource

import pytest

from support import old_kernel
from support.constants import Status
from support.driver import shell

LINE = "/srv/tmp /srv/inst/ tmpdir"
LINGER = "mkfifo /srv/go; echo kept >/srv/tmp/work; (read _ </srv/go; {}) &"


def test_each_session_has_a_new_one(site):
    site.configure("/srv/tmp /srv/inst/t- tmpdir")
    with site.open("gen_hash") as first:
        first.shell("touch /srv/tmp/first")
        with site.open("gen_hash") as second:
            assert second.shell("ls /srv/tmp; stat -c %a /srv/tmp").stdout == "1777\n"
            names = site.box.listdir("/srv/inst")
    assert len(names) == 2 and all(re.fullmatch("t-[A-Za-z0-9]{6}", name) for name in names)


@pytest.mark.parametrize("arguments", [
    "unmount_on_close", pytest.param("", marks=pytest.mark.differs("namespace-tmpdir-removed"))])
@pytest.mark.parametrize("parent", ["/srv/inst", "/srv/tmp/inst"])
def test_close_removes_it(site, parent, arguments):
    site.configure(f"/srv/tmp {parent}/ tmpdir")
    site.see("mkdir -p /srv/tmp/a/b; touch /srv/tmp/a/b/c", arguments=arguments)
    assert site.box.listdir(parent) == []


def test_a_failed_open_removes_it(site):
    site.configure(LINE, "/srv/absent /srv/inst/ user")
    assert (site.run().status, site.box.listdir("/srv/inst")) == (Status.SESSION_ERR, [])


@pytest.mark.only_ours
@pytest.mark.parametrize("wrapper", [[], old_kernel.wrapper()], ids=["new", "old"])
def test_removal_follows_no_link_and_copes_with_any_depth(site, wrapper):
    site.configure(LINE)
    site.box.write("/srv/other/precious", "")
    fill = """cd /srv/tmp; ln -s /srv/other link; mkfifo fifo; mkdir -m 0 closed; mkdir .removing-1; touch .removing-2
              /usr/bin/python3 -ISc 'import os\nfor _ in range(500): os.mkdir("d" * 20); os.chdir("d" * 20)'"""
    report = site.run("open_session", shell(fill, "alice"), ("setrlimit", resource.RLIMIT_NOFILE, 40, 4096),
                      "close_session", wrapper=wrapper)
    assert (report.outputs[0].returncode, report.logs) == (0, [])
    assert (site.box.listdir("/srv/inst"), site.box.listdir("/srv/other")) == ([], ["precious"])


@pytest.mark.only_ours
@pytest.mark.parametrize("wrapper", [[], old_kernel.wrapper()], ids=["new", "old"])
def test_removal_enters_no_mount(site, wrapper):
    site.configure(LINE)
    site.box.write("/srv/other/precious", "")
    mount = "cd /srv/inst/*; mkdir -p a/bound; touch a/file z; mount --bind /srv/other a/bound"
    report = site.run("open_session", shell(mount), "close_session", wrapper=wrapper)
    assert report.status == Status.SUCCESS and "cannot remove 'bound'" in report.log_text
    assert site.box.output("cd /srv; find other inst/* -mindepth 1 -printf '%P '") == "precious a a/bound "
    site.see("true")
    assert site.box.listdir("/srv/inst") == []


@pytest.mark.only_ours
def test_what_outlives_the_session_never_sees_the_real_directory(site):
    site.configure(LINE)
    site.see(LINGER.format("ls /srv/tmp >/srv/part; mv /srv/part /srv/seen"))
    site.box.run("echo >/srv/go")
    site.box.wait_until(lambda: site.box.exists("/srv/seen"))
    assert (site.box.read("/srv/seen"), site.box.listdir("/srv/inst")) == ("", [])


@pytest.mark.only_ours
def test_what_outlives_the_session_can_open_another(site):
    site.configure(LINE)
    with site.open() as first:
        pid = first.shell("sleep 600 & echo $!").stdout.strip()
        first.run("close_session")
    assert site.see("touch /srv/tmp/new; ls /srv/tmp", wrapper=["nsenter", f"--target={pid}", "--mount"]) == "new"
    site.box.run(f"kill {pid}")


@pytest.mark.only_ours
def test_one_process_can_hold_sessions_in_turn(site):
    site.configure(LINE)
    turn = ["open_session", shell("ls /srv/tmp; touch /srv/tmp/mine; ls /proc/$PPID/fd | wc -l"), "close_session"]
    report = site.run(*turn * 3)
    assert (report.status, report.logs, site.box.listdir("/srv/inst")) == (Status.SUCCESS, [], [])
    assert len(set(report.outputs)) == 1 and report.outputs[0].stdout.strip().isdigit()


@pytest.mark.differs("namespace-tmpdir-swept")
def test_what_a_killed_login_left_goes_once_nothing_uses_it(site):
    site.configure(LINE)
    killed = site.open("unmount_on_close")
    pid = killed.shell("touch /srv/tmp/work; sleep 600 & echo $!").stdout.strip()
    killed.crash()
    site.see("true", user="bob", arguments="unmount_on_close")
    assert [site.box.listdir(f"/srv/inst/{name}") for name in site.box.listdir("/srv/inst")] == [["work"]]

    site.box.run(f"kill {pid}")
    site.box.wait_until(lambda: not site.box.exists(f"/proc/{pid}"))
    site.see("true", user="bob", arguments="unmount_on_close")
    assert site.box.listdir("/srv/inst") == []


def test_a_directory_with_such_a_name_is_not_taken_for_one(site):
    site.box.write("/srv/inst/robert/work", "")
    site.configure(LINE)
    site.see("true", arguments="unmount_on_close")
    assert site.box.listdir("/srv/inst/robert") == ["work"]
