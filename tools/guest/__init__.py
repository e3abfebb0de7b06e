"""A Debian guest under QEMU, for what a sandbox cannot have: SELinux, systemd, cgroup controllers."""

from .machine import Guest, GuestError, unavailable_reason
from .modes import MODES

__all__ = ["MODES", "Guest", "GuestError", "unavailable_reason"]
