"""A throw-away copy of this machine, in which tests and the demo may change anything. See docs/testing.md."""

from .accounts import User
from .box import Sandbox, unavailable_reason
from .cgroups import CgroupSandbox, cgroups_unavailable_reason
from .places import BUILD, PREFIX, PROJECT, SYSTEM_LIBRARIES, SYSTEM_MODULES
from .process import Result, SandboxError
from .product import built_modules
from .sshd import Sshd
from .terminal import Terminal

__all__ = [
    "BUILD", "PREFIX", "PROJECT", "SYSTEM_LIBRARIES", "SYSTEM_MODULES", "CgroupSandbox", "Result", "Sandbox",
    "SandboxError", "Sshd", "Terminal", "User", "built_modules", "cgroups_unavailable_reason", "unavailable_reason",
]
