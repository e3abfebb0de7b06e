"""docs/modules.md says truly which modules are ours, and leaves none of Linux-PAM's out."""

import re
from pathlib import Path

from support.implementations import ROOT

TABLE = dict(re.findall(r"(?m)^\| `(pam_\w+)` \| ([^|]+) \|", (ROOT / "docs/modules.md").read_text()))


def test_ours_are_those_that_we_build():
    ours = {source.parent.name for source in ROOT.glob("modules/*/module.cpp")}
    assert {name for name, origin in TABLE.items() if origin == "Gatehouse"} == ours
    assert set(TABLE.values()) == {"Gatehouse", "the system"}


def test_every_module_of_debians_package_is_listed():
    (listing,) = Path("/var/lib/dpkg/info").glob("libpam-modules:*.list")
    debians = set(re.findall(r"/(pam_\w+)\.so", listing.read_text()))
    assert "pam_unix" in debians and debians <= set(TABLE)


def test_each_of_ours_has_a_manual_page():
    assert [name for name, origin in TABLE.items()
            if origin == "Gatehouse" and not (ROOT / "modules" / name / f"{name}.8.scd").exists()] == []
