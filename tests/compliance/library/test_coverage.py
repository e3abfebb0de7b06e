"""The test programs can call every function that Linux-PAM exports."""

import subprocess

import pytest

from support.implementations import SYSTEM_LIBRARIES, built


def dynamic_symbols(path, *options):
    lines = subprocess.check_output(["nm", "--dynamic", *options, path], text=True).splitlines()
    return {line.split()[-1].partition("@")[0] for line in lines}


@pytest.mark.parametrize("name", ["libpam.so.0", "libpam_misc.so.0"])
def test_the_driver_uses_every_exported_symbol(name):
    exported = dynamic_symbols(SYSTEM_LIBRARIES / name, "--defined-only")
    unused = exported - dynamic_symbols(built("tests/pam_driver"))
    assert {symbol for symbol in unused if not symbol.startswith("LIBPAM")} == set()
