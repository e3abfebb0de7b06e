"""Our pam_namespace under Debian's su and sshd, on our library and on Linux-PAM's."""

import pytest

from sandbox import Sshd
from support.namespace_plugin import CONFIG, INIT, SHIPPED

LOOK = "ls /tmp; echo -; ls ~"


@pytest.fixture(scope="module", params=["ours", "system"])
def box(request, make_module_sandbox):
    box = make_module_sandbox(layer="programs", library=request.param, modules=["pam_namespace"], shows_project=False)
    for name in ("alice", "bob", "carol"):
        box.add_user(name)
        box.write(f"/home/{name}/real", "")
    box.write("/tmp/real", "")
    box.copy_in(SHIPPED / "namespace.init", INIT)
    box.append("/etc/pam.d/sshd", "session required pam_namespace.so\n")
    return box


@pytest.fixture(scope="module")
def sshd(box):
    return Sshd(box)


def configure(box, arguments="", tmp="user"):
    box.run("rm -rf /tmp-inst /home/*/*.inst", check=True)
    box.write(CONFIG, f"/tmp /tmp-inst/ {tmp} root,carol\n$HOME $HOME/$USER.inst/ user root,carol\n")
    box.write_policy("su", "auth required pam_permit.so", "account required pam_permit.so",
                     f"session required pam_namespace.so {arguments}")


@pytest.mark.parametrize("program", ["su", "ssh"])
def test_users_see_their_own_and_the_exempt_see_the_real(box, sshd, program):
    def log_in(user, script):
        result = sshd.run(user, script) if program == "ssh" else box.run(["su", user, "-c", script])
        return result.checked().stdout.split()

    configure(box)
    for user in ("alice", "bob"):
        assert log_in(user, f"{LOOK}; touch /tmp/tmp-of-{user} ~/home-of-{user}; test -O ~/.profile") == ["-"]
    for user in ("alice", "bob"):
        assert log_in(user, LOOK) == [f"tmp-of-{user}", "-", f"home-of-{user}"]
    assert log_in("carol", LOOK) == ["real", "-", "real"]
    assert "tmp-inst" not in box.read("/proc/1/mountinfo")
    assert not box.run("ls /tmp-inst/alice", user="bob").ok


@pytest.mark.parametrize("arguments, target, seen", [
    ("unmnt_remnt", "bob", ["of-bob", "-", "alice.inst", "real"]),
    ("unmnt_remnt", "carol", ["real", "-", "alice.inst", "real"]),
    ("unmnt_only", "bob", ["real", "-", "alice.inst", "real"]),
])
def test_su_from_one_user_to_another(box, sshd, arguments, target, seen):
    configure(box, arguments)
    sshd.run("bob", "touch /tmp/of-bob").checked()
    script = f"touch /tmp/of-alice; su {target} -c 'ls /tmp; echo -; ls /home/alice'; echo -; ls /tmp"
    assert sshd.run("alice", script).checked().stdout.split() == [*seen, "-", "of-alice"]


def test_a_tmpdir_goes_at_logout(box, sshd):
    configure(box, tmp="tmpdir")
    assert box.output(["su", "alice", "-c", "touch /tmp/by-su; ls /tmp"]) == "by-su"
    assert box.listdir("/tmp-inst") == []
    assert sshd.run("alice", "touch /tmp/by-ssh; ls /tmp").stdout == "by-ssh\n"
    box.wait_until(lambda: box.listdir("/tmp-inst") == [], "sshd to close the session")


def test_an_ssh_agent_survives_a_private_tmp(box):
    configure(box, tmp="user:keep=ssh-*")
    script = 'eval "$(ssh-agent)" >/dev/null; su alice -c "ssh-add -l"; su bob -c "ls /tmp"; ssh-agent -k >/dev/null'
    assert box.output(script, user="alice") == "The agent has no identities."
