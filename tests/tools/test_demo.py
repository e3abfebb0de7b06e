"""`make demo` plays through. Each scene stops the demo if a command ends otherwise than it says."""

import subprocess
import sys

import pytest

from sandbox import PROJECT, unavailable_reason

SCENES = sorted(path.stem for path in PROJECT.glob("tools/demo/scenes/[a-z]*.py"))


@pytest.fixture(autouse=True)
def needs_sandbox():
    if reason := unavailable_reason():
        pytest.skip(reason)


@pytest.mark.parametrize("scene", SCENES)
def test_scene_plays(scene):
    command = [sys.executable, "-m", "demo", scene]
    played = subprocess.run(command, cwd=PROJECT / "tools", capture_output=True, text=True)
    assert (played.returncode, played.stderr) == (0, ""), played.stdout
    assert "== 1. " in played.stdout
    if "\nLeft out: " in played.stdout:
        pytest.skip(played.stdout.splitlines()[-1])


def test_without_root_it_says_what_it_needs(make_sandbox):
    box = make_sandbox(library="system")
    box.copy_in(PROJECT / "tools", "/srv/tools")
    played = box.run([sys.executable, "-m", "demo"], user="nobody", cwd="/srv/tools")
    assert played.returncode == 1 and "needs root" in played.stderr
