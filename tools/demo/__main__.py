"""Plays every scene, or those named on the command line."""

import importlib
import pkgutil
import sys

from sandbox import CgroupSandbox, Sandbox, SandboxError, cgroups_unavailable_reason, unavailable_reason

from . import scenes
from .stage import Stage, strong


def main(wanted: list[str]) -> str | None:
    names = [module.name for module in pkgutil.iter_modules(scenes.__path__)]
    if unknown := set(wanted) - set(names):
        return f"There is no scene {', '.join(sorted(unknown))}. The scenes are: {', '.join(names)}."
    if reason := unavailable_reason():
        return f"The demo cannot run here: {reason}."
    chosen = [importlib.import_module(f"{scenes.__name__}.{name}") for name in wanted or names]
    print("Each scene runs in a throw-away overlay of this machine, and changes nothing outside it.")
    for number, scene in enumerate(sorted(chosen, key=lambda scene: int(scene.ORDER)), 1):
        print("\n" + strong(f"== {number}. {scene.TITLE} =="))
        kind = getattr(scene, "SANDBOX_KIND", Sandbox)
        if kind is CgroupSandbox and (reason := cgroups_unavailable_reason()):
            print(f"Left out: {reason}.")
            continue
        try:
            with kind(**scene.SANDBOX) as box:
                scene.play(Stage(box))
        except SandboxError as error:
            return f"The scene went wrong: {error}"
    return None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
