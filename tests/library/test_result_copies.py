"""Nothing that is loaded into other people's processes copies a Result.

Debian 12's tl::expected copies inside noexcept functions, so running out of memory there ends the process.
Move the Result, or return Failure(result.error()).
"""

import re
import subprocess

import pytest

from support.implementations import BUILD

COPY = re.compile(r"tl::detail::expected_operations_base<.*>::(construct_error<.* const&>\(|assign\(.* const&\))")
LOADABLE = sorted([*BUILD.glob("lib/*.so.0"), *BUILD.glob("lib/security/*.so")])


@pytest.mark.parametrize("path", LOADABLE, ids=lambda path: path.name)
def test_no_result_is_copied(path):
    if "CMAKE_BUILD_TYPE:STRING=None" not in (BUILD / "CMakeCache.txt").read_text():
        pytest.skip("an optimised build inlines the copies; the sanitizer build runs this test")
    symbols = subprocess.check_output(["nm", "--demangle", path], text=True)
    assert "tl::" in symbols or path.name.startswith("libpam_misc")
    assert [line for line in symbols.splitlines() if COPY.search(line)] == []
