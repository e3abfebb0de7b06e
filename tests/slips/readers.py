"""Each reader of a file that people edit: realistic files, a policy that reads them, and the logins to try."""

import calendar
import re
from dataclasses import dataclass, field
from typing import Callable

from slips import readings
from support.passwords import crypt

UIDS = {"root": 0, "alice": 1001, "bob": 1002, "carol": 1003, "backup": 340}
SHELLS = {"root": "/bin/bash", "alice": "/bin/bash", "bob": "/bin/sh", "carol": "/usr/bin/zsh", "backup": "/bin/false"}
SITE = {
    "/etc/passwd": "".join(f"{name}:x:{uid}:{uid}::/home/{name}:{SHELLS[name]}\n" for name, uid in UIDS.items()),
    "/etc/shadow": "".join(f"{name}:{crypt('current')}:19000::::::\n" for name in UIDS),
    "/etc/group": "".join(f"{name}:x:{uid}:\n" for name, uid in UIDS.items())
                  + "wheel:x:10:alice\nfloppy:x:25:\naudio:x:29:\nvideo:x:44:\nstaff:x:50:alice,bob\n"
                    "students:x:60:carol\nshadow:x:42:\n",
    "/etc/hosts": "127.0.0.1 localhost\n192.0.2.5 desk.example.org\n",
    "/etc/nsswitch.conf": "passwd: files\ngroup: files\nshadow: files\nhosts: files\nnetgroup: files\n",
    "/etc/netgroup": "",
    "/etc/pam.d/other": "",
    "/etc/login.defs": "",
    "/etc/environment": "",
    "/etc/security/pam_env.conf": "",
}
MONDAY = calendar.timegm((2024, 1, 1, 0, 0, 0))
HOUR = 3600


@dataclass(frozen=True)
class Login:
    operation: str
    user: str
    tty: str = "tty1"
    rhost: str = ""
    ruser: str = ""
    clock: int = MONDAY + 12 * HOUR
    answer: str = ""
    caller: int = 0

    @property
    def service(self):
        return "sshd" if self.rhost else "login"

    @property
    def is_root_at_a_local_terminal(self):
        return self.user == "root" and not self.rhost


@dataclass(frozen=True)
class Reader:
    name: str
    path: str
    separator: str
    policy: str
    logins: list[Login]
    harshest: Callable[[str, bool], str]
    samples: list[str]
    # Its share of the cases.
    weight: int = 2
    # What each case starts from; None removes the path.
    fresh: dict[str, str | None] = field(default_factory=dict)
    # Files whose mode is a setting, each with a pattern for the part of its content that is one too.
    watched: dict[str, str] = field(default_factory=dict)
    # The policy with which Linux-PAM acts on a file that it does not read itself.
    policy_for: Callable[[str], str] | None = None


def everyone(operation, *ways):
    return [Login(operation, user, **way) for user in UIDS for way in ways or [CONSOLE, REMOTE]]


def remote(host):
    return {"tty": "ssh", "rhost": host}


CONSOLE, REMOTE = {}, remote("192.0.2.7")
ORIGINS = [CONSOLE, {"tty": "tty5"}, REMOTE, remote("198.51.100.9"), remote("2001:db8::9"), remote("desk.example.org")]
CLOCKS = [way | {"clock": MONDAY + hours * HOUR} for way in (CONSOLE, REMOTE) for hours in (10, 23, 5 * 24 + 12)]

ACCESS = Reader(
    "access.conf", "/etc/security/access.conf", ":", "account required pam_access.so",
    everyone("acct_mgmt", *ORIGINS), readings.access_conf, weight=8, samples=[
        "# Administrators only\n+:root:LOCAL\n+:(wheel):ALL\n-:ALL:ALL\n",
        "+ : root : tty1 tty2\n+ : (staff) : 192.0.2.0/24 2001:db8::/32\n+ : backup : 198.51.100.9\n- : ALL : ALL\n",
        "# No remote root\n-:root:ALL EXCEPT LOCAL\n-:bob carol:198.51.100.0/255.255.255.0\n",
        "-:ALL EXCEPT root (wheel):LOCAL\n-:backup:ALL\n",
        "-:carol:tty5\n+:alice,bob:.example.org\n+:ALL:192.0.2.\n+:ALL:LOCAL\n-:ALL:ALL\n",
        "-:bob:ALL\n",
    ])

TIME = Reader(
    "time.conf", "/etc/security/time.conf", ";", "account required pam_time.so",
    everyone("acct_mgmt", *CLOCKS), readings.time_conf, weight=6, samples=[
        "# Office hours\nlogin ; tty* ; !root ; Wk0800-1800\n",
        "sshd;*;bob|carol;Wk0900-1700\n*;*;backup;Al2200-0400\n",
        "login|sshd ; * ; carol ; MoTuWe0800-2000 | Wd1000-1600\n# Left in May\n* ; * ; bob ; !Al0000-2400\n",
        "sshd;*;!root&!alice;!Wd0000-2400\n",
        "*;*;*;Al0600-2330\n",
    ])

GROUP = Reader(
    "group.conf", "/etc/security/group.conf", ";", "auth required pam_group.so",
    [Login("setcred", user, **way) for user in ("root", "alice", "carol") for way in CLOCKS[:4]],
    readings.never_refuses, weight=3, samples=[
        "# Whoever sits at the machine\nlogin;tty*;*;Al0000-2400;audio,video\n",
        "login ; tty* ; %students ; Wk0800-2000 ; floppy\n* ; * ; alice|bob ; Al0000-2400 ; audio video\n",
        "sshd;*;!root;!Wd0000-2400;staff\n",
    ])

LIMITS = Reader(
    "limits.conf", "/etc/security/limits.conf", " ", "session required pam_limits.so",
    everyone("open_session", CONSOLE) + [Login("open_session", "root", **REMOTE)], readings.lower_case_settings,
    weight=6, samples=[
        "# For the database\n* soft nofile 4096\n* hard nofile 16384\nroot soft nofile 4096\n",
        "*        hard    core      0\n@staff   soft    nproc     2048\n@staff   hard    nproc     4096\n",
        "alice - memlock unlimited\nalice soft stack 10240\n@students - maxlogins 4\n@students - priority 5\n",
        "1000: - nofile 8192\nbackup hard fsize 1000000\nbackup - nice 10\n* - maxsyslogins 50\n",
        "@wheel\t-\trtprio\t95\nbob\thard\tcpu\t60\ncarol\t-\tnonewprivs\t1\n# End of file\n",
    ])


def guesses(user, **way):
    """Wrong passwords, each followed by the right one, and then the right one as time passes."""
    start = MONDAY + 12 * HOUR
    tries = [(0, "right")] + [(second, word) for second in (1, 2, 3, 4, 5, 100) for word in ("wrong", "right")]
    tries += [(second, "right") for second in (130, 400, 800, 1500, 4000, 10 ** 6)]
    return [Login("authenticate", user, ruser=word, clock=start + second, **way) for second, word in tries]


# The remote user's name stands in for the password, so that nothing is hashed.
FAILLOCK = Reader(
    "faillock.conf", "/etc/security/faillock.conf", "=",
    "# pamctl: allow-file setcred-fails, lockout-does-not-count, lockout-does-not-hold\n"
    "auth requisite pam_faillock.so preauth\nauth sufficient pam_succeed_if.so quiet ruser = right\n"
    "auth [default=die] pam_faillock.so authfail",
    guesses("root") + guesses("alice", **REMOTE) + guesses("bob"), readings.lower_case_settings, weight=3,
    fresh={f"/run/faillock/{user}": None for user in UIDS}, samples=[
        "# From the hardening guide\ndeny = 5\nunlock_time = 900\nfail_interval = 900\n",
        "audit\nsilent\ndeny = 2\neven_deny_root\nroot_unlock_time = 60\nunlock_time = 1200\n",
        "deny=4\nunlock_time=never\nadmin_group=wheel\nnodelay\n",
        "local_users_only\ndeny = 6\nfail_interval = 60\nunlock_time = 300\n",
    ])


def history_rule(text):
    options = [re.sub(r"\s*=\s*|\s+", "=", line.lower(), count=1) for line in readings.clean_settings(text)]
    # In a file of this form, a switch is on whatever follows its name.
    options = [re.sub("(?<=^enforce_for_root)=.*", "", option) for option in options]
    return f"password required pam_pwhistory.so {' '.join(options)}"


PWHISTORY = Reader(
    "pwhistory.conf", "/etc/security/pwhistory.conf", "=", "password required pam_pwhistory.so",
    [Login("chauthtok", user, answer=answer, caller=UIDS[user])
     for user, answer in (("root", "old"), ("alice", "old"), ("bob", "new"))],
    readings.lower_case_settings, weight=1, policy_for=history_rule,
    fresh={"/etc/security/opasswd": "".join(f"{name}:{uid}:1:{crypt('old')}\n" for name, uid in UIDS.items())},
    samples=["# From the hardening guide\nremember = 24\nenforce_for_root\n", "remember=5\nretry=2\n"])

LOGIN_DEFS = [
    "# Site defaults\nMAIL_DIR /var/mail\nUMASK 027\nHOME_MODE 0750\nFAIL_DELAY 4\nUSERGROUPS_ENAB no\n",
    "UMASK\t\t077\nUSERGROUPS_ENAB yes\nFAIL_DELAY\t3\n",
    "UMASK 022\nHOME_MODE 0700\n",
]

SESSION_DEFAULTS = Reader(
    "login.defs-session", "/etc/login.defs", " ",
    "auth optional pam_faildelay.so\nauth required pam_permit.so\n"
    "session required pam_umask.so\nsession required pam_mkhomedir.so skel=/var/empty-skeleton",
    [Login("login", "root"), Login("login", "alice", **REMOTE)], readings.never_refuses, LOGIN_DEFS, weight=3,
    fresh={"/home/alice": None}, watched={"/home/alice": ""})

USER_TYPES = Reader(
    "login.defs-usertype", "/etc/login.defs", " ",
    "account sufficient pam_succeed_if.so quiet uid = 0\n"
    "account [success=die default=ignore] pam_usertype.so issystem\naccount required pam_permit.so",
    everyone("acct_mgmt"), readings.login_defs, weight=1, samples=[
        "UID_MIN 1000\nUID_MAX 60000\nSYS_UID_MIN 100\nSYS_UID_MAX 999\n",
        "# Old site\nUID_MIN 300\nSYS_UID_MAX 299\n",
    ])

HASHES = Reader(
    "login.defs-hash", "/etc/login.defs", " ", "password required pam_unix.so",
    [Login("chauthtok", "alice", answer="Fresh w0rds here")], readings.never_refuses, weight=1,
    fresh={"/etc/shadow": SITE["/etc/shadow"]},
    watched={"/etc/shadow": r"alice:(\$\w+\$(rounds=\d+)?)?"},
    samples=["PASS_MAX_DAYS 90\nENCRYPT_METHOD SHA512\n", "# Site defaults\nENCRYPT_METHOD SHA256\nUMASK 022\n"])

SESSIONS = [Login("open_session", "root"), Login("open_session", "alice"), Login("open_session", "bob", **REMOTE)]

PAM_ENV = Reader(
    "pam_env.conf", "/etc/security/pam_env.conf", " ", "session required pam_env.so", SESSIONS, readings.never_refuses,
    weight=4, samples=[
        "# Where the user sits\nREMOTEHOST DEFAULT=localhost OVERRIDE=@{PAM_RHOST}\n"
        "DISPLAY DEFAULT=${REMOTEHOST}:0.0 OVERRIDE=${DISPLAY}\n",
        'PAGER DEFAULT=less\nLESS DEFAULT="M q e h15"\nTMOUT DEFAULT=900\n',
        "XDG_CONFIG_HOME\tDEFAULT=@{HOME}/.config\nPATH DEFAULT=@{HOME}/bin:/usr/local/bin:\\\n/usr/bin:/bin\n",
    ])

ENVIRONMENT = Reader(
    "environment", "/etc/environment", "=", "session required pam_env.so", SESSIONS, readings.never_refuses,
    weight=3, samples=[
        'PATH="/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin"\nLANG=en_GB.UTF-8\n',
        "# The proxy\nhttp_proxy=http://proxy.example.org:3128/\nno_proxy='localhost,127.0.0.1'\n",
        'export JAVA_HOME=/opt/java\nJAVA_OPTS="-Xms512m -Xmx2g"\nTMOUT=900\n',
    ])


def listfile(name, arguments, harshest, samples):
    path = "/etc/security/list"
    return Reader(name, path, " ", f"account required pam_listfile.so file={path} {arguments}",
                  everyone("acct_mgmt"), harshest, samples, weight=1)


LISTS = [
    listfile("users-admitted", "item=user sense=allow onerr=fail", readings.list_of_admitted,
             ["root\nalice\nbob\n", "# May log in\nalice\nroot\n"]),
    listfile("users-refused", "item=user sense=deny onerr=succeed", readings.list_of_refused,
             ["# May not log in\nroot\nbackup\n", "bob\ncarol\n"]),
    listfile("groups-admitted", "item=group sense=allow onerr=fail", readings.list_of_admitted,
             ["root\nwheel\nstudents\n"]),
    listfile("groups-refused", "item=group sense=deny onerr=fail", readings.list_of_refused, ["students\nbackup\n"]),
    Reader("shells", "/etc/shells", " ", "account required pam_shells.so", everyone("acct_mgmt"),
           readings.list_of_admitted, ["# /etc/shells: valid login shells\n/bin/sh\n/bin/bash\n/usr/bin/zsh\n",
                                       "/bin/bash\n/bin/sh\n"]),
    Reader("securetty", "/etc/securetty", " ", "account required pam_securetty.so noconsole",
           everyone("acct_mgmt", CONSOLE, {"tty": "/dev/ttyS0"}, {"tty": "pts/0", "rhost": "192.0.2.7"}),
           readings.list_of_admitted, ["# Where root may log in\nconsole\ntty1\ntty2\nttyS0\n", "tty1\npts/0\n"]),
]

READERS = [ACCESS, TIME, GROUP, LIMITS, FAILLOCK, PWHISTORY, SESSION_DEFAULTS, USER_TYPES, HASHES, PAM_ENV, ENVIRONMENT,
           *LISTS]
