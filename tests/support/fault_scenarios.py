"""What each module is asked to do while faults strike. A name is the module's, less "pam_", then a word for the case.

Most cases are refusals that depend on a file or a look-up, because a fault there could be mistaken for a way in.
"""

from support.constants import Status
from support.faults import HASH, PASSWORD, SESSION, Scenario

OK, DENIED, FAILED = Status.SUCCESS, Status.PERM_DENIED, Status.AUTH_ERR
ACCOUNT, CHANGE = ["acct_mgmt"], ["chauthtok"]


def guard(rule: str) -> str:
    """A stack that grants if the module so much as abstains."""
    return f"{rule}\n{rule.split()[0]} required pam_permit.so"


SCENARIOS = {
    "access-by-group": Scenario(
        guard("account required pam_access.so"), DENIED, ACCOUNT, items={"tty": "tty1"},
        files={"/etc/security/access.conf": "+:root:ALL\n-:(crew):LOCAL\n"}),
    "access-by-host": Scenario(
        guard("account required pam_access.so"), DENIED, ACCOUNT, items={"rhost": "localhost"},
        files={"/etc/security/access.conf": "", "/etc/security/access.d/a.conf": "-:ALL EXCEPT bob:127.0.0.0/8\n",
               "/etc/hosts": "127.0.0.1 localhost\n"}),
    "debug": Scenario("auth required pam_debug.so auth=maxtries", Status.MAXTRIES),
    "deny": Scenario(guard("account required pam_deny.so"), FAILED, ACCOUNT),
    "echo": Scenario("auth required pam_echo.so file=/etc/notice", OK, files={"/etc/notice": "Hello %u on %h\n"}),
    "env": Scenario(
        "session required pam_env.so user_readenv=1", OK, SESSION,
        files={"/etc/security/pam_env.conf": "A DEFAULT=@{HOME}/a OVERRIDE=${B}\n", "/etc/environment": 'B="b"\n',
               "/home/alice/.pam_environment": "C DEFAULT=c\n"}),
    "exec-with-password": Scenario(guard("auth required pam_exec.so expose_authtok /bin/false"), Status.SYSTEM_ERR,
                                   answers=["wrong"]),
    "exec-with-output": Scenario("auth required pam_exec.so stdout /bin/echo hello", OK),
    "faildelay": Scenario(guard("auth optional pam_faildelay.so"), OK, files={"/etc/login.defs": "FAIL_DELAY 1\n"}),
    "faillock-counting": Scenario("auth required pam_faillock.so authfail\nauth required pam_deny.so", FAILED,
                                  files={"/etc/security/faillock.conf": "deny=2\n"}, items={"tty": "tty1"}),
    "faillock-locked": Scenario(
        guard("auth required pam_faillock.so preauth deny=1"), FAILED,
        earlier="auth required pam_faillock.so authfail"),
    "group": Scenario("auth required pam_group.so", OK, ["setcred"], items={"tty": "tty1"}, warm_up="start",
                      files={"/etc/security/group.conf": "svc;tty*;%crew;Al0000-2400;audio,video\n"}),
    "keyinit": Scenario("session required pam_keyinit.so force revoke", OK, SESSION, warm_up="start"),
    "limits-applied": Scenario("session required pam_limits.so", OK, SESSION, warm_up="start",
                               files={"/etc/security/limits.d/a.conf": "@crew soft nofile 512\n* hard core 0\n"}),
    "limits-logins": Scenario(guard("session required pam_limits.so"), DENIED, SESSION, warm_up="start",
                              files={"/etc/security/limits.conf": "alice - maxlogins 0\n", "/run/utmp": ""}),
    "listfile": Scenario(guard("auth required pam_listfile.so item=group sense=deny file=/etc/banned onerr=fail"),
                         FAILED, files={"/etc/banned": "audio\ncrew\n"}),
    "localuser": Scenario(guard("auth required pam_localuser.so"), DENIED, user="stranger"),
    "loginuid": Scenario("session optional pam_loginuid.so\nsession required pam_permit.so", OK, SESSION,
                         warm_up="start"),
    "mail": Scenario("session required pam_mail.so", OK, ["open_session"], files={"/var/mail/alice": "From bob\n"}),
    "mkhomedir": Scenario("session required pam_mkhomedir.so skel=/etc/bare", OK, ["open_session"], user="bob",
                          files={"/etc/bare/folder/file": "text\n"}, setup="ln -s folder /etc/bare/link",
                          reset="rm -rf /home/bob /home/.[!.]*"),
    "motd": Scenario(guard("session required pam_motd.so noupdate"), OK, ["open_session"],
                     files={"/etc/motd": "Welcome\n", "/etc/motd.d/news": "News\n"}),
    "namespace": Scenario(
        "session required pam_namespace.so", OK, SESSION, warm_up="start",
        files={"/etc/security/namespace.conf": "/srv/a /srv/inst/ user:noinit root\n/srv/b /srv/inst/ tmpdir:noinit\n"},
        setup="mkdir -p /srv/a /srv/b && mkdir -m 0 /srv/inst",
        afterwards='ls -l /srv/inst; [ "$(ls /srv/inst)" = alice ]', is_sampled=False),
    "nologin": Scenario(guard("auth requisite pam_nologin.so"), FAILED, files={"/etc/nologin": "Closed\n"}),
    "permit": Scenario("auth required pam_permit.so", OK, user="", answers=[""]),
    "pwhistory": Scenario(guard("password required pam_pwhistory.so remember=3 enforce_for_root"), Status.MAXTRIES,
                          CHANGE, answers=[PASSWORD] * 2, files={"/etc/security/opasswd": f"alice:2001:1:{HASH}\n"}),
    "rootok": Scenario("auth required pam_rootok.so", OK),
    "securetty": Scenario(guard("auth required pam_securetty.so"), FAILED, user="root", items={"tty": "/dev/pts/3"},
                          files={"/etc/securetty": "tty1\n"}),
    "selinux": Scenario("session required pam_selinux.so", OK, SESSION),
    "shells": Scenario(guard("auth required pam_shells.so"), FAILED, user="bob"),
    "succeed_if": Scenario(guard("auth required pam_succeed_if.so uid >= 1000 user notingroup audio:crew"), FAILED),
    "systemd": Scenario("session required pam_systemd.so standalone=1", OK, SESSION, warm_up="start",
                        needs_cgroups=True),
    "time": Scenario(guard("account required pam_time.so"), DENIED, ACCOUNT, items={"tty": "tty1"},
                     files={"/etc/security/time.conf": "svc;*;alice;!Al0000-2400\n"}),
    "umask": Scenario("session required pam_umask.so usergroups", OK, SESSION, files={"/etc/login.defs": "UMASK 27\n"}),
    "unix-right": Scenario("auth required pam_unix.so", OK, ["authenticate", "setcred"], answers=[PASSWORD]),
    "unix-wrong": Scenario(guard("auth required pam_unix.so nullok"), FAILED, answers=["wrong"]),
    "unix-expired": Scenario(guard("account required pam_unix.so"), Status.ACCT_EXPIRED, ACCOUNT, user="bob"),
    # Here `reset` only insists that the last trial left the file whole.
    "unix-change": Scenario("password required pam_unix.so md5", OK, CHANGE, answers=["a new one"] * 2,
                            reset="grep -q '^alice:\\$1\\$[^:]*:' /etc/shadow && grep -q '^bob:' /etc/shadow"),
    "usertype": Scenario(guard("auth required pam_usertype.so issystem"), FAILED),
    "wheel": Scenario(guard("auth required pam_wheel.so use_uid deny group=crew"), DENIED, user="bob",
                      items={"rhost": "far"},  # A failed look-up spares root at a local terminal.
                      setup="sed -i 's/^crew:.*/&,root/' /etc/group"),
}
