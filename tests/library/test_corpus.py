"""Policies that distributions and sites publish load without a fault in their text."""

import pytest

from support.implementations import ROOT

CORPUS = ROOT.parent / "shared/corpus"
DIRECTORIES = sorted(path.parent.name for path in CORPUS.glob("*/pam.d"))
SINGLE_FILES = sorted(path.name for path in CORPUS.glob("pam.conf/*") if path.name != "SOURCES")

pytestmark = [pytest.mark.only_ours, pytest.mark.skipif(not DIRECTORIES, reason=f"there is no corpus in {CORPUS}")]


def faults(pam, services):
    """What pam_start logs of each service, less the modules that this machine lacks."""
    with pam.driver() as driver:
        for service in services:
            assert driver.run(("start", service, "root"), ("end", 0)) == [0, 0]
    return [log.text for log in driver.report.logs if ": unable to load " not in log.text]


@pytest.mark.parametrize("system", DIRECTORIES)
def test_a_directory(pam, system):
    pam.sandbox.output("rm -r /etc/pam.d")
    pam.sandbox.mkdir("/etc/pam.d")
    files = list((CORPUS / system / "pam.d").iterdir())
    for file in files:
        pam.sandbox.copy_in(file, f"/etc/pam.d/{file.name}")
    assert faults(pam, [file.name for file in files]) == []


@pytest.mark.parametrize("name", SINGLE_FILES)
def test_a_single_file(pam, name):
    pam.sandbox.output("rm -rf /etc/pam.d /usr/lib/pam.d")
    pam.sandbox.copy_in(CORPUS / "pam.conf" / name, "/etc/pam.conf")
    lines = (CORPUS / "pam.conf" / name).read_text(errors="replace").splitlines()
    services = {"other"} | {line.split()[0] for line in lines if line[:1].isalpha()}
    assert faults(pam, services) == []
