"""The names, owners and modes of instances, and the directories around them."""

import hashlib

import pytest

from support import old_kernel
from support.constants import Status
from support.driver import shell


def md5(text):
    return hashlib.md5(text.encode()).hexdigest()


def test_each_user_has_an_instance_and_finds_it_again(site):
    site.configure("/srv/tmp /srv/inst/ user")
    for user in ("alice", "bob"):
        site.see(f"touch /srv/tmp/of-{user}", user=user)
    assert [site.see("ls /srv/tmp", user=user) for user in ("alice", "bob")] == ["of-alice", "of-bob"]
    assert site.box.listdir("/srv/tmp") == ["real"]


@pytest.mark.parametrize("user, method, arguments, name", [
    ("alice", "level", "", "alice"),
    ("alice", "context", "", "alice"),
    ("alice", "user:shared", "", "alice"),
    ("alice", "user", "gen_hash", md5("alice")),
    ("u" * 80, "user", "", "u" * 80),
    ("u" * 81, "user", "", "u" * 47 + "_" + md5("u" * 81)),
], ids=["level", "context", "shared", "gen_hash", "80", "81"])
def test_names_without_selinux(site, user, method, arguments, name):
    site.add_alias("u" * 80)
    site.add_alias("u" * 81)
    site.configure(f"/srv/tmp /srv/inst/pre- {method}")
    assert site.see("ls /srv/inst", user=user, arguments=arguments) == f"pre-{name}"


def test_without_selinux_a_shared_instance_is_the_real_directory(site):
    site.configure("/srv/tmp /srv/inst/ level:shared")
    assert (site.see("ls /srv/tmp"), site.box.listdir("/srv/inst")) == ("real", [])


def test_a_new_instance_is_like_the_real_directory_and_an_old_one_is_untouched(site):
    site.box.mkdir("/srv/tmp", 0o3751, "bob:alice")
    site.box.mkdir("/srv/inst/bob", 0o705, "alice")
    site.configure("/srv/tmp /srv/inst/ user")
    report = site.run(("umask", 0o777), "open_session", shell("stat -c '%a %U:%G' /srv/tmp"))
    assert report.outputs[0].stdout == "3751 bob:alice\n"
    assert site.see("stat -c '%a %U' /srv/tmp", user="bob") == "705 alice"


def test_instances_can_live_inside_the_directory_they_cover(site):
    site.configure("$HOME $HOME/$USER.inst/inst- user")
    site.box.mkdir("/home/alice/alice.inst", 0)
    assert site.see("touch /home/alice/mine; ls /home/alice") == "mine"
    assert site.box.listdir("/home/alice/alice.inst/inst-alice") == ["mine"]


def test_a_missing_parent_is_made_closed(site):
    site.configure("/srv/tmp /srv/new/ user")
    assert site.run().status == Status.SUCCESS
    assert site.attributes("/srv/new") == ("root", 0)


@pytest.mark.parametrize("line", ["/srv/absent /srv/inst/ user", "/srv/tmp /srv/absent/deeper/ user",
                                  "/srv/absent/deeper /srv/inst/ user:create", "/srv/tmp/real /srv/inst/ user"])
def test_a_missing_directory_fails_the_session(site, line):
    site.configure(line)
    assert (site.run().status, site.box.exists("/srv/absent")) == (Status.SESSION_ERR, False)


@pytest.mark.parametrize("mode, owner, cause", [(0o700, "root", "mode 700"), (0o001, "root", "mode 001"),
                                                (0, "bob", "not to root")])
def test_an_open_parent_needs_the_argument(site, mode, owner, cause):
    site.box.mkdir("/srv/inst", mode, owner)
    site.configure("/srv/tmp /srv/inst/ user")
    report = site.run()
    assert (report.status, site.box.listdir("/srv/inst")) == (Status.SESSION_ERR, [])
    assert not site.pam.is_ours or cause in report.log_text
    assert site.see("ls /srv/inst", arguments="ignore_instance_parent_mode") == "alice"


@pytest.mark.differs("namespace-parent-flag")
def test_one_line_can_waive_the_parent_check(site):
    site.configure("/srv/tmp /srv/a- user:ignore_instance_parent_mode", "/srv/other /srv/b- user")
    assert site.run().status == Status.SESSION_ERR
    assert (site.box.exists("/srv/a-alice"), site.box.exists("/srv/b-alice")) == (True, False)


@pytest.mark.parametrize("flag, expected", [
    ("create", "750 alice:alice"), ("create=0777", "777 alice:alice"), ("create=493", "755 alice:alice"),
    ("create=01770,bob", "1770 bob:bob"), ("create=0700,root,bob", "700 root:bob"), ("create=,,bob", "750 alice:bob"),
])
def test_create(site, flag, expected):
    site.configure(f"/srv/new /srv/inst/ user:{flag}")
    assert site.run(("umask", 0o027), "open_session").status == Status.SUCCESS
    assert site.box.output("stat -c '%a %U:%G' /srv/new /srv/inst/alice").splitlines() == [expected] * 2


def test_create_leaves_an_existing_directory_alone(site):
    site.configure("/srv/tmp /srv/inst/ user:create=0700")
    assert (site.run().status, site.attributes("/srv/tmp")) == (Status.SUCCESS, ("root", 0o1777))


@pytest.mark.parametrize("target", ["tmp", "/srv/tmp", "../srv/./tmp/"])
def test_links_that_only_root_can_change_are_followed(site, target):
    site.box.symlink(target, "/srv/link")
    site.box.symlink("/srv", "/srv/way")
    site.configure("/srv/link /srv/way/inst/ user")
    assert (site.see("ls /srv/tmp"), site.box.listdir("/srv/inst")) == ("", ["alice"])


def test_a_loop_of_links_fails_the_session(site):
    site.box.symlink("loop", "/srv/loop")
    site.configure("/srv/loop /srv/inst/ user")
    assert site.run().status == Status.SESSION_ERR


def test_tmpfs(site):
    site.box.mkdir("/srv/tmp", 0o700, "bob")
    site.configure("/srv/tmp unused tmpfs:mntopts=size=9m:mntopts=nosuid,size=1m,noexec,nodev", "/srv/other x tmpfs")
    seen = site.see("touch /srv/tmp/mine; stat -c '%a %U' /srv/tmp; findmnt -no FSTYPE,OPTIONS /srv/tmp; "
                    "findmnt -no OPTIONS /srv/other").split()
    assert seen[:3] == ["1777", "root", "tmpfs"]
    assert {"nosuid", "nodev", "noexec", "size=1024k"} <= set(seen[3].split(",")) and "nosuid" not in seen[4]
    assert site.see("ls /srv/tmp") == ""


def test_a_bad_mount_option_fails_the_session(site):
    site.configure("/srv/tmp x tmpfs:mntopts=sise=1m")
    assert site.run().status == Status.SESSION_ERR


@pytest.mark.only_ours
@pytest.mark.parametrize("error", ["ENOSYS", "EPERM"])
def test_all_works_without_the_newer_system_calls(site, error):
    wrapper = old_kernel.wrapper(error)
    site.configure("/srv/tmp /srv/inst/ user:keep=real", "/srv/other /srv/inst/ tmpdir")
    site.box.write("/srv/tmp/real", "passed")
    report = site.run("open_session", shell("cat /srv/tmp/real; touch /srv/tmp/mine; mkdir -p /srv/other/a/b"),
                      "close_session", shell("echo /srv/tmp/*"), arguments="unmount_on_close", wrapper=wrapper)
    assert (report.status, report.logs) == (Status.SUCCESS, [])
    assert [output.stdout for output in report.outputs] == ["passed", "/srv/tmp/real\n"]
    assert (site.box.listdir("/srv/inst"), site.box.listdir("/srv/inst/alice")) == (["alice"], ["mine", "real"])
    site.configure("/srv/tmp x tmpfs:mntopts=nosuid,noexec,nodev,size=1m")
    assert "nosuid,nodev,noexec,relatime,size=1024k" in site.see("grep /srv/tmp /proc/self/mounts", wrapper=wrapper)


@pytest.mark.only_ours
def test_an_old_kernel_without_proc_fails_closed(site):
    site.configure("/srv/tmp /srv/inst/ user")
    hide_proc = "mount -t tmpfs none /proc"
    with site.pam.open("session required pam_namespace.so", user="alice",
                       wrapper=["unshare", "--mount", *old_kernel.wrapper()]) as driver:
        driver.shell(hide_proc)
        assert driver.run("open_session") == [Status.SERVICE_ERR]
        driver.shell("umount /proc")
    assert "needs /proc" in driver.report.log_text and site.box.listdir("/srv/inst") == []


@pytest.mark.only_ours
def test_an_instance_whose_maker_was_killed_is_made_again(site):
    site.box.write("/srv/inst/alice/half", "")
    site.box.mkdir("/srv/inst/alice", 0o1000)
    site.configure("/srv/tmp /srv/inst/ user")
    assert (site.see("ls /srv/tmp"), site.attributes("/srv/inst/alice")) == ("", ("root", 0o1777))


def test_a_user_cannot_make_an_instance_look_unfinished(site):
    site.box.write("/srv/inst/alice/work", "")
    site.box.mkdir("/srv/inst/alice", 0o1000, "alice")
    site.configure("/srv/tmp /srv/inst/ user")
    assert site.see("ls /srv/tmp") == "work"
