"""Whatever befalls a change, the shadow file is the whole old or the whole new one."""

import os
import re
import subprocess

from support.constants import Status
from support.implementations import is_sanitized
from support.passwords import NEW, OLD, client, crypt, dates, today
from support.tracing import CANNOT_FAIL, TRACED, disturbing, system_calls


def change(user="alice", password=NEW):
    return client("chauthtok", password, password, user=user)


def calls_of_a_change(box):
    """The system calls between the client's two marks."""
    calls = system_calls(box, change(), check=True)
    calls = calls[calls.index(("getppid", 1)) + 1:calls.index(("getppid", 2))]
    assert {"fsync", "renameat"} <= {name for name, _ in calls}
    return calls


def is_changed(accounts, before):
    """Fails if the file is neither the old nor the new one."""
    status = accounts.box.stat("/etc/shadow")
    assert (status.st_uid, status.st_gid, status.st_mode & 0o7777) == (0, 42, 0o640)
    after = accounts.box.read("/etc/shadow")
    if after != before:
        assert after == re.sub(r"alice:[^:]*:\d+", f"alice:{accounts.hash_of()}:{today()}", before)
        assert accounts.has_password(NEW)
    return after != before


def disturbed_changes(accounts, disturbance, spared=()):
    before = accounts.box.read("/etc/shadow")
    for name, number in calls_of_a_change(accounts.box):
        if name not in spared:
            accounts.write_shadow(before)
            run = accounts.box.run(disturbing((name, number), disturbance, change()), env=TRACED)
            yield name, run, is_changed(accounts, before)


def test_killed_at_each_system_call(ours):
    outcomes = list(disturbed_changes(ours, "signal=KILL"))
    assert not any(run.stdout for _, run, _ in outcomes)
    renamed = [name for name, _, _ in outcomes].index("renameat")
    assert [changed for _, _, changed in outcomes] == [at > renamed for at in range(len(outcomes))]
    assert ours.box.output(change(password=OLD)).startswith("00") and not ours.box.exists("/etc/nshadow")
    print(f"killed at each of {len(outcomes)} system calls")


def test_each_system_call_fails(ours):
    # A sanitizer's runtime probes memory through pipes.
    cannot_fail = (*CANNOT_FAIL, "pipe2") if is_sanitized() else CANNOT_FAIL
    for name, run, changed in disturbed_changes(ours, "error=EIO", cannot_fail):
        assert run.ok, name
        assert changed == run.stdout.startswith("00"), f"the result is untrue when {name} fails"
        assert not ours.box.exists("/etc/nshadow"), name


def test_a_full_disk(ours):
    box = ours.box
    box.append("/etc/shadow", "".join(f"user{number}:*:{dates()}\n" for number in range(500)))
    before = box.read("/etc/shadow")
    # There is room for a part of the new file.
    box.run("mkdir /small; mount -t tmpfs -o size=64k tmpfs /small; mv /etc/shadow /small; ln -s /small/shadow /etc;"
            "cat /dev/zero > /small/filler; truncate -s -4096 /small/filler", check=True)
    assert int(box.output(change()).split()[0]) == Status.AUTHTOK_ERR
    assert not is_changed(ours, before) and sorted(box.listdir("/small")) == ["filler", "shadow"]
    assert box.syslog("cannot replace /etc/shadow: cannot write: No space left on device")
    box.remove("/small/filler")
    assert box.output(change()).startswith("00") and is_changed(ours, before)
    assert box.output(["readlink", "/etc/shadow"]) == "/small/shadow"


def test_owner_mode_and_attributes_are_kept(ours):
    ours.box.run("chown 7:8 /etc/shadow; chmod 0400 /etc/shadow", check=True)
    with open(ours.box.open("/etc/shadow")) as old:
        os.setxattr(old.fileno(), "user.label", b"kept")
    assert ours.box.output(change()).startswith("00") and ours.has_password(NEW)
    with open(ours.box.open("/etc/shadow")) as new:
        status = os.fstat(new.fileno())
        assert (status.st_uid, status.st_gid, status.st_mode & 0o7777) == (7, 8, 0o400)
        assert os.getxattr(new.fileno(), "user.label") == b"kept"


def test_fifty_changes_at_once_beside_useradd(ours):
    box = ours.box
    users = [f"user{number}" for number in range(50)]
    box.append("/etc/passwd", "".join(f"{name}:x:{3000 + at}:100::/:/bin/sh\n" for at, name in enumerate(users)))
    box.append("/etc/shadow", "".join(f"{name}:{crypt(OLD)}:{dates()}\n" for name in users))
    names = [line.split(":")[0] for line in box.read("/etc/shadow").splitlines()]
    script = "".join(f"{' '.join(change(name, 'new ' + name))} > /tmp/{name} &\n" for name in users)
    crowd = box.start(script + "for n in 0 1 2 3 4 5 6 7 8 9; do useradd -l added$n || exit 1; done; wait")
    while True:
        text = box.read("/etc/shadow")
        lines = [line.split(":") for line in text.splitlines()]
        assert text.endswith("\n") and {len(fields) for fields in lines} == {9}
        assert [fields[0] for fields in lines[:len(names)]] == names
        try:
            assert crowd.wait(0.01) == 0
            break
        except subprocess.TimeoutExpired:
            continue
    assert [box.read(f"/tmp/{name}")[:2] for name in users] == ["00"] * 50
    assert all(ours.has_password("new " + name, name) for name in users)
    assert all(box.record("shadow", f"added{number}") for number in range(10))
