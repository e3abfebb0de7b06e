import re

import pytest

from support.constants import OPERATIONS, Flag, Status
from support.driver import every_type
from support.session_setup import account

FAILING = "/usr/local/bin/failing"
FAILURE = f"{FAILING} failed: exit code 3"


@pytest.fixture
def run(shared_pam):
    account(shared_pam, "alice", 2000)
    shared_pam.sandbox.write(FAILING, "#!/bin/sh\necho out; echo err >&2; echo; printf last; exit 3\n", mode=0o755)

    def run_steps(arguments, *steps, **transaction):
        return shared_pam.run(every_type(f"[default=ok] pam_exec.so {arguments}"), *steps or ["open_session"],
                              **{"user": "alice"} | transaction)

    return run_steps


def test_the_command_gets_its_arguments_as_words(run):
    report = run("debug stdout /usr/bin/printf <%s> [a  b] $HOME;id quiet debug")
    assert (report.status, report.infos) == (Status.SUCCESS, ["<a  b><$HOME;id><quiet><debug>"])


def test_the_environment_is_pams_and_the_items(run):
    report = run("stdout /usr/bin/env", env={"OF_PAM": "a=b"}, process_env={"OF_THE_PROCESS": "1"},
                 items={"tty": "tty3", "ruser": "bob", "rhost": "$(far)"})
    assert sorted(report.infos) == ["OF_PAM=a=b", "PAM_RHOST=$(far)", "PAM_RUSER=bob", "PAM_SERVICE=svc",
                                    "PAM_TTY=tty3", "PAM_TYPE=open_session", "PAM_USER=alice"]
    assert report.env == {"OF_PAM": "a=b"}


def test_it_runs_once_in_each_operation_but_setcred(run):
    report = run("stdout /usr/bin/printenv PAM_TYPE", *(step for step in OPERATIONS if step != "setcred"))
    assert report.status == Status.SUCCESS
    assert report.infos == ["auth", "account", "open_session", "close_session", "password"]
    assert run(FAILING, "setcred").status == Status.IGNORE


@pytest.mark.parametrize("name, status", [
    ("open_session", Status.SYSTEM_ERR), ("close_session", Status.IGNORE), ("session", Status.IGNORE),
])
def test_type_chooses_the_operation(run, name, status):
    assert run(f"type={name} {FAILING}").status == status


@pytest.mark.parametrize("options, errors, logs", [
    ("", [FAILURE], 1), ("quiet", [], 1), ("quiet_log", [FAILURE], 0), ("QUIET Quiet_Log", [], 0),
])
def test_a_failure_is_reported(run, options, errors, logs):
    report = run(f"{options} {FAILING}")
    assert (report.status, report.errors, report.infos, report.stderr) == (Status.SYSTEM_ERR, errors, [], "")
    assert report.log_text.count(FAILURE) == logs


@pytest.mark.parametrize("arguments, error", [
    ("/bin/sh -c [kill -9 $$]", "/bin/sh failed: caught signal 9"), ("/absent", "/absent failed: exit code 2"),
    ("/etc/passwd", "/etc/passwd failed: exit code 13"),
])
def test_other_failures(run, arguments, error):
    report = run(arguments)
    assert (report.status, report.errors) == (Status.SYSTEM_ERR, [error])


@pytest.mark.parametrize("arguments", ["", "quiet"])
def test_it_needs_a_command(run, arguments):
    assert run(arguments).status == Status.SERVICE_ERR


def test_it_asks_for_the_user(run):
    assert run("stdout /usr/bin/printenv PAM_USER", user=None, answers=["typed"]).infos == ["typed"]
    assert run("/bin/true", user=None).status == Status.CONV_ERR


@pytest.mark.parametrize("flags", [0, Flag.SILENT])
def test_stdout_sends_each_line(run, shared_pam, flags):
    report = run(f"stdout log=/tmp/unused {FAILING}", ("open_session", flags))
    assert report.infos == ["out", "err", "", "last"] and not shared_pam.sandbox.exists("/tmp/unused")


def test_stdout_splits_a_long_line(run):
    assert [len(text) for text in run("stdout /usr/bin/printf %100000s x").infos] == [4095] * 24 + [1720]


def test_log_appends_under_a_date(run, shared_pam):
    run(f"log=/tmp/exec.log {FAILING}", "open_session", "close_session")
    entry = r"\*\*\* \w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}\nout\nerr\n\nlast"
    assert re.fullmatch(entry * 2, shared_pam.sandbox.read("/tmp/exec.log"))
    assert shared_pam.sandbox.stat("/tmp/exec.log").st_mode & 0o777 == 0o644


@pytest.mark.parametrize("options, ids", [("", "2001\t0\t0\t0"), ("seteuid", "0\t0\t0\t0")])
def test_the_ids_under_a_setuid_caller(run, options, ids):
    report = run(f"stdout {options} /bin/grep ^Uid: /proc/self/status", caller=2001, setuid=True)
    assert report.infos == [f"Uid:\t{ids}"]


def test_the_command_has_no_other_descriptor_and_no_input(run):
    report = run("stdout /bin/sh -c [ls /proc/$$/fd; cat]", wrapper=["sh", "-c", 'exec "$0" 7</etc/shadow'])
    assert (report.status, report.infos) == (Status.SUCCESS, ["0", "1", "2"])


def test_expose_authtok_asks_once_and_passes_the_password(shared_pam):
    report = shared_pam.run(["auth required pam_exec.so expose_authtok stdout /usr/bin/od -An -c"] * 2, answers=["p w"])
    assert (report.prompts, report.infos) == (["Password: "], ["   p       w"] * 2)


@pytest.mark.parametrize("command, infos", [("/usr/bin/wc -c", ["511"]), ("/bin/true", [])])
def test_a_huge_password_is_cut_and_blocks_nothing(run, command, infos):
    """CVE-2015-3238."""
    report = run(f"expose_authtok stdout {command}", "authenticate", answers=["x" * 200_000])
    assert (report.status, report.infos) == (Status.SUCCESS, infos)


@pytest.mark.parametrize("step", ["open_session", "chauthtok"])
def test_expose_authtok_is_for_authentication(run, step):
    report = run("expose_authtok stdout /usr/bin/wc -c", "authenticate", step, answers=["secret"])
    assert report.infos == ["6", "0"] and "expose_authtok not supported for type" in report.log_text


def test_a_failed_conversation_runs_nothing(run):
    report = run("expose_authtok stdout /bin/echo ran", "authenticate")
    assert (report.status, report.infos) == (Status.CONV_ERR, [])


@pytest.mark.differs("exec-forged-item")
def test_variables_cannot_pose_as_items(run):
    report = run("stdout /usr/bin/env", env={"PAM_USER": "root", "PAM_RHOST": "trusted", "PAM_TYPE": "auth"})
    assert sorted(report.infos) == ["PAM_SERVICE=svc", "PAM_TYPE=open_session", "PAM_USER=alice"]


@pytest.mark.differs("exec-user-variables")
def test_the_users_file_does_not_steer_the_command(run, shared_pam):
    shared_pam.sandbox.write("/etc/environment", "PATH=/bin\nKEPT=1\n")
    shared_pam.sandbox.write("/home/alice/.pam_environment", "PATH=/home/alice\nBASH_ENV=/home/alice/rc\nKEPT\n")
    report = shared_pam.run(["session required pam_env.so user_readenv=1"] * 2 +
                            ["session required pam_exec.so stdout /usr/bin/env"], "open_session", user="alice")
    assert sorted(line for line in report.infos if not line.startswith("PAM_")) == ["KEPT=1", "PATH=/bin"]
    assert report.env == {"PATH": "/home/alice", "BASH_ENV": "/home/alice/rc"}


@pytest.mark.only_ours
@pytest.mark.parametrize("arguments, cause", [
    ("/absent", "No such file"), ("/etc/passwd", "Permission denied"), ("/bin/sh -c [kill -9 $PPID]", "was killed"),
])
def test_a_command_with_no_exit_code_is_logged_with_the_cause(run, arguments, cause):
    report = run(arguments)
    assert report.status == Status.SYSTEM_ERR and cause in report.log_text
    assert "exit code" not in report.log_text and "exit code 0" not in report.errors[0]


def test_a_relative_command_runs_under_a_daemon(run):
    assert run("stdout bin/echo ran", ("chdir", "/"), "open_session").infos == ["ran"]


@pytest.mark.differs("exec-relative-command")
def test_the_working_directory_does_not_choose_the_command(run, shared_pam):
    shared_pam.sandbox.write("/home/alice/bin/echo", "#!/bin/sh\necho planted\n", mode=0o755)
    assert run("stdout bin/echo ran", ("chdir", "/home/alice"), "open_session").infos == ["ran"]


@pytest.mark.differs("exec-log-link")
@pytest.mark.parametrize("plant", ["ln -s /etc/precious log", "ln /etc/precious log"])
def test_a_planted_log_is_not_written(run, shared_pam, plant):
    shared_pam.sandbox.run(f"echo kept >/etc/precious; rm -f log; {plant}", cwd="/home/alice", check=True)
    report = run("log=/home/alice/log /bin/echo ran")
    assert (report.status, shared_pam.sandbox.read("/etc/precious")) == (Status.SUCCESS, "kept\n")
    assert "cannot log to /home/alice/log" in report.log_text


@pytest.mark.parametrize("log", ["/srv/log/exec", "/dev/full"])
def test_the_command_runs_whatever_becomes_of_its_log(run, shared_pam, log):
    shared_pam.sandbox.run("install -d -m 775 -g daemon /srv/log; install -o daemon /dev/null /srv/log/exec",
                           check=True)
    assert run(f"log={log} /bin/true").status == Status.SUCCESS
    assert run(f"log={log} {FAILING}").errors == [FAILURE]


@pytest.mark.differs("exec-unusable-log")
@pytest.mark.parametrize("log", ["/absent/log", "/etc", ""])
def test_a_log_that_cannot_be_opened_is_left_out(run, log):
    report = run(f"log={log} /bin/true")
    assert report.status == Status.SUCCESS and "cannot log to" in report.log_text


@pytest.mark.differs("exec-background-child")
def test_a_process_left_behind_is_not_waited_for(run, shared_pam):
    seconds = 600 if shared_pam.is_ours else 1
    assert run(f"stdout /bin/sh -c [(sleep {seconds}; echo late) & echo early]").infos == ["early"]


@pytest.mark.differs("exec-generic-arguments")
def test_use_first_pass_forbids_asking(run):
    report = run("expose_authtok use_first_pass /bin/true", "authenticate", answers=["unasked"])
    assert (report.status, report.prompts) == (Status.AUTH_ERR, [])


def test_no_answer_is_no_input(run):
    report = run("expose_authtok stdout /usr/bin/wc -c", "authenticate", answers=[None])
    assert (report.status, report.infos) == (Status.SUCCESS, ["0"])
