"""Where things are on this machine."""

import os
import sysconfig
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
BUILD = (PROJECT / os.environ.get("GATEHOUSE_BUILD", "build")).resolve()
CACHE = Path(os.environ.get("GATEHOUSE_CACHE", "/var/cache/gatehouse")).resolve()
SYSTEM_LIBRARIES = f"/usr/lib/{sysconfig.get_config_var('MULTIARCH')}"
SYSTEM_MODULES = f"{SYSTEM_LIBRARIES}/security"
PREFIX = "/opt/gatehouse"
