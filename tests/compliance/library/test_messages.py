"""pam_strerror, and standard messages in the user's language."""

import gettext

import pytest

from support.constants import Item, Status
from support.driver import probe
from support.implementations import GATEHOUSE, LINUX_PAM
from support.pam import UnsandboxedPam

NUMBERS = [-1, *Status, 32]


def catalogue(language):
    if not gettext.find("Linux-PAM", "/usr/share/locale", [language]):
        pytest.skip(f"this machine has no Linux-PAM catalogue for {language}")
    return gettext.translation("Linux-PAM", "/usr/share/locale", [language])


def error_texts(library, language):
    report = library.run("", ("setlocale", "C.UTF-8"), *[("strerror", number) for number in NUMBERS],
                         process_env={"LANGUAGE": language})
    return [reply.value for reply in report.replies("strerror")]


@pytest.mark.parametrize("language", ["en", "de", "ja"])
def test_every_error_has_the_systems_text(tmp_path, language):
    ours, theirs = (error_texts(UnsandboxedPam(each, tmp_path), language) for each in (GATEHOUSE, LINUX_PAM))
    assert ours == theirs
    assert len(set(ours)) >= len(Status)


def test_pam_strerror_needs_no_handle(library):
    with library.driver() as application:
        assert [application.call("strerror", number).value for number in (0, 7, 32)] == [
            "Success", "Authentication failure", "Unknown PAM error"]


@pytest.mark.parametrize("language", ["de", "fr"])
@pytest.mark.parametrize("word", ["", "UNIX"])
def test_prompts_and_errors_are_translated(library, language, word):
    translated = catalogue(language).gettext
    changes = [("get_authtok", item) for item in (Item.OLDAUTHTOK, Item.AUTHTOK, Item.AUTHTOK)]
    stack = [f"auth required {probe('', 'get_user', ('get_authtok', Item.AUTHTOK), ('strerror', 7))}",
             f"password required {probe('', *changes, only='update')} authtok_type={word}"]
    report = library.run(stack, ("setlocale", "C.UTF-8"), "authenticate", "chauthtok", user=None, answers="abcde",
                         process_env={"LANGUAGE": language})
    kind = "%s " if word else ""
    english = ["login:", "Password: ", f"Current {kind}password: ", f"New {kind}password: ",
               f"Retype new {kind}password: ", "Sorry, passwords do not match.", f"New {kind}password: ",
               "Password change has been aborted."]
    assert [text for _, text in report.messages] == [translated(text).replace("%s", word) for text in english]
    assert report.module_replies[2].value == translated("Authentication failure") != "Authentication failure"


def test_a_program_that_sets_no_locale_gets_english(library):
    environment = {"LANGUAGE": "de", "LC_ALL": "C.UTF-8"}
    assert library.in_module(("get_authtok", Item.AUTHTOK), process_env=environment).prompts == ["Password: "]
