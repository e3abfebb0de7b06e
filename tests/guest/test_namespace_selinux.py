"""pam_namespace under the MLS policy, beside Debian's module."""

import hashlib
import os

import pytest

from sandbox import BUILD, PREFIX, SYSTEM_MODULES
from support.namespace_plugin import CONFIG, INIT, SHIPPED

MODULES = {"debian": "/opt/debian/pam_namespace.so", "ours": f"{PREFIX}/lib/security/pam_namespace.so"}
LOGIN = "runcon system_u:system_r:local_login_t:s0-s15:c0.c1023 pamtester"
SELINUX_RULES = "session required pam_selinux.so close\nsession required pam_selinux.so open nottys\n"
SEUSERS = ("alice:staff_u:s2:c1-s3:c0.c5\nbob:staff_u:s2:c1-s3:c0.c5\n"
           "many:staff_u:s1-s9:c1,c3,c5,c7,c9,c11,c13,c15,c17,c19,c21,c23,c25,c27,c29\n")

TMP = "system_u:object_r:tmp_t:s0-s15:c0.c1023"
LEVEL = "system_u:object_r:tmp_t:s2:c1-s3:c0.c5"
MEMBER = "system_u:object_r:user_tmp_t:s2:c1"
# The method, and the name and label that it gives alice.
EXPECTED = {"level": (f"{LEVEL}_alice", LEVEL), "level:shared": (LEVEL, LEVEL), "context": (f"{MEMBER}_alice", MEMBER),
            "context:shared": (MEMBER, MEMBER), "user": ("alice", TMP)}


@pytest.fixture(scope="module")
def guest(boot_guest):
    guest = boot_guest("bare-selinux", modules=["pam_namespace"])
    guest.copy_in(f"{SYSTEM_MODULES}/pam_namespace.so", MODULES["debian"])
    guest.append("/etc/selinux/mls/seusers", SEUSERS)
    guest.append("/etc/passwd", "".join(f"{name}:x:{uid}:100::/home/{name}:/bin/sh\n"
                                        for uid, name in enumerate(["alice", "bob", "many", "plain"], 2000)))
    guest.write("/etc/pam.d/other", "")
    return guest


def log_in(guest, module, lines, *, user="alice", arguments="", rules=SELINUX_RULES, fresh=True, then=""):
    """Each line is (directory, method), with its instances in /inst/DIRECTORY. Gives what /inst holds afterwards."""
    directories = " ".join(directory for directory, _ in lines)
    config = "".join(f"/poly/{directory} /inst/{directory}/ {method}\n" for directory, method in lines)
    policy = f"{rules}session required {MODULES[module]} {arguments}\n{then}"
    prepare = f"rm -rf /inst /poly; mkdir /inst /poly; cd /inst; mkdir -m 0 {directories}; cd /poly; " \
              f"mkdir -m 1777 {directories}; chcon {TMP} *" if fresh else ""
    listing = guest.output(["sh", "-ec", f'{prepare}\nprintf %s "$1" >{CONFIG}; printf %s "$2" >/etc/pam.d/private\n'
                            f"{LOGIN} private {user} open_session >&2\n"
                            "find /inst -mindepth 2 -printf '%P %Z %m %u\\n'", "sh", config, policy])
    return sorted(listing.splitlines())


EVERY_METHOD = [(method.replace(":", "-"), f"{method}:noinit") for method in EXPECTED]
BY_LABEL = [("level", "level:noinit"), ("context", "context:noinit")]


def test_the_guests_files_are_labelled(guest):
    assert guest.output("stat -c %C /tmp /usr/sbin/sshd").split() == [TMP, "system_u:object_r:sshd_exec_t:s0"]


@pytest.mark.parametrize("arguments", ["require_selinux", "gen_hash"])
def test_names_and_labels_are_debians(guest, arguments):
    def stored(name):
        return hashlib.md5(name.encode()).hexdigest() if arguments == "gen_hash" else name

    expected = sorted(f"{method.replace(':', '-')}/{stored(name)} {label} 1777 root"
                      for method, (name, label) in EXPECTED.items())
    assert {module: log_in(guest, module, EVERY_METHOD, arguments=arguments) for module in MODULES} == {
        "debian": expected, "ours": expected}


@pytest.mark.parametrize("options, part_of_a_name", [
    ({"user": "many"}, "c9,c1_"),
    ({"user": "plain"}, ":s0-s0_plain"),
    ({"rules": "", "arguments": "use_default_context"}, f"{LEVEL}_alice"),
    ({"rules": "", "arguments": "use_default_context use_current_context"}, f"{TMP}_alice"),
], ids=["long", "uncanonical", "default", "current"])
def test_other_contexts_give_debians_names_too(guest, options, part_of_a_name):
    ours = log_in(guest, "ours", BY_LABEL, **options)
    assert ours == log_in(guest, "debian", BY_LABEL, **options)
    assert part_of_a_name in "".join(ours)


def test_debians_instances_are_reused_and_shared_ones_shared(guest):
    def each_directory(command):
        return f"session required pam_exec.so /bin/sh -c [for d in /poly/*; do {command}; done]\n"

    made = log_in(guest, "debian", EVERY_METHOD, then=each_directory("echo precious >$d/work"))
    copy = each_directory("echo $PAM_USER $d $(cat $d/work) >>/inst/seen")
    assert log_in(guest, "ours", EVERY_METHOD, fresh=False, then=copy) == made
    log_in(guest, "ours", EVERY_METHOD, user="bob", fresh=False, then=copy)
    assert sorted(guest.read("/inst/seen").splitlines()) == sorted(
        [f"alice /poly/{directory} precious" for directory, _ in EVERY_METHOD] +
        [f"bob /poly/{directory}{' precious' * ('shared' in directory)}" for directory, _ in EVERY_METHOD])


def test_with_no_exec_context_the_users_name_serves(guest):
    lines = [*BY_LABEL, ("shared", "level:shared:noinit")]
    assert log_in(guest, "ours", lines, rules="") == sorted(f"{name}/alice {TMP} 1777 root" for name, _ in lines)
    assert len(guest.syslog("no SELinux context is set")) == 3


def test_the_script_runs_in_the_callers_domain_and_the_session_keeps_its_own(guest):
    guest.write("/srv/script", "#!/bin/sh\nid -Z >/inst/script\n", mode=0o755)
    log_in(guest, "ours", [("level", "level:iscript=/srv/script")],
           then="session required pam_exec.so /bin/sh -c [id -Z >/inst/session]\n")
    assert [context.split(":")[0] for context in guest.output("cat /inst/script /inst/session").split()] == [
        "system_u", "staff_u"]


def test_a_created_directory_and_the_usual_script_give_debians_labels(guest):
    def labels(module, script):
        config = f"/tmp /inst/ context:iscript={script}\n/var/log/made /inst/made- user:create:noinit\n"
        return guest.output(["sh", "-ec", f'rm -rf /inst /var/log/made; mkdir -m 0 /inst; printf %s "$1" >{CONFIG}\n'
                             f'printf %s "$2" >/etc/pam.d/private; {LOGIN} private alice open_session >&2\n'
                             "stat -c '%n %C' /inst/* /var/log/made", "sh", config,
                             f"{SELINUX_RULES}session required {MODULES[module]}\n"])

    guest.copy_in(SHIPPED / "namespace.init", "/srv/namespace.init")
    # This machine's script, to go with its module: the guest's may be of another update.
    guest.copy_in(INIT, "/srv/debian.init")
    ours = labels("ours", "/srv/namespace.init")
    assert ours == labels("debian", "/srv/debian.init")
    assert f"{MEMBER}_alice system_u:object_r:tmp_t:s2:c1" in ours


@pytest.mark.skipif("GATEHOUSE_ALL_GUEST_MODES" not in os.environ,
                    reason="it needs a second boot, with systemd: set GATEHOUSE_ALL_GUEST_MODES=1")
def test_ssh_logins_while_the_policy_is_enforced(boot_guest):
    guest = boot_guest("systemd-selinux", library="system")
    guest.add_user("alice")
    module = f"{SYSTEM_MODULES}/pam_namespace.so"
    guest.copy_in(BUILD / "lib/security/pam_namespace.so", module)
    guest.copy_in(SHIPPED / "namespace.init", INIT, mode=0o755)
    guest.write("/etc/pam.d/sshd", guest.read("/etc/pam.d/sshd") + "session required pam_namespace.so\n")
    guest.write(CONFIG, "/tmp /inst/ level:keep=.X11-unix root\n/var/tmp /inst/ context root\n"
                        "/srv/a /inst/ tmpdir root\n/srv/b x tmpfs root\n$HOME /inst/home- user root\n")
    guest.run("""mkdir -m 0 /inst; mkdir -m 1777 /srv/a /srv/b; chcon --reference /tmp /inst /srv/a /srv/b
                 ssh-keygen -q -t ed25519 -N '' -f /root/key; install -D /root/key.pub ~alice/.ssh/authorized_keys
                 restorecon -R /home /etc/passwd /etc/shadow /etc/group
                 setsebool allow_polyinstantiation 1; systemctl start ssh""", check=True)
    login = "ssh -i /root/key -oStrictHostKeyChecking=no alice@127.0.0.1 'ls -A /tmp; cat /proc/self/mounts'"
    seen = guest.run(f"setenforce 1; {login}; {login}; setenforce 0").stdout
    assert {seen.count(text) for text in (".X11-unix\n", " /var/tmp ", " /srv/a ", " /srv/b ", " /home/alice ")} == {2}
    guest.wait_until(lambda: len(guest.listdir("/inst")) == 3, "the tmpdirs to go")
    # This policy lets sshd neither fill a home nor relabel one.
    assert all("/etc/skel" in line or "init script" in line for line in guest.syslog("pam_namespace"))
