"""Through Debian's own programs and policy, a shell gets from our modules just what it gets from Debian's."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from sandbox import Sshd, built_modules

PASSWORD = "right horse battery"
DESCRIBE = "/usr/local/bin/describe"
DESCRIBE_SCRIPT = """#!/bin/sh
exec >/tmp/described/$1.part
echo "== environment"; env | sort
echo "== limits"; cat /proc/self/limits; nice
echo "== umask"; umask
echo "== groups"; id
echo "== login uid"; cat /proc/self/loginuid; echo
mv /tmp/described/$1.part /tmp/described/$1
"""
CONFIGURATION = {
    "/etc/environment": 'export FROM_ENVIRONMENT="a b"\nPATH=/opt/bin:/usr/bin:/bin\n',
    "/etc/default/locale": "LANG=C.UTF-8\n",
    "/etc/security/pam_env.conf": "FROM_CONF DEFAULT=@{HOME}/local OVERRIDE=@{PAM_RHOST}\n",
    "/home/alice/.pam_environment": "FROM_USER DEFAULT=${FROM_ENVIRONMENT}!\n",
    "/etc/security/limits.d/site.conf": "@staff hard nofile 900\nalice soft nofile 77\n* - locks 50\n* - priority 1\n",
    "/etc/security/group.conf": "login;*;alice;Al0000-2400;floppy\n",
    "/etc/pam.d/common-session": "session optional pam_umask.so umask=027 usergroups\n",
    "/etc/pam.d/common-session-noninteractive": "session optional pam_umask.so umask=027 usergroups\n",
    "/etc/sudoers.d/visitor": "visitor ALL=(ALL) NOPASSWD: ALL\n",
    "/etc/motd": "Welcome to the site.\n",
    "/var/mail/alice": "From nobody\n",
}
WAYS_IN = ["login", "su", "su-login", "sudo", "sudo-login", "ssh-key", "ssh-password", "cron"]


def prepare(box):
    box.add_user("alice", PASSWORD, uid=2000, groups=["staff"])
    box.add_user("visitor", uid=2001)
    for path, text in CONFIGURATION.items():
        box.append(path, text)
    box.write(DESCRIBE, DESCRIBE_SCRIPT, mode=0o755)
    box.mkdir("/tmp/described", 0o1777)
    box.append("/home/alice/.profile", f'case "$(cat /proc/$PPID/comm)" in login) {DESCRIBE} login; exit;; esac\n')


def enter_by_every_way(box):
    """Returns what login showed."""
    prepare(box)
    box.run(["crontab", "-u", "alice", "-"], stdin=f"@reboot {DESCRIBE} cron\n", check=True)
    box.start(["cron", "-f"])
    sshd = Sshd(box)
    sshd.run("alice", f"{DESCRIBE} ssh-key").checked()
    sshd.run("alice", f"{DESCRIBE} ssh-password", password=PASSWORD).checked()
    for way, options in (("su", []), ("su-login", ["-"])):
        box.run(["su", *options, "alice", "-c", f"{DESCRIBE} {way}"], user="visitor", stdin=f"{PASSWORD}\n", check=True)
    for way, options in (("sudo", []), ("sudo-login", ["-i"])):
        box.run(["sudo", *options, "-u", "alice", DESCRIBE, way], user="visitor", check=True)
    terminal = box.spawn(["login", "alice"])
    terminal.answer_secret("Password: ", PASSWORD)
    assert terminal.wait() == 0
    box.wait_until(lambda: box.exists("/tmp/described/cron"), "cron's job")
    return terminal.transcript


def description(box, way):
    text = re.sub(r"127\.0\.0\.1 \d+ ", "127.0.0.1 PORT ", box.read(f"/tmp/described/{way}"))
    # The sanitizer build sets these for every program.
    text = re.sub(r"(?m)^\w+SAN_OPTIONS=.*\n", "", text)
    return dict(section.split("\n", 1) for section in text.split("== ")[1:])


@pytest.fixture(scope="module")
def sides(make_module_sandbox):
    """Debian's sandbox and ours, each with what its login showed."""
    # Unlike Debian's, our pam_systemd makes a runtime directory where there is no logind.
    ours = [name for name in built_modules() if name != "pam_systemd"]
    boxes = [make_module_sandbox(layer="programs", library="system"),
             make_module_sandbox(layer="programs", modules=ours)]
    with ThreadPoolExecutor() as pool:
        return list(zip(boxes, pool.map(enter_by_every_way, boxes)))


@pytest.mark.parametrize("way", WAYS_IN)
def test_the_shell_gets_the_same(sides, way):
    debians, ours = (description(box, way) for box, _ in sides)
    assert ours == debians


@pytest.mark.parametrize("way", WAYS_IN)
def test_what_it_gets_is_what_was_configured(sides, way):
    found = description(sides[1][0], way)
    variables = dict(line.split("=", 1) for line in found["environment"].splitlines())
    is_remote, is_sudo = way.startswith("ssh"), way.startswith("sudo")
    if not is_sudo:  # Debian's policy for sudo has no pam_env.
        assert (variables["FROM_ENVIRONMENT"], variables["LANG"]) == ("a b", "C.UTF-8")
        assert variables["FROM_CONF"] == ("127.0.0.1" if is_remote else "/home/alice/local")
    assert variables.get("FROM_USER") == ("a b!" if is_remote else None)
    assert re.search(r"open files +77 +900 ", found["limits"]) and found["limits"].endswith("\n1\n")
    assert found["umask"] == "0007\n"
    assert "(staff)" in found["groups"] and ("(floppy)" in found["groups"]) == (way == "login")


def test_login_shows_the_same(sides):
    debians, ours = (re.sub(r"Last login.*\n| new(?= mail)", "", shown) for _, shown in sides)
    assert ours == debians
    assert re.search(r"(?s)Linux .*Welcome to the site\..*You have mail\.", ours)
