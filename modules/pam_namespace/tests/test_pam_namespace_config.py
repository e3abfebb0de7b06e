"""How namespace.conf is read, and whom each line applies to."""

import syslog

import pytest

from support.constants import Item, Status
from support.namespace_plugin import CONFIG, SHIPPED

GOOD = "/srv/tmp /srv/inst/ user"
BAD_LINES = {
    "/srv/other /srv/inst/": "no method",
    "/srv/other /srv/inst/ usr": "unknown method 'usr'",
    "srv/other /srv/inst/ user": "not an absolute path",
    "/srv/other inst/ user": "not an absolute path",
    "/srv/other /srv/inst/a..b user": "contains '..'",
    "/srv/other /srv/inst/ user:create=0700,nosuch": "unknown user 'nosuch'",
    "/srv/other /srv/inst/ user:create=0700,root,nosuch": "unknown group 'nosuch'",
    "/srv/other /srv/inst/ user\u00a0root": "no-break space",
}


@pytest.mark.parametrize("line, polydir, instance", [
    ("\t/srv/tmp \t /srv/inst/  user  # a comment", "/srv/tmp", "alice"),
    ('"/srv/a b" "/srv/inst/c d-" "user"', "/srv/a b", "c d-alice"),
    (r"/srv/a\ b /srv/inst/\t\n\b\q user", "/srv/a b", "\t\n\bqalice"),
    (r'/srv/tmp /srv/inst/"\t"x user', "/srv/tmp", "\\txalice"),
    ("$HOME /srv/inst/$USERx$USER- user", "/home/alice", "alicexalice-alice"),
    ("/srv/tmp/ /srv/inst/ user", "/srv/tmp", "alice"),
    ("/srv/tmp /srv/inst/é user bob and more", "/srv/tmp", "éalice"),
    ("/srv/tmp /srv/inst/ user::noinit:", "/srv/tmp", "alice"),
])
def test_fields(site, line, polydir, instance):
    site.box.mkdir("/srv/a b")
    site.configure("# first", "", line)
    site.see(f": >'{polydir}/mine'")
    assert site.box.listdir("/srv/inst") == [instance]
    assert site.box.listdir(f"/srv/inst/{instance}") == ["mine"]


@pytest.mark.parametrize("users, private_for", [
    ("", {"alice", "bob", "root"}), ("root,bob", {"alice"}), ("~bob", {"bob"}), ("nosuch,alice", {"bob", "root"}),
    ("~nosuch", set()), ("0", {"alice", "bob", "root"}), ("ally", {"bob", "root"}),
])
def test_the_user_list(site, users, private_for):
    site.add_alias("ally")
    site.configure(f"{GOOD} {users}")
    logins = [step for user in ("alice", "bob", "root") for step in [("set_item", Item.USER, user), "open_session"]]
    assert (site.run(*logins).status, set(site.box.listdir("/srv/inst"))) == (Status.SUCCESS, private_for)


@pytest.mark.parametrize("line", BAD_LINES)
def test_a_bad_line_fails_the_session_or_is_skipped(site, line):
    site.configure(GOOD, line)
    report = site.run()
    assert (report.status, site.box.listdir("/srv/inst")) == (Status.SESSION_ERR, [])
    if site.pam.is_ours:
        assert f"{CONFIG}:2:" in report.log_text and BAD_LINES[line] in report.log_text
    assert (site.run(arguments="ignore_config_error").status, site.box.listdir("/srv/inst")) == (0, ["alice"])


@pytest.mark.only_ours  # Whether Debian's differs depends on its security updates.
@pytest.mark.differs("namespace-one-field")
@pytest.mark.parametrize("line, cause", [("/srv/tmp", "no instance prefix and no method"),
                                         ('"/srv/t#mp" /srv/inst/ user', "'#' starts a comment")])
def test_a_line_with_one_field_fails_the_session(site, line, cause):
    site.configure(line)
    report = site.run()
    assert report.status == Status.SESSION_ERR and f"{CONFIG}:1:1: " in report.log_text and cause in report.log_text


@pytest.mark.parametrize("text, mode", [("rwx", 0), ("0750x", 0o750)])
def test_a_slip_in_a_mode_refuses_nobody(site, text, mode):
    site.configure(f"/srv/new /srv/inst/ user:create={text}")
    report = site.run()
    assert (report.status, site.attributes("/srv/new")[1]) == (Status.SUCCESS, mode)
    assert ("is no mode" in report.log_text) == site.pam.is_ours


def test_a_slip_in_a_setting_and_the_traces_of_a_crash_refuse_nobody(site):
    site.install_usual_script()
    site.box.write("/etc/login.defs", 'UMASK "027"\n')
    site.box.write(CONFIG, "# a note that makes the file long\n" * 100_000 + "$HOME /srv/inst/ user\n\0\0")
    assert (site.run(arguments="init_timeout=soon").status, site.box.listdir("/srv/inst")) == (0, ["alice"])


def test_a_home_that_makes_a_bad_path_fails_the_session(site):
    site.add_alias("climber", home="/home/../srv/tmp")
    site.configure("$HOME /srv/inst/ user")
    assert site.run(user="climber").status == Status.SESSION_ERR


def test_drop_ins_follow_the_main_file_in_order(site):
    site.configure("/srv/tmp /srv/inst/main- user:iscript=note")
    site.write_script('echo "$2" >>/srv/order', "/etc/security/namespace.d/note")
    for name in ("b.conf", "B.conf", "a.conf", "c.conf.off", ".d.conf"):
        site.box.write(f"/etc/security/namespace.d/{name}", f"/srv/tmp /srv/inst/{name}- user:iscript=note\n")
    assert site.see("cat /srv/order").split() == [
        f"/srv/inst/{name}-alice" for name in ("main", "B.conf", "a.conf", "b.conf")]


@pytest.mark.differs("namespace-vendor-files")
def test_vendor_files_stand_in_for_absent_ones(site):
    site.box.remove(CONFIG)
    for path, prefix in {"/usr/share/pam/security/namespace.conf": "main",
                         "/usr/share/pam/security/namespace.d/a.conf": "hidden",
                         "/usr/share/pam/security/namespace.d/b.conf": "vendor",
                         "/etc/security/namespace.d/a.conf": "local"}.items():
        site.box.write(path, f"/srv/tmp /srv/inst/{prefix}- user\n")
    site.write_script('echo "$2" >>/srv/order', "/usr/share/pam/security/namespace.init")
    assert site.see("cat /srv/order").split() == [f"/srv/inst/{name}-alice" for name in ("main", "local", "vendor")]


def test_without_a_main_file_the_session_always_fails(site):
    site.box.remove(CONFIG)
    assert site.run(arguments="ignore_config_error").status == Status.SESSION_ERR


def test_the_shipped_file_changes_nothing(site):
    site.box.copy_in(SHIPPED / "namespace.conf", CONFIG)
    assert site.see("readlink /proc/self/ns/mnt") == site.box.output("readlink /proc/self/ns/mnt")


@pytest.mark.only_ours
def test_the_shipped_examples_work(site):
    examples = [line[1:] for line in (SHIPPED / "namespace.conf").read_text().splitlines() if line[:2] in ("#/", "#$")]
    site.configure(*examples)
    report = site.run("open_session", "close_session")
    assert (len(examples), report.status, report.logs) == (4, Status.SUCCESS, [])


@pytest.mark.differs("namespace-encoding")
def test_a_byte_order_mark_and_crlf_read_as_a_clean_file(site):
    site.box.write(CONFIG, f"\ufeff{GOOD} bob\r\n\r\n/srv/other /srv/inst/o- user bob")
    assert site.see("ls /srv/tmp", user="bob") == "real"
    assert site.see("ls /srv/inst").split() == ["alice", "o-alice"]


@pytest.mark.only_ours
@pytest.mark.parametrize("content, cause", [(GOOD.encode("utf-16"), "UTF-16"), (GOOD.encode() + b"\0 alice\n", "NUL")])
def test_a_file_that_is_not_text_is_never_skipped(site, content, cause):
    site.box.write(CONFIG, content)
    report = site.run(arguments="ignore_config_error")
    assert report.status == Status.SESSION_ERR and f"{CONFIG}:1" in report.log_text and cause in report.log_text


@pytest.mark.differs("namespace-unknown-words")
def test_unknown_words_are_logged(site):
    site.configure(f"{GOOD}:noint bob, root")
    report = site.run(arguments="gen_hsh")
    assert report.status == Status.SUCCESS
    for expected in ("gen_hsh", f"{CONFIG}:1:21: unknown flag 'noint'", "noinit", "'root' and what follows"):
        assert expected in report.log_text


def test_debug_tells_what_is_done(site):
    site.configure(GOOD)
    assert site.run().logs == []
    assert any(log.priority == syslog.LOG_DEBUG and "/srv/tmp" in log.text
               for log in site.run(arguments="debug").logs)


@pytest.mark.parametrize("options, status", [
    ({"user": "nosuch"}, Status.USER_UNKNOWN),
    ({"user": None}, Status.SESSION_ERR),
    ({"items": {"ruser": "nosuch"}}, Status.USER_UNKNOWN),
    ({"items": {"ruser": ""}}, Status.SUCCESS),
    ({"arguments": "require_selinux"}, Status.SESSION_ERR),
    ({"arguments": "use_current_context use_default_context mount_private"}, Status.SUCCESS),
])
def test_results(site, options, status):
    site.configure(GOOD)
    report = site.run(**options)
    assert (report.status, report.prompts) == (status, [])


@pytest.mark.differs("namespace-system-error")
def test_a_system_error_is_a_service_error(site):
    site.configure(GOOD)
    assert site.run(caller=65534).status == Status.SERVICE_ERR


@pytest.mark.differs("namespace-user-name")
def test_a_user_name_that_is_a_path_is_refused(site):
    site.add_alias("..")
    site.configure(GOOD)
    assert site.run(user="..").status == Status.SESSION_ERR
