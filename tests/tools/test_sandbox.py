"""The sandbox keeps its promises: every privileged test relies on them."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from sandbox import PROJECT, SYSTEM_LIBRARIES, Sshd
from sandbox.accounts import crypt, hash_password


@pytest.fixture
def box(make_sandbox):
    return make_sandbox(library="system")


def test_changes_stay_inside(box):
    box.add_user("sandboxed", "secret")
    assert box.output("id -un", user="sandboxed") == "sandboxed"
    assert "sandboxed" not in Path("/etc/passwd").read_text()
    assert "Read-only" in box.run(["touch", PROJECT / "stray"]).stderr


@pytest.mark.parametrize("namespace", ["mnt", "pid", "net", "uts", "ipc"])
def test_namespace_is_private(box, namespace):
    assert box.output(["readlink", f"/proc/self/ns/{namespace}"]) != os.readlink(f"/proc/self/ns/{namespace}")


@pytest.mark.parametrize("climb", ["", "../../../../.."])
def test_a_link_never_leads_to_the_machine(box, tmp_path, climb):
    outside = tmp_path / "file"
    outside.write_text("outside")
    box.mkdir(tmp_path)
    box.symlink(f"{climb}{outside}", "/etc/link")
    box.write("/etc/link", "inside")
    assert (box.read(outside), outside.read_text()) == ("inside", "outside")


def test_setuid_program_on_a_terminal_logs(box):
    alice, bob = box.add_user("alice"), box.add_user("bob", "secret")
    terminal = box.spawn(["su", bob, "-c", "id -un"], user=alice)
    terminal.answer_secret("Password: ", "secret")
    assert (terminal.wait(), terminal.transcript) == (0, "Password: \nbob\n")
    assert box.syslog("session opened for user bob")
    box.clear_syslog()
    assert box.syslog() == []


def test_terminal_has_a_name_inside(box):
    terminal = box.spawn(["tty"])
    assert (terminal.wait(), terminal.transcript, terminal.tty) == (0, "/dev/pts/0\n", "/dev/pts/0")


def test_threads_each_get_the_hash_of_their_own_password():
    passwords = [f"secret {number}" for number in range(100)]
    with ThreadPoolExecutor(4) as pool:
        hashes = list(pool.map(hash_password, passwords))
    assert all(hashed.startswith("$6$") for hashed in hashes)
    assert list(map(crypt, passwords, hashes)) == hashes


def test_closing_ends_what_runs_inside(box):
    sleeper = box.start("echo started; exec sleep 1000")
    assert sleeper.stdout.readline() == "started\n"
    box.close()
    assert sleeper.returncode < 0 and not Path(f"/proc/{box.pid}").exists()


def test_layer_serves_ssh_on_the_machines_own_pam(make_sandbox):
    box = make_sandbox(layer="programs", library="system")
    library = f"{SYSTEM_LIBRARIES}/libpam.so.0"
    assert box.read_bytes(library) == Path(library).read_bytes()
    alice = box.add_user("alice", "secret")
    sshd = Sshd(box)
    assert sshd.run(alice, "id -un").stdout == "alice\n"
    assert sshd.run(alice, "id -un", password="secret").stdout == "alice\n"
