"""The list of intended differences and the tests that show them stay in step."""

import collections

import pytest

from support.differs_plugin import listed_ids, marked_ids

pytest_plugins = ["pytester"]


def test_every_listed_difference_has_a_test():
    assert set(listed_ids()) - marked_ids() == set()


def test_no_id_is_listed_twice():
    assert [id for id, count in collections.Counter(listed_ids()).items() if count > 1] == []


@pytest.mark.parametrize("id, body, outcomes", [
    ("listed", "assert implementation.is_ours", {"passed": 2}),
    ("listed", "assert True", {"passed": 1, "failed": 1}),
    ("listed", "assert False", {"passed": 1, "failed": 1}),
    ("listed", "implementation.is_ours or 1 / 0", {"passed": 1, "failed": 1}),
    ("unlisted", "assert implementation.is_ours", {"errors": 2}),
])
def test_the_marker_insists_on_a_listed_and_real_difference(pytester, monkeypatch, id, body, outcomes):
    monkeypatch.setattr("support.differs_plugin.listed_ids", lambda: ["listed"])
    pytester.makepyfile(f"import pytest\n@pytest.mark.differs({id!r})\ndef test(implementation):\n    {body}")
    pytester.runpytest_inprocess("-p", "support.differs_plugin", "-p", "support.pam_plugin").assert_outcomes(**outcomes)
