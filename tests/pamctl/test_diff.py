"""pamctl diff. test_brute_force.py compares its verdicts with libpam's."""

import pytest

from support.analysis_plugin import Image, Policies, long_form, pamctl
from support.implementations import SYSTEM_LIBRARIES

DEBIAN = "[success=1 default=ignore] unix ; requisite deny ; required permit"


@pytest.fixture
def old(tmp_path):
    return Policies(tmp_path / "old")


@pytest.fixture
def new(tmp_path):
    return Policies(tmp_path / "new")


def kinds(*words, cwd=None):
    outcome = pamctl("diff", "--json", *words, cwd=cwd)
    found = [difference["kind"] for difference in outcome.json["differences"]]
    assert outcome.status == int(bool(found))
    return found


@pytest.mark.parametrize("before, after, words, expected", [
    ("required unix", DEBIAN, [], []),
    ("required unix", DEBIAN, ["--exact"], ["other-result"]),
    ("required unix ; required shells", "requisite shells ; requisite unix", [], []),
    ("required unix", "required unix ; required shells", [], ["now-refused"]),
    ("required unix", "sufficient unix ; required unix", [], ["now-granted"]),
    ("required unix", "required sss", [], ["now-granted", "now-refused"]),
    ("required unix nullok nodelay", "required unix nodelay debug nullok", [], []),
    ("required unix", "required unix nullok", [], ["now-granted", "now-refused"]),
    ("required unix", "required unix nullok", ["--ignore-arguments"], []),
    ("account required unix", "account [success=ok default=ignore] unix", [], ["other-result"]),
    ("account required unix", "account required permit", ["--type", "auth"], []),
    ("required unix", "requried unix", [], ["now-refused"]),
])
def test_two_directories(old, new, before, after, words, expected):
    old.write(before)
    new.write(after)
    assert kinds(old.directory, new.directory, *words) == expected


def test_an_upgrade_of_the_shared_file_drops_the_second_factor(old, new):
    service = "include base ; required google_authenticator"
    old.write(sshd=service, login=service, base=DEBIAN)
    new.write(sshd=service, login=service, base="sufficient unix ; required deny")
    assert pamctl("diff", old.directory, new.directory, "sshd").lines == [
        "sshd auth: NEW lets in someone whom OLD refuses",
        "OLD",
        "base:1 pam_unix.so success -> jump 1 (a jump records no success)",
        "base:3 pam_permit.so success -> ok",
        "sshd:2 pam_google_authenticator.so auth_err -> bad",
        "pam_authenticate returns auth_err",
        "NEW",
        "base:1 pam_unix.so success -> done, stops here",
        "pam_authenticate returns success",
        "",
        "1 difference in 1 service."]


def test_a_change_in_a_shared_file_is_shown_once(old, new):
    old.write(a="include base", b="@include base", base="required unix")
    new.write(a="include base", b="@include base", base="required permit")
    (difference,) = pamctl("diff", "--json", old.directory, new.directory).json["differences"]
    assert difference["services"] == ["a", "b", "base"]


def test_a_service_on_one_side_only(old, new):
    old.write("required unix")
    new.write("required unix", extra="required unix")
    assert kinds(old.directory, new.directory) == ["now-granted"]
    old.write(other="required unix")
    new.write(other="required unix")
    assert kinds(old.directory, new.directory) == []


def test_files_and_services(old):
    old.write(sshd="include base", login="required permit", base=DEBIAN)
    (old.base / "sshd.New").write_text(long_form("substack base"))
    (old.base / "pam.conf").write_text("sshd auth required pam_unix.so\n")
    assert kinds("pam.d/sshd", "sshd.New", "--confdir", "pam.d", cwd=old.base) == []
    assert kinds("sshd", "sshd.New", "--confdir", "pam.d", cwd=old.base) == []
    assert kinds("sshd", "login", "--confdir", "pam.d", cwd=old.base) == ["now-granted"]
    assert kinds("pam.conf", "pam.d", "sshd", cwd=old.base) == []


def test_an_upgrade_that_removes_a_module(tmp_path):
    roots = Image(tmp_path / "old"), Image(tmp_path / "new")
    for root in roots:
        root.write("required tally2")
    roots[0].put("/lib/security/pam_tally2.so", (SYSTEM_LIBRARIES / "security/pam_permit.so").read_bytes())
    assert kinds(roots[0].base, roots[1].base) == ["now-refused"]


def test_a_rule_moved_across_a_long_stack(old, new):
    rules = [f"session required acme n={number}" for number in range(200)]
    old.write(" ; ".join(rules))
    new.write(" ; ".join(rules[1:] + rules[:1]))
    assert kinds(old.directory, new.directory) == []
    assert "whatever these unknown modules return" in pamctl("diff", new.directory, old.directory).stdout


@pytest.mark.parametrize("words, complaint", [
    (["pam.d", "./absent"], "absent"),
    (["pam.d", "absent", "--confdir", "pam.d"], "'absent' is no file, directory or service"),
    (["pam.d", "pam.d", "sshd"], "no policy for 'sshd'"),
    (["pam.d/svc", "pam.d/svc", "svc"], "only with two roots or directories"),
])
def test_misuse(old, words, complaint):
    old.write(DEBIAN)
    outcome = pamctl("diff", *words, cwd=old.base)
    assert outcome.status == 2 and complaint in outcome.stderr
