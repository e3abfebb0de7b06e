"""The guest's disk and kernel, built from Debian's packages on first use and cached."""

from pathlib import Path
from typing import Sequence

from sandbox import PROJECT, Sandbox
from sandbox.cache import cached
from sandbox.layers import APT_TIMEOUT, network_environment, read_list, share_name_service

FILES = Path(__file__).resolve().with_name("files")


def build_step(command: Sequence[object], output: Path, inputs: Sequence[Path] = ()) -> None:
    with Sandbox(layer="qemu", library="system", host_network=True, binds={path: str(path) for path in inputs},
                 writable_binds={output: str(output)}) as box:
        share_name_service(box)
        box.run(command, env=network_environment(), timeout=APT_TIMEOUT, check=True)


def debian_root(packages: Sequence[str]) -> Path:
    """A minimal Debian 12 with these packages added. Do not change it."""
    def build(output: Path) -> None:
        build_step([FILES / "bootstrap", output / "root", ",".join(packages)], output)

    return cached("guest/debian", sorted(packages), build) / "root"


def image() -> Path:
    """A directory with root.img and vmlinuz."""
    root = debian_root(read_list(PROJECT / "tools/packages/guest.txt"))

    def build(output: Path) -> None:
        build_step([FILES / "make-image", root, output], output, [root])

    return cached("guest/image", (root, [path.read_bytes() for path in sorted(FILES.iterdir())]), build)
