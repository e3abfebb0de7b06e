import errno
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
            echo text >.profile; mkdir sub; install -m 4755 /dev/null sub/run; install -m 600 /dev/null sub/key
            ln -s /etc/shadow link; mkfifo fifo; mkdir /etc/other; echo >/etc/other/only
            mkdir /etc/closed; cd /etc/closed
            mkdir -m 700 sub; install -m 400 /dev/null key; echo >plain""", check=True)
    box.run("rm -rf /srv/homes; mkdir /srv/homes", check=True)
    box.write("/etc/login.defs", "")
    return box


@pytest.fixture
def run(shared_pam, box):
    def open_session(options="", flags=0, umask=0o022, first=(), **transaction):
        return shared_pam.run(f"{RULE} {options}", *first, ("umask", umask), ("open_session", flags), "close_session",
                              LIST, **{"user": "carol"} | transaction)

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
    ("", "UMASK 027;\n", ["750", "755", "644"]),
    ("", "UMASK 022\nHOME_MODE\n", ["755", "755", "644"]),
    ("", "UMASK 027\n", ["750", "755", "644"]),
    ("", "UMASK 027\nHOME_MODE 02710\n", ["2710", "755", "644"]),
])
def test_modes(run, box, options, login_defs, modes):
    box.write("/etc/login.defs", login_defs)
    made = tree(run(options))
    assert [made[path].split()[1] for path in ("carol", "carol/sub", "carol/.profile")] == modes


@pytest.mark.parametrize("options, contents", [("skel=/etc/other/", ["only"]), ("skel=", []),
                                               ("skel=etc/other", ["only"])])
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
    ({"caller": 2001}, Status.PERM_DENIED),
])
def test_failures_make_nothing(run, case, status):
    report = run(**case)
    assert (report.status, tree(report)) == (status, {})


def test_a_deep_skeleton_is_copied(run, box):
    box.write(f"/etc/deep/{'d/' * 100}last", "text")
    assert (run("skel=/etc/deep").status, box.read(f"{HOME}/{'d/' * 100}last")) == (Status.SUCCESS, "text")


def test_it_needs_no_getrandom(run):
    report = run(first=[("refuse_call", "getrandom", errno.ENOSYS)])
    assert report.status == Status.SUCCESS and "carol/.profile" in tree(report)


@pytest.mark.differs("mkhomedir-never-more-open")
def test_a_copy_is_never_more_open_than_its_original(run):
    made = tree(run("skel=/etc/closed umask=002"))
    assert [made[f"carol{path}"].split()[1] for path in ("", "/sub", "/key", "/plain")] == ["775", "700", "400", "644"]


@pytest.mark.differs("setup-malformed-number")
@pytest.mark.parametrize("options, login_defs, mode", [
    ("umask=x", "", "755"), ("umask=", "", "755"), ("", 'UMASK "027"\n', "750"),
    ("", "UMASK 077\nHOME_MODE x\n", "700"),
])
def test_a_slip_in_a_mode_neither_refuses_nor_opens_the_home(run, box, options, login_defs, mode):
    box.write("/etc/login.defs", login_defs)
    report = run(options)
    assert report.status == Status.SUCCESS and tree(report)["carol"].split()[1] == mode and report.logs


@pytest.mark.differs("mkhomedir-whole-or-nothing")
@pytest.mark.parametrize("options, mount_options", [("skel=/etc/absent", "size=1m"), ("", "nr_inodes=5")])
def test_a_skeleton_that_cannot_be_copied_leaves_an_empty_home(run, options, mount_options):
    on_a_tiny_disk = f'mount -t tmpfs -o {mount_options},mode=755 tiny /srv/homes && exec "$0"'
    report = run(options, wrapper=["unshare", "--mount", "sh", "-c", on_a_tiny_disk])
    assert (report.status, tree(report)) == (Status.SUCCESS, {"staff": "d 755 0:0", "carol": "d 755 2002:2002"})
    assert "is left empty" in report.log_text


@pytest.mark.differs("mkhomedir-parent-mode")
def test_the_callers_umask_plays_no_part(run):
    made = tree(run(umask=0o077))
    assert [made[path].split()[1] for path in ("staff", "carol", "carol/.profile")] == ["755", "755", "644"]


@pytest.mark.differs("mkhomedir-user-link")
def test_a_users_link_is_not_followed(run, box):
    box.mkdir("/srv/homes", owner="nobody")
    box.mkdir("/srv/homes/roots")
    box.symlink("roots", "/srv/homes/staff")
    report = run()
    assert (report.status, box.listdir("/srv/homes/roots")) == (Status.SUCCESS, [])
    assert report.errors == [f"Unable to create and initialize directory '{HOME}'."]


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
