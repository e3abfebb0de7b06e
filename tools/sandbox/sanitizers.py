"""Lets Debian's uninstrumented programs load the sanitizer build, and collects what it reports."""

import functools
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING

from .cache import cached
from .places import BUILD, SYSTEM_LIBRARIES

if TYPE_CHECKING:
    from .box import Sandbox

REPORTS = "/run/sanitizer-reports"
# Setuid programs drop the environment, so the options are compiled in. Leaks would be those of Debian's programs.
DEFAULTS = f"""
const char* __asan_default_options(void) {{
    return "detect_leaks=0:verify_asan_link_order=0:detect_odr_violation=0:log_path={REPORTS}/asan";
}}
const char* __ubsan_default_options(void) {{ return "print_stacktrace=1:log_path={REPORTS}/ubsan"; }}
"""


@functools.cache
def is_sanitizer_build() -> bool:
    library = BUILD / "lib/libpam.so.0"
    return library.exists() and b"__asan_init" in library.read_bytes()


def compile_defaults(directory: Path) -> None:
    subprocess.run(["gcc", "-shared", "-fPIC", "-xc", "-", "-o", directory / "defaults.so"], input=DEFAULTS, text=True,
                   check=True)


def preload_runtime(box: "Sandbox") -> None:
    defaults = f"{SYSTEM_LIBRARIES}/sanitizer-defaults.so"
    box.copy_in(cached("sanitizer-defaults", DEFAULTS, compile_defaults) / "defaults.so", defaults)
    box.mkdir(REPORTS, 0o1777)
    runtime = max(Path(SYSTEM_LIBRARIES).glob("libasan.so.?"))
    # The runtime wraps crypt_r, and finds the real one only if it is loaded from the start.
    box.write("/etc/ld.so.preload", f"{defaults} {runtime} {SYSTEM_LIBRARIES}/libcrypt.so.1\n")


def reports(box: "Sandbox") -> str:
    names = box.listdir(REPORTS) if box.exists(REPORTS) else []
    return "".join(box.read(f"{REPORTS}/{name}") for name in names)
