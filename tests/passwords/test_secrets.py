"""What a process's memory holds after pam_end, and what an unknown user's refusal costs."""

import re
import subprocess
from pathlib import Path

import pytest

from support.constants import Status
from support.implementations import is_sanitized
from support.passwords import ALICE, client, crypt
from support.tracing import TRACED

# Long, because the allocator overwrites the start of what is freed.
CURRENT = "Qx7 vuLpine-Oboe 93 thrums; Kelp!zwieback"
FRESH = "Jm4 hYdrant+Gecko 58 plinks, Tofu?quagmire"
CHANGE = ["password requisite pam_pwhistory.so", "password required pam_unix.so use_authtok obscure remember=3 sha512"]


def client_pid(pid):
    """The last of a line of only children."""
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return client_pid(children[0]) if children else pid


def memory_after(box, command, caller):
    process = box.start(command, user=caller, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    with process:
        status = int(process.stdout.readline().split()[0])
        proc = Path(f"/proc/{client_pid(process.pid)}")
        assert (proc / "comm").read_text() == "password_client\n"
        memory = b""
        with open(proc / "mem", "rb", buffering=0) as source:
            for start, end in re.findall(r"^(\w+)-(\w+) rw", (proc / "maps").read_text(), re.MULTILINE):
                source.seek(int(start, 16))
                memory += source.read(int(end, 16) - int(start, 16))
    return status, memory


def holds_part_of(memory, secret):
    return any(secret[at:at + 8].encode() in memory for at in range(len(secret) - 7))


needs_plain_memory = pytest.mark.skipif(is_sanitized(), reason="AddressSanitizer maps terabytes, too much to scan")


@needs_plain_memory
@pytest.mark.parametrize("setting", ["$y$j75$salt", "$6$rounds=1000$salt"])
def test_no_password_or_hash_is_left(ours, setting):
    """CVE-2024-10041"""
    hashed = crypt(CURRENT, setting)
    ours.box.write_policy("svc", "auth required pam_unix.so nodelay", *CHANGE)
    for caller, command, expected in [
        (None, client("authenticate", CURRENT), Status.SUCCESS),
        (None, client("authenticate", FRESH), Status.AUTH_ERR),
        (None, client("authenticate", FRESH, user="ghost"), Status.USER_UNKNOWN),
        (ALICE, client("authenticate", CURRENT), Status.SUCCESS),
        (None, client("chauthtok", CURRENT, FRESH, CURRENT, manner="acts-for-alice"), Status.MAXTRIES),
        (None, client("chauthtok", CURRENT, FRESH, FRESH, manner="acts-for-alice"), Status.SUCCESS),
    ]:
        ours.set_alice(hashed)
        status, memory = memory_after(ours.box, command, caller)
        assert status == expected
        for secret in (CURRENT, FRESH, hashed[-20:], ours.hash_of()[-20:], ours.hash_of("bob")[-20:]):
            assert not holds_part_of(memory, secret), (command[2:5], secret)


@needs_plain_memory
def test_no_piece_stays_on_the_stack_wherever_it_begins(ours):
    # Which saved registers get overwritten depends on the stack's alignment, which differs from run to run.
    hashed = crypt(CURRENT, "$y$j75$salt")
    ours.set_alice(hashed)
    for attempt in range(40):
        ours.box.write_policy("svc", "auth required pam_unix.so nodelay", *CHANGE, "#" * 100 * attempt)
        _, memory = memory_after(ours.box, client("authenticate", FRESH), None)
        assert not holds_part_of(memory, hashed[-43:]) and not holds_part_of(memory, FRESH)


@needs_plain_memory
def test_the_scan_finds_a_copy_that_was_only_freed(ours):
    _, memory = memory_after(ours.box, client("authenticate", CURRENT, manner="leaves-a-copy"), None)
    assert holds_part_of(memory, CURRENT)


def test_every_refusal_computes_the_hash_that_is_in_use(ours):
    # yescrypt maps its memory, so a trace shows each hash and its cost without a clock.
    hashed = crypt(CURRENT, "$y$j9T$salt")
    ours.write_shadow(f"root:*:1::::::\nbob::1::::::\nalice:{hashed}:1::::::\n")

    def hashes_computed(user):
        trace = ours.box.run(["strace", "-e", "trace=mmap", *client("authenticate", FRESH, user=user)],
                             env=TRACED).stderr
        return re.findall(r"mmap\(NULL, (16[78]\d{5}), PROT_READ\|PROT_WRITE", trace)

    known = hashes_computed("alice")
    assert known and [hashes_computed(user) for user in ("ghost", "root", "bob")] == [known] * 3
