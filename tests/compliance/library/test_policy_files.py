"""Where a service's rules are found."""

import contextlib
import os
import subprocess

import pytest

from support.constants import Item, Status
from support.driver import every_type, probe

DENIED, OK = Status.PERM_DENIED, Status.SUCCESS
differs = pytest.mark.differs


def auth(name):
    return f"auth required {probe(name)}\n"


def without_directories(pam, single_file):
    pam.sandbox.run("rm -rf /etc/pam.d /usr/lib/pam.d", check=True)
    pam.sandbox.write("/etc/pam.conf", single_file)


@contextlib.contextmanager
def feeding(fifo, text):
    with subprocess.Popen(["sh", "-c", 'printf %s "$1" >"$0"', fifo, text],
                          stderr=subprocess.DEVNULL) as writer:
        try:
            yield
        finally:
            writer.kill()


def test_other_stands_in_for_a_service_with_no_file(library):
    library.write_policy("other", auth("other"))
    assert library.run(None, service="absent").called == ["other"]


def test_other_stands_in_type_by_type(library):
    library.write_policy("other", every_type(f"required {probe('other')}"))
    assert library.run(auth("own"), "authenticate", "acct_mgmt").called == ["own", "other"]


def test_an_empty_include_leaves_room_for_other_and_an_empty_substack_does_not(library):
    library.write_policy("other", every_type(f"required {probe('other')}"))
    empty = library.write_policy("empty", "")
    report = library.run([f"auth include {empty}", f"account substack {empty}"], "authenticate", "acct_mgmt")
    assert report.statuses == [OK, DENIED]


@differs("other-twice")
def test_other_asked_for_by_name_runs_once(library):
    assert library.run(auth("other"), service="other").called == ["other"]


def test_with_no_policy_at_all_pam_start_fails(library):
    (library.directory / "other").unlink()
    with library.driver() as application:
        assert application.run(library.start_step("absent", "root")) == [Status.ABORT]


@pytest.mark.parametrize("service", ["SVC", "../../x/Svc"])
def test_the_name_is_lower_cased_and_cut_to_its_last_component(library, service):
    library.write_policy("svc", auth("own"))
    report = library.run(None, service=service)
    assert (report.called, report.items["service"]) == (["own"], "svc")


@pytest.mark.parametrize("service", ["", ".", "..", "svc/"])
def test_a_name_that_is_no_file_gets_other(library, service):
    library.write_policy("other", auth("other"))
    assert library.run(None, service=service).called == ["other"]


def test_a_file_name_in_upper_case_is_not_found(library):
    assert library.run(auth("own"), service="SVC").status == DENIED


def test_setting_the_service_switches_policy(library):
    library.write_policy("second", auth("second"))
    report = library.run(auth("first"), "authenticate", ("set_item", Item.SERVICE, "SECOND"), "authenticate")
    assert (report.called, report.items["service"]) == (["first", "second"], "second")


def test_a_module_that_sets_the_service_finishes_its_stack_first(library):
    library.write_policy("second", auth("second"))
    stack = [f"auth required {probe('a', ('set_item', Item.SERVICE, 'second'))}", auth("b")]
    assert library.run(stack, "authenticate", "authenticate").called == ["a", "b", "second"]


def test_switching_to_a_service_with_no_policy_aborts(library):
    (library.directory / "other").unlink()
    assert library.run(auth("own"), ("set_item", Item.SERVICE, "absent"), "authenticate").status == Status.ABORT


def test_a_path_set_as_the_service_is_the_policy(library):
    elsewhere = library.directory / "elsewhere"
    elsewhere.mkdir()
    (elsewhere / "svc").write_text(auth("elsewhere"))
    assert library.run(auth("own"), ("set_item", Item.SERVICE, elsewhere / "svc"), "authenticate").called == [
        "elsewhere"]


def test_etc_comes_before_the_vendors_directory(pam):
    pam.sandbox.write("/usr/lib/pam.d/svc", auth("vendor"))
    assert pam.run(None).called == ["vendor"]
    assert pam.run(auth("etc")).called == ["etc"]


def test_other_may_come_from_the_vendors_directory(pam):
    pam.sandbox.remove("/etc/pam.d/other")
    pam.sandbox.write("/usr/lib/pam.d/other", auth("vendor"))
    assert pam.run(None).called == ["vendor"]


def test_a_relative_include_is_read_from_etc(pam):
    pam.write_policy("part", auth("part"))
    assert pam.run(["auth include part", "auth substack part", "@include part"]).called == ["part"] * 3


@differs("vendor-includes")
def test_a_relative_include_may_come_from_the_vendors_directory(pam):
    pam.sandbox.write("/usr/lib/pam.d/part", auth("vendor"))
    assert pam.run("auth include part").called == ["vendor"]


def test_either_directory_hides_the_single_file(pam):
    pam.sandbox.write("/etc/pam.conf", "svc " + auth("single"))
    assert pam.run(None).called == []
    pam.sandbox.run("rm -r /etc/pam.d", check=True)
    pam.sandbox.write("/usr/lib/pam.d/other", "")
    assert pam.run(None).called == []


def test_the_single_file(pam):
    pam.sandbox.write("/etc/part", auth("included"))
    without_directories(pam, "".join([
        "SVC " + auth("a"), "unrelated " + auth("x"), "unrelated auth broken\n", "svc \\\n " + auth("b"),
        "svc auth include /etc/part\n", "OTHER " + auth("other"), f"other account required {probe('account')}\n",
    ]))
    report = pam.run(None, "authenticate", "acct_mgmt")
    assert (report.status, report.called) == (OK, ["a", "b", "included", "account"])
    assert pam.run(None, service="unlisted").called == ["other"]


def test_a_single_file_that_is_empty_denies_and_one_that_is_absent_aborts(pam):
    without_directories(pam, "")
    assert pam.run(None).status == DENIED
    pam.sandbox.remove("/etc/pam.conf")
    with pam.driver() as application:
        assert application.run(("start", "svc", "root")) == [Status.ABORT]


def test_a_link_to_dev_null_is_an_empty_file(library):
    library.write_policy("other", auth("other"))
    (library.directory / "svc").symlink_to("/dev/null")
    assert library.run(None).called == ["other"]


def test_a_directory_with_a_services_name_leaves_room_for_other(library):
    library.write_policy("other", auth("other"))
    (library.directory / "svc").mkdir()
    assert library.run(None).called == ["other"]


@differs("unreadable-policy")
def test_a_directory_in_place_of_a_file_denies(library):
    assert library.run([f"auth include {library.directory}", auth("own")]).status == DENIED


@differs("unreadable-policy")
def test_a_file_that_the_process_may_not_read_does_not_fall_back_on_other(pam):
    pam.write_policy("other", "auth required pam_permit.so")
    pam.sandbox.write("/etc/pam.d/svc", "auth required pam_deny.so\n", mode=0o600)
    with pam.driver() as application:
        application.run(("start", "other", "root"), "end", ("become", 1, 1, 1, 1), ("start", "svc", "root"))
        assert application.call("authenticate").status == DENIED


@pytest.mark.parametrize("rule", [None, "auth include FIFO"])
@differs("fifo")
def test_a_fifo_is_refused_without_being_read(library, rule):
    fifo = library.directory / ("fifo" if rule else "svc")
    os.mkfifo(fifo)
    # Linux-PAM would wait for ever; this writer lets it go on, and so shows that it opened the FIFO to read.
    with feeding(fifo, auth("fed")):
        report = library.run(rule and rule.replace("FIFO", str(fifo)))
    assert report.status == DENIED
    assert "not a regular file" in report.log_text


@pytest.mark.only_ours
@pytest.mark.parametrize("rule", [None, "auth include FIFO", "auth required FIFO"])
def test_a_fifo_with_no_writer_does_not_hang(library, rule):
    fifo = library.directory / ("fifo" if rule else "svc")
    os.mkfifo(fifo)
    assert library.run(rule and rule.replace("FIFO", str(fifo))).status in (DENIED, Status.MODULE_UNKNOWN)
