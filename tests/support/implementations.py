"""The two implementations that a compliance test runs against, and where the build keeps things."""

import os
import sysconfig
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = (ROOT / os.environ.get("GATEHOUSE_BUILD", "build")).resolve()
SYSTEM_LIBRARIES = Path("/lib") / sysconfig.get_config_var("MULTIARCH")


def is_sanitized() -> bool:
    cache = BUILD / "CMakeCache.txt"
    return cache.exists() and "GATEHOUSE_SANITIZE:STRING=address" in cache.read_text()


def built(relative: str) -> Path:
    path = BUILD / relative
    if not path.exists():
        pytest.fail(f"{path} is not built", pytrace=False)
    return path


@dataclass(frozen=True)
class Implementation:
    name: str
    libraries: Path

    @property
    def is_ours(self) -> bool:
        return self.libraries != SYSTEM_LIBRARIES

    def module(self, name: str) -> Path:
        return self.libraries / "security" / f"{name}.so"

    def environment(self) -> dict[str, str]:
        """What a program needs to run on this library."""
        if self.is_ours:
            built("lib/libpam.so.0")
        return {
            "PATH": "/usr/sbin:/usr/bin:/sbin:/bin",
            "LD_LIBRARY_PATH": str(self.libraries),
            # Linux-PAM's own leaks are not ours to find.
            "ASAN_OPTIONS": f"detect_leaks={int(self.is_ours)}:allocator_may_return_null=1",
            "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
        }


LINUX_PAM = Implementation("linux-pam", SYSTEM_LIBRARIES)
GATEHOUSE = Implementation("gatehouse", BUILD / "lib")
