"""What `pamctl check` says about the files and arguments of the modules that decide who may enter."""

from pathlib import Path

import pytest

from support.implementations import ROOT

OWN_NAMES = {"malformed-line", "reads-differently", "never-matches", "not-a-comment", "unreadable-file",
             "bad-option-value"}
ACCESS, TIME, GROUP = "security/access.conf", "security/time.conf", "security/group.conf"
LISTFILE = "pam_listfile.so item=user sense=deny file=/etc/list"


def findings(image, rule, files):
    """Each as "FILE:LINE:COLUMN NAME"."""
    for name, content in {"pam.d/svc": f"account required {rule}\n", **files}.items():
        image.put(f"/etc/{name}", content)
    return [f"{Path(found['file']).name}:{found['line']}:{found['column']} {found['name']}"
            for found in image.check() if found["name"] in OWN_NAMES]


@pytest.mark.parametrize("rule, files, expected", [
    ("pam_access.so", {ACCESS: "# ok\n+:root (staff):LOCAL ::1/64 192.0.2.\n-:ALL:ALL\n"}, []),
    ("pam_access.so", {}, []),
    ("pam_access.so", {ACCESS: "-:bob\n-:ALL:192.0.2.0/33\n", "security/access.d/a.conf": "\n +:ALL:ALL\n"},
     ["access.conf:1:1 malformed-line", "access.conf:2:7 malformed-line", "a.conf:2:1 malformed-line"]),
    ("pam_access.so", {ACCESS: "-:ALL:0.0.0.0/0\n-:ALL:@hosts\n-:" + "x" * 8185 + ":ALL\n-:ALL:ALL"},
     [f"access.conf:{place} reads-differently" for place in ("1:7", "2:7", "3:1", "4:1")]),
    ("pam_access.so", {ACCESS: "\ufeff#\n-:ALL:ALL\r\n"},
     ["access.conf:1:1 reads-differently", "access.conf:2:1 reads-differently"]),
    ("pam_access.so listsep=,", {ACCESS: "-:a, b:/dev/tty1,192.0.2.*,# all\n"},
     [*(f"access.conf:1:{column} never-matches" for column in (5, 8, 18)), "access.conf:1:28 not-a-comment"]),
    ("pam_access.so accessfile=/etc/own fieldsep=|", {"own": "-|ALL|:0\n", ACCESS: "unread\n"}, []),
    ("pam_access.so accessfile=/etc/own", {}, ["own:0:0 unreadable-file"]),
    ("pam_access.so fieldsep=", {}, ["svc:1:0 bad-option-value"]),
    ("pam_time.so", {TIME: "login ; tty* & !ttyp* ; !root ; \\\n !Al0000-2400 # no line end"}, []),
    ("pam_time.so", {TIME: "*;*;*;\\\n  Xx0000-2400\n*;*;a@b;Al0000-2400\n*;*;*;Al0000-2400"},
     ["time.conf:2:3 malformed-line", "time.conf:3:5 reads-differently", "time.conf:4:1 reads-differently"]),
    ("pam_time.so", {TIME: "*;*;" + "a" * 1000 + ";Al0000-2400\n"}, ["time.conf:1:5 reads-differently"]),
    ("pam_time.so", {TIME: "*;*;*;Al0000-2400\n".encode("utf-16")}, ["time.conf:1:1 unreadable-file"]),
    ("pam_time.so conffile=/etc/own", {}, ["own:0:0 unreadable-file"]),
    ("pam_group.so", {GROUP: "*;*;%staff;Al0000-2400;audio, video\n"}, []),
    ("pam_group.so", {GROUP: "*;*;*;Al0000-2400\n*;*;*;Al0000-2400;audio|video\n"},
     ["group.conf:1:1 malformed-line", "group.conf:2:19 malformed-line"]),
    ("pam_succeed_if.so quiet uid >= 1000", {}, []),
    ("pam_succeed_if.so uid < 5 usr = bob", {}, ["svc:1:0 bad-option-value"]),
    ("pam_succeed_if.so user =~ a[^b]*", {}, ["svc:1:0 reads-differently"]),
    ("pam_succeed_if.so user =~ a[!b]?[b^]* user != a[^b]", {}, []),
    ("pam_succeed_if.so quiet", {}, ["svc:1:0 bad-option-value"]),
    (f"{LISTFILE} onerr=succeed", {}, []),
    (LISTFILE, {}, ["list:0:0 unreadable-file"]),
    (f"{LISTFILE} sense=no", {}, ["svc:1:0 bad-option-value"]),
    (f"{LISTFILE} apply=bob", {"list": "root\n"}, ["svc:1:0 bad-option-value"]),
    (LISTFILE, {"list": "# note \nroot \n"}, ["list:2:1 reads-differently"]),
    (f"{LISTFILE} sense=allow", {"list": "# note \nroot \n"}, ["list:2:1 never-matches"]),
    ("pam_shells.so", {"shells": "/bin/sh\r\n"}, ["shells:1:1 reads-differently"]),
    ("pam_shells.so", {}, ["shells:0:0 unreadable-file"]),
    ("pam_securetty.so", {}, []),
    ("pam_securetty.so", {"securetty": "tty1\u00a0\n"}, ["securetty:1:1 never-matches"]),
    ("pam_usertype.so issystem", {"login.defs": "UID_MIN 500\n"}, []),
    ("pam_usertype.so issystem", {"login.defs": "UID_MIN 1k\n"}, ["login.defs:1:9 malformed-line"]),
    ("pam_usertype.so", {}, ["svc:1:0 bad-option-value"]),
], ids=lambda value: value if isinstance(value, str) else "")
def test_findings(image, rule, files, expected):
    assert sorted(findings(image, rule, files)) == sorted(expected)


@pytest.mark.parametrize("module, name", [("pam_access.so", ACCESS), ("pam_time.so", TIME), ("pam_group.so", GROUP)])
def test_the_examples_in_our_manuals_are_clean(image, module, name):
    page = ROOT / "modules" / module.removesuffix(".so") / f"{Path(name).name}.5.scd"
    assert findings(image, module, {name: page.read_text().split("```")[1]}) == []


LOGIN_DEFS_READERS = ["account required pam_usertype.so isregular", "session optional pam_umask.so",
                      "session optional pam_mkhomedir.so", "auth optional pam_faildelay.so",
                      "password required pam_unix.so"]


@pytest.mark.parametrize("rules", [*LOGIN_DEFS_READERS, "\n".join(LOGIN_DEFS_READERS)])
@pytest.mark.parametrize("text, count", [("\ufeffUID_MIN 1002\nUMASK 027\n", 1), ("UID_MIN 1002\rUMASK 027\r", 1),
                                         ("\ufeff# A comment\nUID_MIN 1002\n", 0)], ids=["mark", "CR", "harmless"])
def test_the_way_login_defs_was_saved_is_reported_once(image, rules, text, count):
    found = findings(image, "pam_permit.so", {"pam.d/svc": f"{rules}\n", "login.defs": text})
    assert [each for each in found if each.startswith("login.defs")] == ["login.defs:1:1 reads-differently"] * count
