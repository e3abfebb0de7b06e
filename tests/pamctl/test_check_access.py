"""What `pamctl check` says of access.conf, time.conf and group.conf in the light of the system around them."""

from pathlib import Path

import pytest

ACCESS, TIME, GROUP = "security/access.conf", "security/time.conf", "security/group.conf"
MODULES = {ACCESS: "account required pam_access.so", TIME: "account required pam_time.so",
           GROUP: "auth optional pam_group.so"}
NAMES = {"unknown-group", "never-matches", "reads-differently", "malformed-line", "unreadable-file"}
SITE = {"passwd": "root:x:0:0::/:\nbob:x:1002:50::/:\n", "group": "root:x:0:\nstaff:x:50:\n",
        "netgroup": "admins (,bob,)\n", "nsswitch.conf": "passwd: files\ngroup: files\nnetgroup: files\n"}
DIRECTORY = {"nsswitch.conf": "passwd: files sss\ngroup: files sss\nnetgroup: sss\n"}
USE_DNS = {"ssh/sshd_config.d/a.conf": "UseDNS yes\n"}
HOURS = "*;*;*;Wk0800-1800\n"


def findings(image, name, rules, files):
    for path, content in {"pam.d/svc": MODULES[name] + "\n", **SITE, name: rules, **files}.items():
        image.put(f"/etc/{path}", content)
    return [found for found in image.check() if found["name"] in NAMES]


@pytest.mark.parametrize("name, rules, files, expected", [
    (ACCESS, "+:(absent) ghost @none:ALL\n-:(staff) staff BOB @admins:10.0.0.0/8 tty1\n", {}, []),
    (ACCESS, "-:(staf):ALL\n+:ALL EXCEPT (gone):ALL\n-:staf:ALL\n-:@admnis:ALL\n", {},
     ["access.conf:1 unknown-group", "access.conf:2 unknown-group", "access.conf:3 never-matches",
      "access.conf:4 never-matches"]),
    (ACCESS, "-:(staf) staf @admnis:ALL\n", DIRECTORY, []),
    (ACCESS, "-:bob:bob:ALL\n", {}, ["access.conf:1 never-matches"]),
    (ACCESS, "EOF\n+:bob\n", {}, ["access.conf:1 malformed-line", "access.conf:2 malformed-line"]),
    (ACCESS, "-:bob:ALL\n\0\0", {}, []),
    (ACCESS, "+:bob:192.0.2.\n-:ALL:2001:db8::/32\n", {}, ["access.conf:2 reads-differently"]),
    (ACCESS, "+:ALL:10.0.0.0/8\n-:ALL:192.0.2.0/24\n", USE_DNS, ["access.conf:2 reads-differently"]),
    (ACCESS, "-:ALL:192.0.2.0/24\n", {"ssh/sshd_config": 'UseDNS "yes"\n'}, ["access.conf:1 reads-differently"]),
    (ACCESS, "; -:ALL:ALL\nroot:ALL\n", {}, ["access.conf:1 malformed-line", "access.conf:2 malformed-line"]),
    (TIME, f"//{HOURS}REM {HOURS}", {}, ["time.conf:1 malformed-line", "time.conf:2 malformed-line"]),
    (ACCESS, "+:ALL:ALL EXCEPT 10.0.0.0/8\n", {"pam.d/vsftpd": "@include svc\n"}, ["access.conf:1 reads-differently"]),
    (ACCESS, "+:ALL:console\n", {**USE_DNS, "hosts": "192.0.2.1 console\n"}, ["access.conf:1 reads-differently"]),
    (TIME, "*;*;@admnis;Wk0800-1800\n*;*;%staf;Wk0800-1800\n", {},
     ["time.conf:1 never-matches", "time.conf:2 malformed-line", "time.conf:2 unknown-group"]),
    (TIME, HOURS, {"environment": "TZ=Europe/Paris\n"}, ["environment:1 reads-differently"]),
    (TIME, "", {"environment": "TZ=Europe/Paris\n"}, []),
    (TIME, HOURS, {"localtime": "Europe/Paris\n"}, ["localtime:0 unreadable-file"]),
    (GROUP, "*;*;*;Al0000-2400;staff,adio\n", {}, ["group.conf:1 unknown-group"]),
], ids=lambda value: Path(value).stem if value in (ACCESS, TIME, GROUP) else "")
def test_findings(image, name, rules, files, expected):
    assert sorted(f"{Path(found['file']).name}:{found['line']} {found['name']}"
                  for found in findings(image, name, rules, files)) == expected


def test_the_group_that_was_meant_is_offered(image):
    assert [found["help"] for found in findings(image, ACCESS, "-:(staf):ALL\n", {})] == ["did you mean 'staff'?"]


def test_hours_that_only_root_may_read_are_reported(image):
    image.put(f"/etc/{TIME}", HOURS).chmod(0o600)
    image.put("/etc/pam.d/svc", MODULES[TIME] + "\n")
    assert any("screen locker" in found["message"] for found in image.check())


@pytest.mark.parametrize("closed, mode, exists, is_reported", [
    ("security", 0o700, True, True), ("security", 0o744, False, True), ("site", 0o750, True, True),
    ("security", 0o711, True, False),
])
def test_hours_behind_a_closed_directory_are_reported(image, closed, mode, exists, is_reported):
    etc = image.put("/etc/site/hours", HOURS).parent.parent
    image.put("/etc/security/unrelated", "")
    if exists:
        (etc / TIME).symlink_to("/etc/site/hours")
    (etc / closed).chmod(mode)
    image.put("/etc/pam.d/svc", MODULES[TIME] + "\n")
    helps = [found["help"] for found in image.check() if "screen locker" in found["message"]]
    assert helps == [f"let everyone search '/etc/{closed}'"] * is_reported
