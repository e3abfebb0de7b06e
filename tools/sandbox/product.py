"""Puts what was built into a sandbox: a copy under PREFIX, and links to it in place of the system's files."""

from typing import TYPE_CHECKING, Iterable

from . import sanitizers
from .places import BUILD, PREFIX, SYSTEM_LIBRARIES, SYSTEM_MODULES
from .process import SandboxError

if TYPE_CHECKING:
    from .box import Sandbox

LIBRARIES = ("libpam.so.0", "libpam_misc.so.0")
HELPERS = {"pam_unix": "unix_chkpwd", "pam_faillock": "faillock"}


def built_modules() -> list[str]:
    return sorted(path.stem for path in BUILD.glob("lib/security/pam_*.so"))


def chosen_modules(modules: str | Iterable[str]) -> list[str]:
    if isinstance(modules, str):
        modules = {"system": list[str](), "ours": built_modules()}.get(modules, [modules])
    return [name.removesuffix(".so") for name in modules]


def copy_built(box: "Sandbox", path: str, mode: int = 0o755, owner: str = "root") -> str:
    if not (BUILD / path).exists():
        raise SandboxError(f"{BUILD / path} is not built")
    box.copy_in(BUILD / path, f"{PREFIX}/{path}", mode, owner)
    return f"{PREFIX}/{path}"


def install_libraries(box: "Sandbox") -> None:
    system_files = box.listdir(SYSTEM_LIBRARIES)
    for library in LIBRARIES:
        # With Linux-PAM's files gone, neither ldconfig nor the loader can fall back on them.
        for name in system_files:
            if name.startswith(f"{library}."):
                box.remove(f"{SYSTEM_LIBRARIES}/{name}")
        box.symlink(copy_built(box, f"lib/{library}"), f"{SYSTEM_LIBRARIES}/{library}")
    if (BUILD / "bin/pamctl").exists():
        copy_built(box, "bin/pamctl")


def install_module(box: "Sandbox", name: str) -> None:
    box.symlink(copy_built(box, f"lib/security/{name}.so", 0o644), f"{SYSTEM_MODULES}/{name}.so")
    helper = HELPERS.get(name)
    if helper and (BUILD / "sbin" / helper).exists():
        mode, owner = (0o2755, "root:shadow") if helper == "unix_chkpwd" else (0o755, "root")
        box.symlink(copy_built(box, f"sbin/{helper}", mode, owner), f"/usr/sbin/{helper}")


def install_missing_configuration(box: "Sandbox") -> None:
    for source in BUILD.glob("etc/**/*"):
        path = f"/{source.relative_to(BUILD)}"
        if source.is_file() and not box.exists(path):
            box.copy_in(source, path)


def install(box: "Sandbox", library: str, modules: str | Iterable[str]) -> None:
    if library not in ("ours", "system"):
        raise ValueError(f'library is "ours" or "system", not {library!r}')
    if library == "ours":
        install_libraries(box)
    names = chosen_modules(modules)
    for name in names:
        install_module(box, name)
    if names:
        install_missing_configuration(box)
    if (names or library == "ours") and sanitizers.is_sanitizer_build():
        sanitizers.preload_runtime(box)
