"""Unmounting, and what passes between a session's mounts and the host's."""

import pytest

from support.constants import Item, Status
from support.driver import shell

WHOSE = "ls /srv/tmp"


def switch(site, requester, target, arguments, *first):
    """Opens the requester's session and, from inside it, the target's. Gives the second result and `ls`."""
    for user in ("alice", "bob"):
        site.box.write(f"/srv/inst/{user}/of-{user}", "")
    site.pam.write_policy("second", f"session required pam_namespace.so {arguments}")
    return site.run("open_session", *first, ("select", 1), ("start", "second", target),
                    ("set_item", Item.RUSER, requester), "open_session",
                    shell(f"{WHOSE}; grep -c ' /srv/tmp ' /proc/self/mountinfo; pwd"), user=requester)


@pytest.mark.parametrize("requester, target, arguments, seen, mounts", [
    ("alice", "bob", "", "of-bob", "2"),
    ("alice", "root", "", "of-alice", "1"),
    ("alice", "bob", "unmnt_remnt", "of-bob", "1"),
    ("alice", "root", "unmnt_remnt", "real", "0"),
    ("root", "bob", "unmnt_remnt", "of-bob", "1"),
    ("root", "root", "unmnt_remnt", "real", "0"),
    ("alice", "bob", "unmnt_only", "real", "0"),
    ("alice", "root", "unmnt_only", "real", "0"),
    pytest.param("root", "bob", "unmnt_only", "real", "0", marks=pytest.mark.differs("namespace-unmnt-only")),
])
def test_a_session_inside_another(site, requester, target, arguments, seen, mounts):
    site.configure("/srv/tmp /srv/inst/ user root")
    report = switch(site, requester, target, arguments)
    assert (report.status, report.outputs[-1].stdout.split()[:2]) == (Status.SUCCESS, [seen, mounts])


def test_the_requesters_home_is_the_one_unmounted(site):
    site.configure("$HOME /srv/inst/home- user")
    site.box.write("/home/alice/real", "")
    site.pam.write_policy("second", "session required pam_namespace.so unmnt_remnt")
    report = site.run("open_session", ("select", 1), ("start", "second", "bob"), ("set_item", Item.RUSER, "alice"),
                      "open_session", shell("ls /home/alice; touch /home/bob/mine"))
    assert (report.outputs[0].stdout, site.box.listdir("/srv/inst/home-bob")) == ("real\n", ["mine"])


def test_the_working_directory_leaves_what_is_unmounted(site):
    site.configure("/srv/tmp /srv/inst/ user root")
    report = switch(site, "alice", "bob", "unmnt_remnt", ("chdir", "/srv/tmp"))
    assert (report.status, report.outputs[-1].stdout.split()[-1]) == (Status.SUCCESS, "/srv")


@pytest.mark.differs("namespace-nested-unmount")
def test_mounts_inside_an_instance_go_with_it(site):
    site.configure("/srv/tmp /srv/inst/ user root", "/srv/tmp/inner x tmpfs:create root")
    report = switch(site, "alice", "root", "unmnt_remnt")
    assert (report.status, report.outputs[-1].stdout.split()[:2]) == (Status.SUCCESS, ["real", "0"])


def test_nothing_to_unmount_is_no_error(site):
    site.configure("/srv/tmp /srv/inst/ user")
    assert site.see(WHOSE, arguments="unmnt_remnt") == ""


@pytest.mark.parametrize("arguments, after", [("", ""), ("unmount_on_close", "real\n")])
def test_close_unmounts_only_when_asked(site, arguments, after):
    site.configure("/srv/tmp /srv/inst/ user")
    report = site.run("open_session", "close_session", shell(WHOSE), arguments=arguments)
    assert (report.status, report.outputs[0].stdout) == (Status.SUCCESS, after)


@pytest.mark.differs("namespace-close-own-mounts")
def test_close_leaves_a_mount_that_is_not_the_sessions(site):
    site.configure("/srv/tmp /srv/inst/ user")
    replace = shell("umount /srv/tmp && mount -t tmpfs none /srv/tmp && touch /srv/tmp/foreign")
    report = site.run("open_session", replace, "close_session", shell(WHOSE), arguments="unmount_on_close")
    assert (report.status, report.outputs[1].stdout) == (Status.SUCCESS, "foreign\n")


def test_close_without_open_succeeds(site):
    assert site.run("close_session", arguments="unmount_on_close").status == Status.SUCCESS


def test_a_failed_line_leaves_the_earlier_ones_mounted(site):
    site.configure("/srv/tmp /srv/inst/ user", "/srv/absent /srv/inst/a- user")
    report = site.run("open_session", shell(WHOSE))
    assert (report.status, report.outputs[0].stdout) == (Status.SESSION_ERR, "")


def host_with(preparation):
    """A wrapper that makes a host of its own for the driver, and then lists that host's mounts in /srv/host-mounts."""
    listing = 'grep -Eo " /srv/(tmp|other|inst|jail)(/[a-z/]*)? " /proc/self/mountinfo >/srv/host-mounts'
    return ["unshare", "--mount", "sh", "-ec", f'{preparation}; "$@"; {listing} || :', "host"]


@pytest.mark.parametrize("preparation, arguments", [
    ("mount --make-rshared /", ""),
    ("mount --rbind --make-shared /srv /srv", "mount_private"),
    pytest.param("mount --rbind --make-shared /srv /srv", "", marks=pytest.mark.differs("namespace-shared-subtree")),
])
def test_no_mount_of_a_session_reaches_the_host(site, preparation, arguments):
    site.configure("/srv/tmp /srv/inst/ user")
    site.see("mount -t tmpfs none /srv/other", arguments=arguments, wrapper=host_with(preparation))
    assert site.box.read("/srv/host-mounts") == ""


def test_the_hosts_later_mounts_reach_the_session(site):
    site.configure("/srv/tmp /srv/inst/ user")
    host = 'nsenter --mount="/proc/$(cat /srv/host-pid)/ns/mnt"'
    assert site.see(f"{host} mount -t tmpfs late /srv/other; findmnt -no SOURCE /srv/other",
                    wrapper=host_with("mount --make-rshared /; echo $$ >/srv/host-pid")) == "late"


@pytest.mark.only_ours
def test_a_chroot_that_is_no_mount_point_keeps_its_mounts_and_its_root(site):
    site.configure("/inner /inst/ user")
    site.box.run("mkdir -p /srv/jail/proc /srv/jail/inner /srv/jail/etc/security /srv/jail/start && "
                 "cp /etc/passwd /srv/jail/etc && cp /etc/security/namespace.conf /srv/jail/etc/security", check=True)
    host = host_with("mount --make-rshared /; mount -t proc proc /srv/jail/proc")
    with site.pam.open("session required pam_namespace.so", user="alice", wrapper=host) as driver:
        assert not any(driver.run(("chroot", "/srv/jail"), ("chdir", "/start"), "open_session")), driver.report
        places = site.box.output(f"cd /proc/{driver.pid}; readlink root cwd; grep -c ' /inner ' mountinfo")
    assert places.split() == ["/srv/jail", "/srv/jail/start", "1"]
    assert site.box.read("/srv/host-mounts").split() == ["/srv/jail/proc"]
