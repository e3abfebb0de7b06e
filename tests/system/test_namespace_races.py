"""pam_namespace while its user changes the paths, and while other logins and threads run.

CVE-2025-6020 and CVE-2025-8941 were root reusing a path that the user could change; CVE-2024-22365 was a FIFO in one.
NAMESPACE_RACE_LOGINS sets the number of logins in each case, for a longer run.
"""

import json
import os
import sys

import pytest

from support import old_kernel
from support.constants import Status
from support.implementations import ROOT
from support.namespace_plugin import CONFIG, INIT, SHIPPED

APP = [sys.executable, "-I", "-S", "/opt/namespace_app.py"]
OLD_KERNEL = "/opt/old_kernel.py"
LOGINS = os.environ.get("NAMESPACE_RACE_LOGINS", "4")
IS_LONG_RUN = "NAMESPACE_RACE_LOGINS" in os.environ

# The user owns every directory of both paths but the instance parent, and can rename that too.
POLYDIR, PARENT = "/home/alice/a/poly", "/home/alice/b/inst"
COMPONENTS = ["a", "a/poly", "b", "b/inst", "b/inst/alice"]
DECOYS = {"link": "ln -s /srv/outside/{0} decoy", "fifo": "mkfifo decoy", "file": "touch decoy",
          "directory": "mkdir decoy"}
FURNISH = """
rm -rf /home/alice /srv/outside
mkdir -p /home/alice/a/poly /home/alice/b /srv/outside/a/poly /srv/outside/b/inst/alice
touch /srv/outside/b/inst/alice/precious
chown -R alice: /home/alice
mkdir -m 0 /home/alice/b/inst; chmod 0 /srv/outside/b/inst
"""
OUTSIDE = "find /srv /etc/security /tmp /home -path /home/alice -prune -o -printf '%p %y %U %G %m %C@\\n'"


def private_box(make_sandbox):
    box = make_sandbox(modules=["pam_namespace"], shows_project=False)
    box.copy_in(ROOT / "tests/support/namespace_app.py", APP[-1])
    box.copy_in(old_kernel.__file__, OLD_KERNEL)
    box.add_user("alice")
    box.write("/etc/pam.d/other", "")
    box.write_policy("private", "session required pam_namespace.so")
    return box


@pytest.fixture(scope="module")
def box(make_module_sandbox):
    return private_box(make_module_sandbox)


def furnish(box, component, decoy, method="user"):
    """Returns the two names to exchange."""
    # The instance itself is in the user's reach only where the check of its parent is waived.
    is_instance = component == "b/inst/alice"
    waiver = ":ignore_instance_parent_mode" if is_instance else ""
    opening = f"chmod 755 {PARENT}; mkdir {PARENT}/alice; chown -R alice: {PARENT}" if is_instance else ""
    beside = os.path.dirname(f"/home/alice/{component}")
    box.run(f"{FURNISH}{opening}\ncd {beside}; {DECOYS[decoy].format(component)}; chown -h alice: decoy", check=True)
    box.write(CONFIG, f"{POLYDIR} {PARENT}/ {method}:noinit:create:keep=kept{waiver}\n")
    box.write(f"{POLYDIR}/kept", "")
    return f"/home/alice/{component}", f"{beside}/decoy"


def check_logins(box, command, **options):
    before = box.output(OUTSIDE)
    logins = json.loads(box.output(command, **options))
    assert box.output(OUTSIDE) == before
    assert {login["status"] for login in logins} <= {Status.SUCCESS, Status.SESSION_ERR}, box.syslog()[-5:]
    for mount in (mount for login in logins for mount in login["mounts"]):
        source, target = mount.split(" on ")
        assert target.startswith("/home/alice/") and (source == "/" or source.startswith("/home/alice/"))
    return logins


@pytest.mark.parametrize("decoy", ["link", "fifo", "file"])
@pytest.mark.parametrize("component", COMPONENTS)
def test_anything_but_a_directory_is_refused(box, component, decoy):
    real, other = furnish(box, component, decoy)
    box.run(["sh", "-ec", 'mv "$0" "$0.away"; mv "$1" "$0"', real, other], user="alice", check=True)
    box.clear_syslog()
    assert check_logins(box, [*APP, "logins", "1"]) == [{"status": Status.SESSION_ERR, "mounts": []}]
    assert box.syslog(f"{CONFIG}:1: ") and box.syslog(f"'{real}'")


def check_stepped(box, names, wrapper=()):
    assert check_logins(box, [*wrapper, *APP, "stepped", LOGINS, *names])[0]["status"] == Status.SUCCESS


@pytest.mark.parametrize("decoy", DECOYS)
@pytest.mark.parametrize("component", COMPONENTS)
def test_swaps_between_system_calls(box, component, decoy):
    check_stepped(box, furnish(box, component, decoy))


@pytest.mark.parametrize("method, is_old", [("user", True), ("tmpfs", True), ("tmpfs", False), ("tmpdir", False)])
@pytest.mark.parametrize("component", ["a/poly", "b"])
def test_swaps_with_the_other_methods_and_an_old_kernel(box, component, method, is_old):
    wrapper = old_kernel.wrapper(script=OLD_KERNEL) if is_old else ()
    check_stepped(box, furnish(box, component, "link", method), wrapper)


@pytest.mark.parametrize("decoy", DECOYS if IS_LONG_RUN else ["link"])
@pytest.mark.parametrize("component", COMPONENTS if IS_LONG_RUN else ["a", "b"])
def test_the_user_swaps_in_a_loop(box, component, decoy):
    names = furnish(box, component, decoy)
    original = box.stat(names[0]).st_ino
    swapper = box.start(["sh", "-c", 'echo $$; exec "$@"', "sh", *APP, "swap", *names], user="alice")
    pid = swapper.stdout.readline().strip()
    try:
        box.wait_until(lambda: box.stat(names[0], follow_symlinks=False).st_ino != original, "the swapping to begin")
        check_logins(box, [*APP, "logins", LOGINS])
    finally:
        box.run(f"kill {pid}")
        swapper.wait()


def test_200_first_logins_at_once_share_one_complete_instance(make_sandbox):
    box = private_box(make_sandbox)
    box.write(CONFIG, "/tmp /tmp-inst/ user:iscript=/srv/prepare\n$HOME $HOME/inst/ user\n"
                      "/srv/made /srv/inst/ user:create=0750:noinit\n")
    box.write("/srv/prepare", '#!/bin/sh\n[ "$3" = 0 ] || { sleep 0.2; echo >>/srv/firsts; touch "$1/ready"; }\n',
              mode=0o755)
    box.copy_in(SHIPPED / "namespace.init", INIT)
    logins = json.loads(box.output([*APP, "crowd", "200"]))

    assert len(logins) == 200 and all(login == logins[0] for login in logins)
    assert logins[0]["status"] == Status.SUCCESS
    alice = int(box.record("passwd", "alice")[2])
    assert [(mode & 0o7777, owner, names) for _, mode, _, owner, names in logins[0]["seen"]] == [
        (0o1777, 0, ["ready"]), (0o755, alice, box.listdir("/etc/skel")), (0o750, alice, [])]
    assert [box.listdir(parent) for parent in ("/tmp-inst", "/home/alice/inst", "/srv/inst")] == [["alice"]] * 3
    assert (box.read("/srv/firsts"), box.syslog("pam_namespace")) == ("\n", [])


def test_a_call_from_a_thread_serves_that_thread_and_warns(box):
    box.write(CONFIG, "/tmp /tmp-inst/ user:noinit\n")
    box.write("/tmp/real", "")
    box.write("/tmp-inst/alice/mine", "")
    box.mkdir("/tmp-inst", 0)
    box.clear_syslog()
    seen = json.loads(box.output([*APP, "thread"]))
    assert seen == {"status": Status.SUCCESS, "caller": ["mine"], "child": ["mine"], "other": ["real"]}
    assert len(box.syslog("several threads")) == 1
