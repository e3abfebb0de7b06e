from concurrent.futures import ThreadPoolExecutor

import pytest

from support.constants import Flag, Status
from support.driver import command

HOME = "/srv/homes/staff/carol"
RULE = "session [default=ok] pam_mkhomedir.so"
LIST = command("find", "/srv/homes", "-mindepth", "1", "-printf", r"%P %y %m %U:%G\n")
CREATING = f"Creating directory '{HOME}'."


@pytest.fixture
def box(shared_pam):
    box = shared_pam.sandbox
    if not box.exists("/etc/skel/sub"):
        box.run(f"""useradd --no-log-init --uid=2002 --home-dir={HOME} carol
            rm -r /etc/skel; mkdir /etc/skel; cd /etc/skel
            echo text >.profile; mkdir -m 700 sub; install -m 4755 /dev/null sub/run; install -m 400 /dev/null sub/key
            ln -s /etc/shadow link; mkfifo fifo; mkdir /etc/other; echo >/etc/other/only""", check=True)
    box.run("rm -rf /srv/homes; mkdir /srv/homes", check=True)
    box.write("/etc/login.defs", "")
    return box


@pytest.fixture
def run(shared_pam, box):
    def open_session(options="", flags=0, umask=0o022, **transaction):
        return shared_pam.run(f"{RULE} {options}", ("umask", umask), ("open_session", flags), "close_session", LIST,
                              **{"user": "carol"} | transaction)

    return open_session


def tree(report):
    return dict(line.removeprefix("staff/").split(" ", 1) for line in report.outputs[0].stdout.splitlines())


def test_the_home_is_a_copy_of_the_skeleton(run, box):
    report = run()
    assert (report.status, report.infos, report.logs) == (Status.SUCCESS, [CREATING], [])
    assert tree(report) == {
        "staff": "d 755 0:0", "carol": "d 755 2002:2002", "carol/.profile": "f 644 2002:2002",
        "carol/link": "l 777 2002:2002", "carol/sub": "d 755 2002:2002", "carol/sub/run": "f 755 2002:2002",
        "carol/sub/key": "f 600 2002:2002",
    }
    assert (box.read(f"{HOME}/.profile"), box.stat("/etc/shadow").st_uid) == ("text\n", 0)


@pytest.mark.parametrize("options, login_defs, modes", [
    ("umask=077", "HOME_MODE 0711\n", ["700", "700", "600"]),
    ("umask=002", "", ["775", "775", "664"]),
    ("", "UMASK 027\n", ["750", "755", "644"]),
    ("", "UMASK 027\nHOME_MODE 02710\n", ["2710", "755", "644"]),
])
def test_modes(run, box, options, login_defs, modes):
    box.write("/etc/login.defs", login_defs)
    made = tree(run(options))
    assert [made[path].split()[1] for path in ("carol", "carol/sub", "carol/.profile")] == modes


@pytest.mark.parametrize("options, contents", [("skel=/etc/other/", ["only"]), ("skel=", [])])
def test_another_skeleton(run, box, options, contents):
    assert (run(options).status, box.listdir(HOME)) == (Status.SUCCESS, contents)


@pytest.mark.parametrize("options, flags", [("silent", 0), ("", Flag.SILENT)])
def test_silence(run, options, flags):
    report = run(options, flags)
    assert report.messages == [] and "carol/.profile" in tree(report)


def test_an_existing_home_is_left_alone(run, box):
    box.mkdir(HOME, 0o700)
    report = run("debug")
    assert (report.status, report.messages) == (Status.SUCCESS, [])
    assert (tree(report)["carol"], box.listdir(HOME)) == ("d 700 0:0", [])
    assert HOME in report.log_text


def test_roots_own_link_is_followed(run, box):
    box.mkdir("/srv/homes/moved")
    box.symlink("moved", "/srv/homes/staff")
    assert "moved/carol/.profile" in tree(run())


def test_a_dangling_link_in_its_place_is_not_followed(run, box):
    box.symlink("/srv/homes/target", HOME)
    report = run()
    assert (report.status, sorted(tree(report))) == (Status.PERM_DENIED, ["carol", "staff"])


@pytest.mark.parametrize("case, status", [
    ({"user": "nobody-at-all"}, Status.USER_UNKNOWN), ({"user": None}, Status.USER_UNKNOWN),
    ({"caller": 2001}, Status.PERM_DENIED), ({"options": "umask=x"}, Status.SESSION_ERR),
])
def test_failures_make_nothing(run, case, status):
    report = run(**case)
    assert (report.status, tree(report)) == (status, {})


@pytest.mark.differs("mkhomedir-whole-or-nothing")
def test_a_missing_skeleton_leaves_no_home(run):
    report = run("skel=/etc/absent")
    assert report.errors == [f"Unable to create and initialize directory '{HOME}'."]
    assert (report.status, list(tree(report))) == (Status.PERM_DENIED, ["staff"])


@pytest.mark.differs("mkhomedir-whole-or-nothing")
def test_a_full_disk_leaves_no_home(run):
    on_a_tiny_disk = 'mount -t tmpfs -o nr_inodes=5,mode=755 tiny /srv/homes && exec "$0"'
    report = run(wrapper=["unshare", "--mount", "sh", "-c", on_a_tiny_disk])
    assert report.status != Status.SUCCESS and list(tree(report)) == ["staff"]


@pytest.mark.differs("mkhomedir-parent-mode")
def test_the_callers_umask_plays_no_part(run):
    made = tree(run(umask=0o077))
    assert [made[path].split()[1] for path in ("staff", "carol", "carol/.profile")] == ["755", "755", "644"]


@pytest.mark.differs("mkhomedir-user-link")
def test_a_users_link_is_not_followed(run, box):
    box.mkdir("/srv/homes", owner="nobody")
    box.mkdir("/srv/homes/roots")
    box.symlink("roots", "/srv/homes/staff")
    assert (run().status, box.listdir("/srv/homes/roots")) == (Status.PERM_DENIED, [])


@pytest.mark.only_ours
def test_first_logins_at_once_each_find_a_whole_home(shared_pam, box):
    for number in range(300):
        box.write(f"/etc/large/{number}", "x")
    drivers = [shared_pam.open(f"{RULE} skel=/etc/large", user="carol") for _ in range(6)]

    def log_in(driver):
        with driver:
            return driver.call("open_session").status, driver.shell(f"cat {HOME}/* | wc -c", "carol").stdout

    with ThreadPoolExecutor(len(drivers)) as pool:
        assert set(pool.map(log_in, drivers)) == {(Status.SUCCESS, "300\n")}
    assert box.listdir("/srv/homes/staff") == ["carol"]
