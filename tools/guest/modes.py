"""The ways to boot the guest."""

from dataclasses import dataclass

BARE = "init=/usr/local/sbin/lane-run"
SYSTEMD = "systemd.unit=lane.target systemd.show_status=0"
HYBRID = "systemd.unified_cgroup_hierarchy=0"
SELINUX = "security=selinux enforcing=0 loglevel=1"

MOUNT_V2 = "mount -t cgroup2 cgroup2 /sys/fs/cgroup"
MOUNT_V1 = """
mount -t tmpfs -o mode=755 tmpfs /sys/fs/cgroup
cd /sys/fs/cgroup
mkdir systemd cpu,cpuacct freezer memory pids
mount -t cgroup -o none,name=systemd cgroup systemd
for name in cpu,cpuacct freezer memory pids; do mount -t cgroup -o $name cgroup $name; done
ln -s cpu,cpuacct cpu
ln -s cpu,cpuacct cpuacct
"""
MOUNT_HYBRID = f"{MOUNT_V1}mkdir unified; mount -t cgroup2 cgroup2 unified"


@dataclass(frozen=True)
class Mode:
    kernel_arguments: str
    setup: str = ""


MODES = {
    "bare": Mode(BARE),
    "bare-v2": Mode(f"{BARE} cgroup_no_v1=all,named", MOUNT_V2),
    "bare-v1": Mode(BARE, MOUNT_V1),
    "bare-hybrid": Mode(BARE, MOUNT_HYBRID),
    "bare-selinux": Mode(f"{BARE} {SELINUX}", "load_policy -i"),
    "systemd": Mode(SYSTEMD),
    "systemd-hybrid": Mode(f"{SYSTEMD} {HYBRID}"),
    "systemd-legacy": Mode(f"{SYSTEMD} {HYBRID} systemd.legacy_systemd_cgroup_controller=1"),
    "systemd-selinux": Mode(f"{SYSTEMD} {SELINUX}"),
}
