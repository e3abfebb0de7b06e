"""misc_conv, on a terminal and on pipes."""

import signal
import subprocess

import pexpect
import pytest

from support.constants import Status, Style
from support.driver import decode, encode
from support.implementations import built
from support.report import Report

OK, FAILED = Status.SUCCESS, Status.CONV_ERR
NAME, PASSWORD = (Style.ECHO_ON, "Name: "), (Style.ECHO_OFF, "Password: ")
NOTICES = (Style.INFO, "Hello", Style.ERROR, "Oops")
differs = pytest.mark.differs


class Application:
    def __init__(self, implementation, directory):
        self.environment = implementation.environment()
        self.script, self.report = directory / "script", directory / "report"

    def _arguments(self, steps):
        self.script.write_text("".join(encode(step) + "\n" for step in steps))
        return [str(path) for path in (built("tests/pam_driver"), self.script, self.report)]

    def on_terminal(self, *steps):
        program, *arguments = self._arguments(steps)
        terminal = pexpect.spawn(program, arguments, env=self.environment, encoding="utf-8", timeout=120, use_poll=True)
        terminal.delaybeforesend = terminal.ptyproc.delayafterclose = 0
        return terminal

    def on_pipes(self, typed, *steps):
        run = subprocess.run(self._arguments(steps), input=typed, capture_output=True, text=True, env=self.environment)
        assert run.returncode == 0, run.stderr
        return run

    def replies(self, command="misc_conv"):
        return Report([decode(line) for line in self.report.read_bytes().splitlines()]).replies(command)


@pytest.fixture
def application(implementation, tmp_path):
    return Application(implementation, tmp_path)


def type_after(terminal, prompt, text):
    """Linux-PAM prints a prompt and then discards what was typed so far, so wait until it is reading."""
    terminal.expect_exact(prompt)
    shown = terminal.before + prompt
    while open(f"/proc/{terminal.pid}/stat").read().rpartition(") ")[2][0] != "S":
        terminal.expect([pexpect.TIMEOUT], timeout=0.005)
    terminal.send(text)
    return shown


def rest(terminal):
    terminal.expect(pexpect.EOF)
    assert terminal.getecho()
    assert terminal.wait() == 0, terminal.before
    return terminal.before


def test_a_name_is_echoed_and_a_password_is_not(application):
    terminal = application.on_terminal(("misc_conv", *NOTICES, *NAME, *PASSWORD))
    shown = type_after(terminal, "Name: ", "alice\n") + type_after(terminal, "Password: ", "secret\n") + rest(terminal)
    assert shown == "Hello\r\nOops\r\nName: alice\r\nPassword: \r\n"
    assert application.replies() == [(OK, [None, None, "alice", "secret"])]


def test_the_end_of_input_is_no_answer(application):
    terminal = application.on_terminal(("misc_conv", *NAME), ("misc_conv", *PASSWORD))
    shown = type_after(terminal, "Name: ", "\x04") + type_after(terminal, "Password: ", "\x04") + rest(terminal)
    assert shown == "Name: \r\nPassword: \r\n"
    assert application.replies() == [(OK, [None])] * 2


def test_suspending_is_held_back_while_echo_is_off(application):
    terminal = application.on_terminal(("misc_conv", *PASSWORD))
    type_after(terminal, "Password: ", "")
    with open(f"/proc/{terminal.pid}/status") as status:
        blocked = next(int(line.split()[1], 16) for line in status if line.startswith("SigBlk"))
    assert blocked == 1 << (signal.SIGTSTP - 1)
    terminal.send("\n")
    rest(terminal)


@differs("conv-partial-line")
def test_ctrl_d_in_the_middle_of_a_line_does_not_end_it(application):
    terminal = application.on_terminal(("misc_conv", *PASSWORD))
    type_after(terminal, "Password: ", "ab\x04cd\n")
    rest(terminal)
    assert application.replies() == [(OK, ["abcd"])]


def test_it_warns_when_time_runs_short_and_asks_again(application):
    terminal = application.on_terminal(("misc_deadlines", 1, None), ("misc_conv", *PASSWORD), "misc_variables")
    terminal.expect_exact("...Time is running out...\r\n")
    type_after(terminal, "Password: ", "secret\n")
    rest(terminal)
    assert application.replies() == [(OK, ["secret"])]
    assert application.replies("misc_variables")[0].value["warn_time"] == 0


@pytest.mark.parametrize("seconds", [-1, 1])
def test_it_gives_up_when_time_is_over(application, seconds):
    terminal = application.on_terminal(("misc_deadlines", None, seconds, "Hurry\n", "Too late\n"),
                                       ("misc_conv", *PASSWORD), "misc_variables")
    assert rest(terminal).endswith("Too late\r\n")
    assert application.replies() == [(FAILED, None)]
    assert application.replies("misc_variables")[0].value["died"] == 1


def test_the_variables_start_as_documented(application):
    application.on_pipes("", "misc_variables")
    assert application.replies("misc_variables")[0].value == {
        "warn_time": 0, "die_time": 0, "died": 0, "warn_line": "...Time is running out...\n",
        "die_line": "...Sorry, your time is up!\n", "has_binary_handler": 0, "has_binary_free": 1}


def test_on_pipes_each_answer_takes_one_line(application):
    run = application.on_pipes("alice\n\nlast", ("misc_conv", *NOTICES, *NAME, *PASSWORD), *[("misc_conv", *NAME)] * 2)
    assert (run.stdout, run.stderr) == ("Hello\n", "Oops\nName: Password: Name: \nName: \n")
    assert application.replies() == [(OK, [None, None, "alice", ""]), (OK, ["last"]), (OK, [None])]


@differs("conv-long-answer")
def test_an_answer_that_is_too_long_fails_and_does_not_spill_into_the_next(application):
    application.on_pipes("a" * 5000 + "\nnext\n", *[("misc_conv", *PASSWORD)] * 2)
    assert application.replies() == [(FAILED, None), (OK, ["next"])]


@pytest.mark.parametrize("messages", [(), (Style.RADIO, "?"), (*NAME, 99, "?")])
def test_no_messages_or_an_unknown_style_fail(application, messages):
    application.on_pipes("alice\n", ("misc_conv", *messages))
    assert application.replies() == [(FAILED, None)]


def test_a_binary_prompt_needs_a_handler(application):
    application.on_pipes("", ("misc_binary", 0), ("misc_binary", 1))
    assert application.replies("misc_binary") == [(FAILED, None), (OK, "\0\0\0\7\2hi")]
