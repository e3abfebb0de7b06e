"""Process 1 of a sandbox: builds its file systems, reaps its orphans and collects its syslog.

Run as a script with a JSON plan. It prints its process id when ready, answers each byte on standard input with the
syslog so far, and exits at end of input. The kernel then ends everything inside, even if the owner was killed.
"""

import ctypes
import errno
import fcntl
import json
import os
import select
import signal
import socket
import stat
import struct
import sys

libc = ctypes.CDLL(None, use_errno=True)

CLONE_NEWNS, CLONE_NEWUTS, CLONE_NEWIPC = 0x20000, 0x4000000, 0x8000000
CLONE_NEWPID, CLONE_NEWNET = 0x20000000, 0x40000000
MS_RDONLY, MS_REMOUNT, MS_BIND, MS_REC, MS_PRIVATE = 0x1, 0x20, 0x1000, 0x4000, 0x40000
MNT_DETACH = 2
SIOCSIFFLAGS, IFF_UP = 0x8914, 1
DEVICES = {"null": (1, 3), "zero": (1, 5), "full": (1, 7), "random": (1, 8), "urandom": (1, 9), "tty": (5, 0)}
DEVICE_LINKS = {"fd": "/proc/self/fd", "stdin": "fd/0", "stdout": "fd/1", "stderr": "fd/2", "ptmx": "pts/ptmx"}


def check(result: int, action: str) -> None:
    if result != 0:
        code = ctypes.get_errno()
        raise OSError(code, f"{action}: {os.strerror(code)}")


def mount(source: str, target: str, kind: str = "", flags: int = 0, options: str = "") -> None:
    result = libc.mount(os.fsencode(source), os.fsencode(target), kind.encode(), ctypes.c_ulong(flags),
                        os.fsencode(options))
    check(result, f"mount {source} on {target}")


def mount_new(kind: str, target: str, options: str = "", flags: int = 0) -> None:
    os.makedirs(target, exist_ok=True)
    mount(kind, target, kind, flags, options)


def bind(source: str, target: str, writable: bool) -> None:
    os.makedirs(target, exist_ok=True)
    mount(source, target, flags=MS_BIND)
    if not writable:
        mount("", target, flags=MS_BIND | MS_REMOUNT | MS_RDONLY)


def open_the_way_to(target: str) -> None:
    """A checkout may lie in /root, and the sandbox's users must reach it. Only the overlay changes."""
    while (target := os.path.dirname(target)) != "root":
        if (mode := os.stat(target).st_mode) & 0o011 != 0o011:
            os.chmod(target, mode | 0o011)


def go_to_namespace_root() -> None:
    """Propagation and pivot_root act on mount points, and the root of a chroot need not be one."""
    namespace = os.open("/proc/self/ns/mnt", os.O_RDONLY)
    check(libc.setns(namespace, CLONE_NEWNS), "setns")
    os.close(namespace)


def make_mounts_private() -> None:
    root = os.open("/", os.O_RDONLY)
    go_to_namespace_root()
    mount("", "/", flags=MS_REC | MS_PRIVATE)
    os.fchdir(root)
    os.chroot(".")
    os.close(root)


def mount_overlay(lower: list[str]) -> None:
    options = f"lowerdir={':'.join([*lower, '/'])},upperdir=upper,workdir=work,redirect_dir=off,metacopy=off"
    mount_new("overlay", "root", options)


def mount_root(layers: list[str]) -> None:
    for name in ("upper", "work", "empty"):
        os.mkdir(name)
    for name in ("upper/tmp", "upper/var/tmp"):
        os.makedirs(name)
        os.chmod(name, 0o1777)
        os.setxattr(name, "trusted.overlay.opaque", b"y")
    if not layers:
        return mount_overlay([])
    try:
        # overlayfs refuses a layer that lies inside another, as ours do inside /, but accepts a view of them.
        mount_new("overlay", "layers", f"lowerdir={':'.join([*layers, 'empty'])}", MS_RDONLY)
        mount_overlay(["layers"])
    except OSError as error:
        if error.errno != errno.EINVAL:
            raise
        # In a container / is an overlay already, and they stack only two deep.
        for layer in reversed(layers):
            check(os.spawnlp(os.P_WAIT, "cp", "cp", "-aT", "--remove-destination", layer, "copy"), "copy a layer")
        mount_overlay(["copy"])


def mount_devices() -> None:
    mount_new("tmpfs", "root/dev", "mode=755")
    for name, number in DEVICES.items():
        os.mknod(f"root/dev/{name}", stat.S_IFCHR, os.makedev(*number))
        os.chmod(f"root/dev/{name}", 0o666)
    for name, target in DEVICE_LINKS.items():
        os.symlink(target, f"root/dev/{name}")
    mount_new("devpts", "root/dev/pts", "newinstance,gid=5,mode=620,ptmxmode=666")
    mount_new("tmpfs", "root/dev/shm", "mode=1777")


def mount_kernel_views() -> None:
    mount_new("proc", "root/proc")
    bind("root/proc/sys", "root/proc/sys", writable=False)
    mount_new("sysfs", "root/sys", flags=MS_RDONLY)
    mount_new("tmpfs", "root/run", "mode=755")
    os.mkdir("root/run/lock")
    os.chmod("root/run/lock", 0o1777)


def enter_root() -> None:
    root = os.open("root", os.O_RDONLY)
    go_to_namespace_root()
    os.fchdir(root)
    os.close(root)
    check(libc.pivot_root(b".", b"."), "pivot_root")
    check(libc.umount2(b".", MNT_DETACH), "detach the machine's root")
    os.chdir("/")


def bring_up_loopback() -> None:
    with socket.socket() as control:
        fcntl.ioctl(control, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))


def open_syslog() -> socket.socket:
    log = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    log.bind("/dev/log")
    os.chmod("/dev/log", 0o666)
    return log


def serve(log: socket.socket) -> None:
    messages = []
    while True:
        # The log comes first, so that an answer holds all that was sent before the question.
        if log in select.select([log, sys.stdin], [], [])[0]:
            messages.append(log.recv(1 << 18).decode(errors="surrogateescape"))
        elif os.read(0, 1):
            print(json.dumps(messages), flush=True)
        else:
            return


def main() -> None:
    plan = json.loads(sys.argv[1])
    os.umask(0o022)
    network = 0 if plan["host_network"] else CLONE_NEWNET
    check(libc.unshare(CLONE_NEWPID), "unshare")
    if child := os.fork():
        sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
    outer_pid = os.readlink("/proc/self")
    check(libc.unshare(CLONE_NEWNS | CLONE_NEWUTS | CLONE_NEWIPC | network), "unshare")
    make_mounts_private()
    mount_new("tmpfs", plan["staging"], "mode=755")
    os.chdir(plan["staging"])
    mount_root(plan["layers"])
    mount_devices()
    mount_kernel_views()
    for source, target, writable in plan["binds"]:
        bind(source, f"root{target}", writable)
        if source == target and not writable:
            open_the_way_to(f"root{target}")
    changes = os.open("upper", os.O_RDONLY) if plan["expose_changes"] else -1
    enter_root()
    if network:
        bring_up_loopback()
        socket.sethostname("localhost")
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    log = open_syslog()
    print(outer_pid, changes, flush=True)
    serve(log)


if __name__ == "__main__":
    try:
        main()
    except OSError as failure:
        sys.exit(str(failure))
