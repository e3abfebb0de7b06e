"""docs/modules.md lists those of Linux-PAM's modules that are not ours, and each of ours is whole."""

import re
from pathlib import Path

from support.implementations import ROOT

FROM_THE_SYSTEM = set(re.findall(r"(?m)^\| `(pam_\w+)` \|", (ROOT / "docs/modules.md").read_text()))
OURS = {source.parent.name for source in ROOT.glob("modules/*/module.cpp")}


def test_every_module_of_debians_package_is_ours_or_listed():
    (listing,) = Path("/var/lib/dpkg/info").glob("libpam-modules:*.list")
    debians = set(re.findall(r"/(pam_\w+)\.so", listing.read_text()))
    assert "pam_unix" in debians and debians <= OURS | FROM_THE_SYSTEM
    assert OURS & FROM_THE_SYSTEM == set()


def test_each_of_ours_has_a_manual_page():
    assert [name for name in OURS if not (ROOT / "modules" / name / f"{name}.8.scd").exists()] == []
