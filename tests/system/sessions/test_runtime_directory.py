"""The runtime directory against what its owner puts there, and in private mount namespaces."""

import pytest

from sandbox import SYSTEM_MODULES
from support.constants import Status
from support.sessions import rule, session_id

CANNOT_MOUNT = ["setpriv", "--bounding-set=-sys_admin", "--inh-caps=-sys_admin"]
TRAPS = """
cd $XDG_RUNTIME_DIR
ln -s /srv/precious link && ln -s /srv/precious/file file-link && mkfifo fifo
mkdir -p "a b/mount" locked $(printf 'deep/%.0s' $(seq 100)) && touch locked/file file-mount && chmod 0 locked
"""


@pytest.fixture
def precious(host):
    host.box.run("""
        mkdir -p /srv/precious/inner && echo data >/srv/precious/file
        mountpoint -q /srv/precious ||
            { mount --bind --make-shared /srv/precious /srv/precious && mount -t tmpfs inner /srv/precious/inner; }
        echo data >/srv/precious/inner/file""", check=True)
    return lambda: host.box.output("cat /srv/precious/file /srv/precious/inner/file") == "data\ndata"


def plant_traps(host, login):
    assert login.shell(TRAPS, "alice").returncode == 0
    host.box.run("cd /run/user/alice && mount --rbind /srv/precious 'a b/mount' && "
                 "mount --bind /srv/precious/file file-mount", check=True)


@pytest.mark.parametrize("wrapper", [[], CANNOT_MOUNT], ids=["tmpfs", "plain"])
def test_removal_follows_no_link_and_enters_no_mount(host, precious, wrapper):
    """CVE-2012-1174"""
    login = host.log_in(host.alice, wrapper=wrapper)
    assert host.box.run("mountpoint /run/user/alice/").ok == (not wrapper)
    assert host.box.output("stat -Lc '%U %a' /run/user/alice") == "alice 700"
    plant_traps(host, login)
    named = {"XDG_SESSION_ID": session_id(login)}
    login.finish()
    assert host.pam.run(rule(), "close_session", user="alice", env=named).status == Status.SUCCESS
    assert precious() and host.leftovers() == []


def test_a_mount_that_cannot_be_detached_is_reported_and_left_whole(host, precious):
    login = host.log_in(host.alice, wrapper=CANNOT_MOUNT)
    plant_traps(host, login)
    assert login.run("close_session") == [Status.SESSION_ERR]
    assert "Device or resource busy" in login.report.log_text
    assert precious() and host.box.listdir(f"/run/user/{host.alice.uid}") == ["a b", "file-mount"]
    host.visit(host.bob)
    assert precious() and host.leftovers() == []


def test_a_plain_directory_is_not_covered_by_a_later_login(host):
    for user in ("alice", "root"):
        host.log_in(user, wrapper=CANNOT_MOUNT).shell("touch $XDG_RUNTIME_DIR/first; chmod 777 $XDG_RUNTIME_DIR", user)
        assert host.log_in(user).shell("cd $XDG_RUNTIME_DIR; ls; stat -c %a .", user).stdout == "first\n700\n"


@pytest.mark.parametrize("obstacle", ["install -d -o bob {0}; touch {0}/file",
                                      "mkdir /srv/x; touch /srv/x/file; ln -s /srv/x {0}"])
def test_what_is_not_the_users_is_neither_exported_nor_removed(new_host, obstacle):
    directory = f"/run/user/{new_host.alice.uid}"
    new_host.box.run("mkdir /run/user; " + obstacle.format(directory), check=True)
    report = new_host.pam.run(rule(), "open_session", "close_session", user="alice")
    assert (report.statuses[0], report.env) == (Status.SESSION_ERR, {}) and directory in report.log_text
    assert new_host.leftovers() == [directory] and new_host.box.exists(f"{directory}/file")


@pytest.mark.parametrize("module", ["pam_namespace.so", f"{SYSTEM_MODULES}/pam_namespace.so"], ids=["ours", "debian"])
@pytest.mark.parametrize("order", [1, -1], ids=["before", "after"])
@pytest.mark.parametrize("propagation", ["private", "shared"])
def test_with_pam_namespace(host, module, order, propagation):
    box, directory = host.box, f"/run/user/{host.alice.uid}"
    box.run(f"mount --make-{propagation} / && mount --make-{propagation} /run", check=True)
    box.write("/etc/security/namespace.conf", "/var/tmp /unused tmpfs:noinit root\n")
    logins = [host.start(host.alice, [f"session required {module}", rule()][::order]) for _ in range(2)]
    for number, login in enumerate(logins):
        assert login.run("open_session") == [0], login.report
        assert login.shell(f"touch /var/tmp/private $XDG_RUNTIME_DIR/{number}", "alice").returncode == 0
    assert not box.exists("/var/tmp/private") and box.listdir(directory) == ["0", "1"]
    for login in logins:
        assert login.shell(f"ls {directory}; findmnt -no FSTYPE {directory}", "alice").stdout == "0\n1\ntmpfs\n"

    assert logins[0].run("close_session") == [0] and box.listdir(directory) == ["0", "1"]
    assert logins[1].run("close_session") == [0] and host.leftovers() == []
    assert not any(directory in box.read(f"/proc/{login.pid}/mounts") for login in logins)
