"""Layers: packages that would change this machine's accounts or PAM set-up, installed in a cached overlay.

A list in tools/packages/layers names a package a line. "on LAYER" builds on another layer, and "unpack PACKAGE" takes
a package's files without its dependencies or scripts.
"""

import os
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING

from .cache import cached
from .places import PROJECT, SYSTEM_LIBRARIES

if TYPE_CHECKING:
    from .box import Sandbox

LISTS = PROJECT / "tools/packages/layers"
APT_TIMEOUT = 1800

# Tests compare us with the machine's own Linux-PAM, so no layer may upgrade it.
INSTALL = r"""
set -eu
packages=$1 unpacked=$2
printf '#!/bin/sh\nexit 101\n' >/usr/sbin/policy-rc.d
chmod +x /usr/sbin/policy-rc.d
rm -f /var/lib/man-db/auto-update
apt-mark hold libpam0g libpam-modules libpam-modules-bin libpam-runtime
install() {
    apt-get -qq --yes --no-install-recommends -o Dpkg::Options::=--force-unsafe-io install $packages || return
    [ -z "$unpacked" ] || apt-get -qq -o APT::Sandbox::User=root download $unpacked
}
cd /tmp
install || { apt-get -qq update || true; install; }
for package in $unpacked; do
    dpkg-deb --fsys-tarfile "$package"_*.deb | tar -x --keep-directory-symlink -C /
done
apt-mark unhold libpam0g libpam-modules libpam-modules-bin libpam-runtime
"""
NOT_KEPT = ["./tmp", "./var/tmp", "./var/cache/apt", "./var/lib/apt/lists", "./etc/resolv.conf", "./etc/hosts"]


def read_list(path: Path) -> list[str]:
    lines = (line.partition("#")[0].strip() for line in path.read_text().splitlines())
    return sorted(line for line in lines if line)


def network_environment() -> dict[str, str]:
    """What apt needs from the caller's environment."""
    proxies = {key: value for key, value in os.environ.items() if key.lower().endswith("_proxy")}
    return {"DEBIAN_FRONTEND": "noninteractive", **proxies}


def share_name_service(box: "Sandbox") -> None:
    """These files are often mounts, or links into /run, which an overlay of / does not show."""
    for path in ("/etc/resolv.conf", "/etc/hosts"):
        if os.path.exists(path):
            box.remove(path)
            box.copy_in(path, path)


def save_changes(box: "Sandbox", destination: Path) -> None:
    # Deletions (whiteouts) are left out: a container's own overlay could not store them.
    excluded = [word for path in NOT_KEPT for word in ("-path", path, "-prune", "-o")]
    names = subprocess.run(["find", ".", *excluded, "!", "-type", "c", "-print0"], cwd=box.changes, check=True,
                           stdout=subprocess.PIPE).stdout
    archive = subprocess.run(["tar", "-c", "--numeric-owner", "--no-recursion", "--null", "-T", "-"], input=names,
                             cwd=box.changes, check=True, stdout=subprocess.PIPE).stdout
    subprocess.run(["tar", "-xp", "--numeric-owner", "-C", destination], input=archive, check=True)


def directories(name: str | None, sandbox: type["Sandbox"]) -> list[Path]:
    """A layer and those beneath it, uppermost first, each built if need be."""
    if name is None:
        return []
    entries = read_list(LISTS / f"{name}.txt")
    parent = next((entry.split()[1] for entry in entries if entry.startswith("on ")), None)
    unpacked = [entry.split()[1] for entry in entries if entry.startswith("unpack ")]
    packages = [entry for entry in entries if " " not in entry]
    beneath = directories(parent, sandbox)

    def build(destination: Path) -> None:
        with sandbox(layer=parent, library="system", host_network=True, expose_changes=True) as box:
            share_name_service(box)
            box.run(["sh", "-c", INSTALL, "install-layer", " ".join(packages), " ".join(unpacked)],
                    env=network_environment(), timeout=APT_TIMEOUT, check=True)
            save_changes(box, destination)

    machine = [os.stat(f"{SYSTEM_LIBRARIES}/{library}").st_mtime for library in ("libc.so.6", "libpam.so.0")]
    return [cached(f"layers/{name}", (entries, beneath, machine), build), *beneath]
