"""Debian's su, sudo and sshd log root and an ordinary user in on a host with a slip that Linux-PAM puts up with."""

import re
import struct
import time

import pytest

from sandbox import Sshd
from sandbox.places import SYSTEM_LIBRARIES
from support.constants import Item
from support.driver import probe
from support.implementations import built
from support.passwords import crypt

PASSWORD = "Summer-2025"
NEW_PASSWORD = "Summer-2026"
USERS = ["root", "alice"]
WAYS = ["su", "sudo", "sshd"]
ACCESS, TIME, GROUP, LIMITS, FAILLOCK = (f"/etc/security/{name}.conf"
                                         for name in ("access", "time", "group", "limits", "faillock"))
TALLIES = "/run/faillock"
POLICY = {
    "common-auth": ["auth required pam_faillock.so preauth nodelay", "auth required pam_group.so",
                    "auth [success=1 default=bad] pam_unix.so nodelay",
                    "auth [default=die] pam_faillock.so authfail nodelay",
                    "auth required pam_faillock.so authsucc nodelay"],
    "common-account": ["account required pam_unix.so", "account required pam_access.so",
                       "account required pam_time.so"],
    "common-session": ["session required pam_unix.so", "session required pam_umask.so",
                       "session required pam_mkhomedir.so", "session required pam_env.so"],
}


class Site:
    """The tests share its sandbox, so they change files through write(), which restore() undoes."""

    def __init__(self, box):
        self.box = box
        self._saved = {}
        for name in ("alice", "bob", "visitor"):
            box.add_user(name)
        for name in (*USERS, "bob"):
            box.run(["usermod", "--password", crypt(PASSWORD), name], check=True)
        for service, rules in POLICY.items():
            box.write_policy(service, *rules)
        box.symlink("common-session", "/etc/pam.d/common-session-noninteractive")
        # With targetpw it is the target whom sudo authenticates, as su and sshd do.
        box.write("/etc/sudoers.d/visitor", "visitor ALL=(ALL) ALL\n"
                  "Defaults targetpw, timestamp_timeout=0, passwd_tries=1, !fqdn, umask=0777\n", mode=0o440)
        box.run("rm -rf /etc/update-motd.d /etc/resolv.conf; echo nameserver 127.0.0.1 >/etc/resolv.conf", check=True)
        self.sshd = Sshd(box)

    def save(self, path):
        if path not in self._saved:
            self._saved[path] = self.box.exists(path) and (self.box.read_bytes(path), self.box.stat(path).st_mode)

    def write(self, path, content, **attributes):
        self.save(path)
        self.box.write(path, content, **attributes)

    def append(self, path, text):
        self.save(path)
        self.box.append(path, text)

    def replace(self, path, pattern, replacement):
        text, count = re.subn(pattern, replacement, self.box.read(path), flags=re.MULTILINE)
        assert count, f"{path} has no {pattern}"
        self.write(path, text)

    def preload(self, quirk):
        self.append("/etc/ld.so.preload", f"{built(f'tests/quirk_{quirk}.so')}\n")

    def restore(self):
        for path, saved in self._saved.items():
            if saved:
                self.box.write(path, saved[0], mode=saved[1] & 0o7777)
            else:
                self.box.remove(path)
        self._saved.clear()
        self.box.run(["rm", "-rf", TALLIES], check=True)
        self.box.clear_syslog()

    def log_in(self, way, user, script="", password=PASSWORD):
        """What the script prints, or None if the user is refused."""
        script = f"id -un; {script}"
        if way == "sshd":
            result = self.sshd.run(user, script, password=password)
        else:
            command = ["su", user, "-c", script] if way == "su" else ["sudo", "-S", "-u", user, "sh", "-c", script]
            result = self.box.run(command, user="visitor", stdin=f"{password}\n")
        found = re.search(rf"(?ms)^{user}\n(.*)", result.stdout)
        return found and found[1].strip()

    def assert_admits(self, users=USERS, script="", prints="", password=PASSWORD):
        found = {(way, user): self.log_in(way, user, script, password) for way in WAYS for user in users}
        assert found == dict.fromkeys(found, prints)

    def assert_refuses(self, user):
        assert [self.log_in(way, user) for way in WAYS] == [None] * len(WAYS)

    def assert_logged(self, path, line):
        assert self.box.syslog(f"{path}:{line}")

    def check(self):
        return self.box.run(["pamctl", "check", "--strict", *WAYS])

    def assert_reported(self, path, line, *words):
        self.assert_logged(path, line)
        result = self.check()
        assert result.returncode == 1 and re.search(rf"{path}:{line}\b.*error", result.stdout), result.output
        assert all(word in result.stdout for word in words), result.output

    def record_failures(self, user, count, seconds_ago=0):
        record = struct.pack("52sHHQ", b"tty1", 0, 1, int(time.time()) - seconds_ago)
        self.box.write(f"{TALLIES}/{user}", count * record, mode=0o660, owner=f"{user}:root")

    def change_password(self, user):
        old = "" if user == "root" else f"{PASSWORD}\n"
        self.save("/etc/shadow")
        return self.box.run(["passwd"], user=user, stdin=old + f"{NEW_PASSWORD}\n" * 2)


@pytest.fixture(scope="module")
def shared_site(make_module_sandbox):
    return Site(make_module_sandbox(layer="programs", modules="ours"))


@pytest.fixture
def site(shared_site):
    yield shared_site
    print(*shared_site.box.syslog()[-30:], sep="\n")
    shared_site.restore()


def test_a_line_of_limits_conf_that_means_nothing_is_skipped(site):
    site.write(LIMITS, "* soft noproc 65535\nroot soft nofiles 4096\n* soft memlock ulimited\n* nofile 4096\n"
                       "* - locks 77\nroot - locks 77\n")
    site.assert_admits(script="awk '/file locks/ {print $4}' /proc/self/limits", prints="77")
    for line, meant in enumerate(["'nproc'", "'nofile'", "'unlimited'", ""], 1):
        site.assert_reported(LIMITS, line, meant)


def test_a_limit_with_something_after_its_digits_is_set(site):
    site.write(LIMITS, "".join(f"{who} - nofile 4096;\n{who} - memlock 64k\n" for who in ("*", "root")))
    site.assert_admits(script="ulimit -n; ulimit -l", prints="4096\n64")


def test_a_faulty_grant_is_passed_over(site):
    site.write(ACCESS, "+ : (domain users) : ALL\n+:alice:ALL\n+:root:ALL\n-:ALL:ALL\n")
    site.assert_admits()
    site.assert_refuses("bob")
    site.assert_reported(ACCESS, 1)


def test_a_refusal_without_origins_refuses_only_whom_it_names(site):
    site.write(ACCESS, "-:bob\n")
    site.assert_admits()
    site.assert_refuses("bob")
    site.assert_reported(ACCESS, 1)


def test_a_grant_that_needs_a_name_server_that_is_down_is_passed_over(site):
    named_client = probe("", ("set_item", Item.RHOST, "client.example.test"))
    site.replace("/etc/pam.d/common-account", r"\A", f"account optional {named_client}\n")
    site.write(ACCESS, "+:ALL:192.0.2.0/24\n+:alice:ALL\n+:root:client.example.test\n-:ALL:ALL\n")
    site.assert_admits()
    site.assert_logged(ACCESS, 1)


def test_a_grant_that_needs_a_busy_group_database_is_passed_over(site):
    site.write(f"{SYSTEM_LIBRARIES}/libnss_busy.so.2", built("tests/quirk_busy_groups.so").read_bytes())
    site.replace("/etc/nsswitch.conf", "^group:.*", "group: files busy")
    site.write(ACCESS, "+:admins:ALL\n+:root:ALL\n+:alice:ALL\n-:ALL:ALL\n")
    site.assert_admits()
    site.assert_logged(ACCESS, 1)


@pytest.mark.parametrize("line", ["EOF", "* ; * ; %domain users ; Wk0800-1800"])
def test_a_faulty_line_of_time_conf_leaves_others_alone(site, line):
    # The second rule is the first for the rest of the week, so that the hour of the test does not matter.
    site.write(TIME, f"{line}\n{line.replace('Wk', '!Wk')}\n")
    site.assert_admits()
    site.assert_reported(TIME, 1)


def test_an_unlock_time_with_a_unit_is_in_seconds(site):
    site.write(FAILLOCK, "unlock_time = 15m\n")
    for way in WAYS:
        site.record_failures("alice", 3)
        assert site.log_in(way, "alice") is None
        site.record_failures("alice", 3, seconds_ago=16)
        assert [site.log_in(way, user) for user in USERS] == ["", ""]
    site.assert_reported(FAILLOCK, 1)


def test_a_count_in_quotes_is_that_count(site):
    site.write(FAILLOCK, 'deny = "5"\n')
    for way in WAYS:
        site.record_failures("alice", 5)
        assert site.log_in(way, "alice") is None
        site.record_failures("alice", 4)
        assert [site.log_in(way, user) for user in USERS] == ["", ""]


def test_a_large_count_is_that_count(site):
    site.write(FAILLOCK, "deny = 99999\n")
    for way in WAYS:
        site.record_failures("alice", 1000)
        assert [site.log_in(way, user) for user in USERS] == ["", ""]


def test_root_unlock_time_alone_does_not_lock_root(site):
    site.write(FAILLOCK, "root_unlock_time = 900\n")
    assert [site.log_in(way, "root", password="wrong") for way in WAYS] == [None] * 3
    assert site.box.stat(f"{TALLIES}/root").st_size == 3 * 64
    site.assert_admits()
    assert re.search(rf"(?s){FAILLOCK}:1\b.*no effect", site.check().stdout)


@pytest.mark.parametrize("directory, options", [("/mnt/read-only", "ro"), ("/mnt/no-inodes", "nr_inodes=1"),
                                                ("/mnt/no/parent", None)])
def test_tallies_that_cannot_be_kept_lock_nobody(site, directory, options):
    if options:
        site.box.run(f"mkdir -p {directory} && mount -t tmpfs -o {options},mode=755 tmpfs {directory}", check=True)
    site.write(FAILLOCK, f"dir = {directory}\n")
    site.assert_admits()
    assert site.box.listdir(directory) == [] if options else not site.box.exists("/mnt/no")


@pytest.mark.parametrize("value", ['"027"', "027;"])
def test_a_umask_with_one_meaning_is_set(site, value):
    site.write("/etc/login.defs", f"UMASK {value}\n")
    site.assert_admits(script="umask", prints="0027")
    site.assert_reported("/etc/login.defs", 1)


def assert_homes_are_made(site, script, prints):
    site.replace("/etc/passwd", ":/root:|:/home/alice:", ":/home/new:")
    for way in WAYS:
        for user in USERS:
            site.box.run(["rm", "-rf", "/home/new"], check=True)
            assert site.log_in(way, user, script) == prints, (way, user)


def test_an_empty_home_mode_is_the_default(site):
    site.write("/etc/login.defs", "HOME_MODE\n")
    assert_homes_are_made(site, "stat -c %a /home/new", "755")


def test_a_skeleton_may_be_deep(site):
    site.box.write("/etc/deep-skeleton/" + "d/" * 100 + "file", "at the bottom\n")
    site.replace("/etc/pam.d/common-session", "pam_mkhomedir.so", "pam_mkhomedir.so skel=/etc/deep-skeleton")
    assert_homes_are_made(site, "cat /home/new/" + "d/" * 100 + "file", "at the bottom")


def test_login_defs_may_be_for_root_alone(site):
    site.write("/etc/login.defs", "UMASK 027\n", mode=0o600)
    site.assert_admits(script="umask", prints="0027")
    # All three are privileged when they read it, so the caller that is not is another program.
    site.write("/etc/pam.d/locker", "auth optional pam_faildelay.so\nauth required pam_unix.so\n"
                                    "session required pam_umask.so\n")
    site.box.run(["pamtester", "locker", "alice", "authenticate", "open_session"], user="alice", stdin=f"{PASSWORD}\n",
                 check=True)


def test_a_command_runs_though_its_log_is_someone_elses(site):
    site.box.add_user("syslog", create_home=False)
    site.box.mkdir("/var/log", 0o775, "root:syslog")
    site.write("/var/log/logins.log", "", mode=0o640, owner="syslog")
    site.write("/usr/local/bin/note-login", '#!/bin/sh\necho "$PAM_SERVICE $PAM_USER" >>/run/noted\n', mode=0o755)
    site.append("/etc/pam.d/common-account",
                "account required pam_exec.so seteuid log=/var/log/logins.log /usr/local/bin/note-login\n")
    site.assert_admits()
    assert set(site.box.read("/run/noted").splitlines()) == {f"{way} {user}" for way in WAYS for user in USERS}


def test_the_users_variables_are_skipped_if_privileges_cannot_be_dropped(site):
    site.replace("/etc/pam.d/common-session", "pam_env.so", "pam_env.so user_readenv=1")
    site.write("/home/alice/.pam_environment", "OWN DEFAULT=read\n", owner="alice")
    site.assert_admits(["alice"], "echo $OWN", "read")
    site.preload("fixed_file_uid")
    site.assert_admits(script="echo $OWN", prints="")


def test_nul_bytes_after_the_last_line_are_no_fault(site):
    files = {ACCESS: "-:bob:ALL\n", TIME: "*;*;bob;!Al0000-2400\n", GROUP: "*;*;bob;Al0000-2400;floppy\n",
             LIMITS: "* - nofile 777\nroot - nofile 777\n", FAILLOCK: "deny = 5\n", "/etc/login.defs": "UMASK 027\n",
             "/etc/security/pam_env.conf": "FIRST DEFAULT=1\n", "/etc/environment": "SECOND=2\n",
             "/etc/shells": "/bin/sh\n/bin/bash\n", "/etc/admitted": "root\nalice\nbob\n"}
    for path, text in files.items():
        site.write(path, text + "\0" * 300)
    site.append("/etc/pam.d/common-account", "account required pam_shells.so\n"
                "account required pam_listfile.so item=user sense=allow onerr=fail file=/etc/admitted\n")
    site.assert_admits(script="echo $(ulimit -n) $(umask) $FIRST $SECOND", prints="777 0027 1 2")
    site.assert_refuses("bob")


@pytest.mark.parametrize("path, line, last", [
    (LIMITS, "user{} hard nofile 4096", "* - nofile 777\nroot - nofile 777"),
    (TIME, "* ; * ; user{} ; Wk0800-1800", "* ; * ; bob ; !Al0000-2400"),
    (GROUP, "* ; * ; user{} ; Wk0800-1800 ; audio", "* ; * ; * ; Al0000-2400 ; floppy"),
], ids=["limits", "time", "group"])
def test_a_table_of_100000_lines_is_read_to_its_end(site, path, line, last):
    site.write(path, "".join(f"{line.format(number)}\n" for number in range(100_000)) + f"{last}\n")
    if path == LIMITS:
        site.assert_admits(script="ulimit -n", prints="777")
    else:
        site.assert_admits()
    if path == TIME:
        assert site.log_in("su", "bob") is None
    if path == GROUP:
        assert "floppy" in site.log_in("su", "alice", "id -Gn")


@pytest.mark.parametrize("in_passwd, hashed", [("x", crypt(PASSWORD, "ab") + ",B.nQ"), ("*NP*", crypt(PASSWORD))],
                         ids=["ageing-suffix", "NP"])
def test_an_old_form_of_account_logs_in(site, in_passwd, hashed):
    site.replace("/etc/passwd", "^(root|alice):x:", rf"\1:{in_passwd}:")
    site.replace("/etc/shadow", "^(root|alice):[^:]*:", rf"\1:{hashed}:")
    site.assert_admits()


def assert_passwords_can_be_changed(site):
    for user in USERS:
        site.change_password(user).checked()
    site.assert_admits(password=NEW_PASSWORD)


def test_the_password_of_a_shadow_line_with_eight_fields_can_be_changed(site):
    site.replace("/etc/shadow", "^(root|alice):([^:]*):.*", r"\1:\2:19000:0:99999:7::30000")
    assert_passwords_can_be_changed(site)


def test_debians_obscure_takes_a_similar_password(site):
    assert "obscure" in site.box.read("/etc/pam.d/common-password")
    assert_passwords_can_be_changed(site)


def test_a_password_can_be_changed_without_getrandom(site):
    site.preload("no_getrandom")
    assert_passwords_can_be_changed(site)


def test_a_private_policy_includes_the_systems_files(site):
    for way in WAYS:
        site.write(f"/etc/private-pam.d/{way}", "@include common-auth\n@include common-account\n"
                   "@include common-session\nsession required pam_umask.so umask=077\n")
    site.preload("private_policy")
    site.assert_admits(script="umask", prints="0077")
