"""Debian's passwd and chpasswd change passwords through its policy."""

import pytest

from sandbox.accounts import crypt
from support.real_programs import SETUPS

OLD, NEW = "right horse battery", "an0ther Staple, then"


@pytest.fixture(params=SETUPS)
def box(make_sandbox, request):
    box = make_sandbox(**SETUPS[request.param])
    box.add_user("alice", OLD)
    return box


def has_password(box, user, password):
    stored = box.record("shadow", user)[1]
    return crypt(password, stored) == stored


def change_own(box, current, *new):
    terminal = box.spawn(["passwd"], user="alice")
    terminal.answer_secret("Current password: ", current)
    for prompt, password in zip(("New password: ", "Retype new password: "), new):
        terminal.answer_secret(prompt, password)
    return terminal


def test_a_user_changes_their_own(box):
    terminal = change_own(box, OLD, NEW, NEW)
    assert terminal.wait() == 0
    assert "password updated successfully" in terminal.transcript
    assert has_password(box, "alice", NEW) and box.record("shadow", "alice")[1].startswith("$y$")


@pytest.mark.parametrize("typed", [["guess"], [OLD, NEW, "a slip of the hand"]], ids=["wrong-current", "mistyped"])
def test_a_failed_change_changes_nothing(box, typed):
    before = box.read("/etc/shadow")
    terminal = change_own(box, *typed)
    assert terminal.wait() == 10
    assert "password unchanged" in terminal.transcript
    assert box.read("/etc/shadow") == before


def test_root_needs_no_old_password(box):
    assert box.run(["passwd", "alice"], stdin=f"{NEW}\n{NEW}\n").ok
    assert has_password(box, "alice", NEW)


def test_chpasswd_changes_several_in_one_process(box):
    box.add_user("bob", OLD)
    assert box.run(["chpasswd"], stdin=f"alice:{NEW}\nbob:{NEW}!\n").ok
    assert has_password(box, "alice", NEW) and has_password(box, "bob", f"{NEW}!")
    assert len(box.syslog("pam_unix(chpasswd:chauthtok): password changed for")) == 2
