from concurrent.futures import ThreadPoolExecutor

import pytest

from support.constants import Flag, Status
from support.driver import shell
from support.session_setup import WITHOUT_SETUID, account

PLACES = [f"{place}/motd{end}" for place in ("/etc", "/run", "/usr/lib") for end in ("", ".d")]
SCRIPTS = "/etc/update-motd.d"
DYNAMIC = "/run/motd.dynamic"


@pytest.fixture
def box(shared_pam):
    account(shared_pam, "alice", 2000)
    shared_pam.sandbox.run(f"rm -rf {' '.join(PLACES)} {SCRIPTS} {DYNAMIC}*", check=True)
    return shared_pam.sandbox


@pytest.fixture
def run(shared_pam, box):
    def run_steps(options="", *steps, files=None, **transaction):
        for path, text in (files or {}).items():
            box.write(path, text, mode=0o755 if path.startswith(SCRIPTS) else 0o644)
        return shared_pam.run(f"session [default=ok] pam_motd.so {options}", *steps or ["open_session"],
                              **{"user": "alice"} | transaction)

    return run_steps


@pytest.mark.parametrize("first", range(4))
def test_the_first_file_that_exists_is_shown(run, first):
    paths = ["/etc/motd", "/run/motd", "/usr/lib/motd"][first:]
    report = run(files={path: f"{path}\n" for path in paths})
    assert (report.status, report.infos, report.logs) == (Status.IGNORE, paths[:1], [])
    assert report.env == {"MOTD_SHOWN": "pam"}


@pytest.mark.parametrize("text, infos", [
    ("a\n\n\x1b[1mb %s\n\n", ["a\n\n\x1b[1mb %s\n"]), ("no end", ["no end"]), ("\n", [""]), ("", []),
    ("x" * 65536, ["x" * 65536]), ("x" * 65537, []),
], ids=["lines", "no-newline", "blank", "empty", "largest", "too-large"])
def test_the_text(run, text, infos):
    assert run(files={"/etc/motd": text, "/run/motd": "hidden"}).infos == infos


def test_directories_are_merged_by_name(run, box):
    box.symlink("/dev/null", "/etc/motd.d/silenced")
    box.symlink("/absent", "/etc/motd.d/dangling")
    box.mkdir("/etc/motd.d/directory")
    paths = ["/etc/motd", "/usr/lib/motd.d/.dot", "/run/motd.d/B", "/usr/lib/motd.d/a", "/etc/motd.d/b",
             "/run/motd.d/dangling"]
    hidden = ["/run/motd.d/b", "/usr/lib/motd.d/B", "/run/motd.d/silenced", "/run/motd.d/directory"]
    report = run(files={path: path for path in paths + hidden})
    assert (report.infos, report.logs) == (paths, [])


@pytest.mark.parametrize("options, infos", [
    ("motd=/absent::/run/motd:/etc/motd", ["/run/motd"]), ("motd_dir=/run/motd.d:/etc/motd.d", ["/run/motd.d/a"]),
    ("motd=/run/motd motd_dir=/run/motd.d", ["/run/motd", "/run/motd.d/a"]),
    ("motd= motd_dir=", ["/etc/motd", "/etc/motd.d/a"]),
])
def test_either_option_replaces_both_defaults(run, options, infos):
    paths = ["/etc/motd", "/run/motd", "/etc/motd.d/a", "/run/motd.d/a"]
    assert run(options, files={path: path for path in paths}).infos == infos


def test_files_are_read_with_the_users_rights(run, box):
    for path in ("/etc/motd", "/etc/motd.d/a"):
        box.write(path, "secret", mode=0o640)
    report = run("", ("become", 0, 0, 0, 0, 0), "open_session", files={"/run/motd": "public", "/run/motd.d/a": "also"})
    assert report.infos == ["public", "also"]


@pytest.mark.parametrize("step, user, status", [
    (("open_session", Flag.SILENT), "alice", Status.IGNORE), ("close_session", "alice", Status.IGNORE),
    ("open_session", "nobody-at-all", Status.SESSION_ERR), ("open_session", None, Status.SESSION_ERR),
])
def test_when_nothing_is_shown(run, step, user, status):
    report = run("", step, user=user, files={"/etc/motd": "hello"})
    assert (report.status, report.infos, report.env) == (status, [], {})


def script(text):
    return f"#!/bin/sh\n{text}\n"


def test_the_scripts_make_the_dynamic_motd(run, box):
    files = {f"{SCRIPTS}/{name}": script(text) for name, text in {
        "20-second": "id -u; umask; env | grep -v ^PWD=", "10-first": "echo first", "30-old.dpkg-old": "echo old",
    }.items()}
    report = run(f"motd={DYNAMIC}", ("umask", 0o77), "open_session", shell("umask"), files=files, env={"OF_PAM": "1"})
    assert report.infos == ["first\n0\n0022\nPATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"]
    assert (box.stat(DYNAMIC).st_mode & 0o777, report.outputs[0].stdout) == (0o644, "0077\n")


@pytest.mark.parametrize("options, text", [("noupdate", "echo new"), ("", "echo half; exit 1")])
def test_the_earlier_dynamic_motd_stays(run, options, text):
    report = run(f"motd={DYNAMIC} {options}", files={DYNAMIC: "earlier", f"{SCRIPTS}/10-a": script(text)})
    assert report.infos == ["earlier"]


def test_nothing_is_made_in_the_home(run, box):
    """CVE-2010-0832: Ubuntu's module gave away whatever ~/.cache pointed to."""
    box.symlink("/etc/shadow", "/home/alice/.cache")
    before = box.listdir("/home/alice")
    run(files={f"{SCRIPTS}/10-a": script("echo a")})
    assert (box.listdir("/home/alice"), box.stat("/etc/shadow").st_uid) == (before, 0)


@pytest.mark.only_ours
def test_logins_at_once_each_see_a_whole_motd(run, shared_pam, box):
    run(f"motd={DYNAMIC}", files={f"{SCRIPTS}/10-a": script("echo start; sleep 0.0$(($$ % 9)); echo end")})
    with ThreadPoolExecutor(6) as pool:
        reports = list(pool.map(lambda _: shared_pam.run(None, "open_session", user="alice"), range(6)))
    assert [report.infos for report in reports] == [["start\nend"]] * 6
    assert [name for name in box.listdir("/run") if "motd" in name] == ["motd.dynamic"]


@pytest.mark.differs("motd-update-isolation")
def test_the_scripts_get_nothing_of_the_callers(run):
    report = run(f"motd={DYNAMIC}", ("chdir", "/home/alice"), "open_session",
                 wrapper=["sh", "-c", 'exec "$0" 7</etc/shadow'],
                 files={f"{SCRIPTS}/10-a": script("pwd; [ ! -e /proc/$$/fd/7 ] || echo leaked; echo noise >&2")})
    assert (report.infos, report.stderr) == (["/"], "")


@pytest.mark.differs("motd-special-file")
def test_a_fifo_is_skipped(run, shared_pam, box):
    box.run(["mkfifo", "/etc/motd"], check=True)
    report = run(files={"/etc/motd.d/a": "next"}, wrapper=[] if shared_pam.is_ours else ["timeout", "3"])
    assert report.infos == ["next"]


@pytest.mark.differs("setup-windows-text")
def test_windows_text_reads_as_clean(run):
    assert run(files={"/etc/motd": "\ufeffa\r\nb\r\n"}).infos == ["a\nb"]


@pytest.mark.differs("setup-damaged-line")
def test_damage_costs_only_its_line(run):
    assert run(files={"/etc/motd": "a\0b\nc\n\0\0"}).infos == ["a\nc"]


@pytest.mark.differs("setup-incomplete-drop")
def test_a_failed_drop_shows_nothing(run):
    report = run(files={"/etc/motd": "hello"}, wrapper=WITHOUT_SETUID)
    assert (report.status, report.infos) == (Status.IGNORE, []) and report.logs


@pytest.mark.differs("setup-unprivileged-caller")
def test_another_user_shows_nothing(run):
    report = run(files={"/etc/motd": "hello"}, caller=2001)
    assert (report.status, report.infos) == (Status.IGNORE, [])
