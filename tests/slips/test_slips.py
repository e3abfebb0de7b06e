"""Files with a person's slips in them, on Linux-PAM and on ours. See docs/testing.md."""

import os
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import pytest

from slips.mistakes import with_slips
from slips.player import Outcome, Player
from slips.readers import READERS

CASES = int(os.environ.get("GATEHOUSE_SLIPS", "1500"))
SEED = int(os.environ.get("GATEHOUSE_RANDOM_SEED", "1"))
MOST_SHOWN = 20
# A short run would seldom come upon these.
RARE_CASES = {
    "access.conf": ["+:alice:ALL\r\n-:ALL:ALL\r", "; -:ALL:ALL\n", "root ALL=(ALL:ALL) ALL\n", "root:ALL\n"],
    "time.conf": ["sshd;*;Wk0900-1700;bob|carol\n", "*;*;*;Wk0000-2400|Sb0900-1200\n", "*;*;!root,bob;!Al0000-2400\n",
                  "/* *;*;*;!Al0000-2400 */\n"],
    "users-refused": ["root\r\r\n", "\ufeffroot\n"],
    "limits.conf": ["alice - nofile 8192000000\n"],
    "login.defs-session": ["HOME_MODE 700\n", "HOME_MODE 0700 \n", "HOME_MODE 0\n", "UMASK 0777\n", "FAIL_DELAY 3000\n",
                           "\ufeffUMASK 077\n"],
}

pytestmark = [pytest.mark.timeout(300 + CASES // 10),
              pytest.mark.parametrize("reader", READERS, ids=lambda reader: reader.name)]


@dataclass
class Case:
    text: str
    check: int
    theirs: list[Outcome]
    ours: list[Outcome]

    @property
    def is_clean(self):
        return self.check == 0

    def refused_only_by_us(self):
        return [at for at, ours in enumerate(self.ours) if self.theirs[at].admits and not ours.admits]


@pytest.fixture(scope="module")
def hosts(make_module_sandbox):
    """Two hosts on Linux-PAM, of which one only runs pamctl, and a host on ours."""
    return [Player(make_module_sandbox(library="system")), Player(make_module_sandbox(library="system")),
            Player(make_module_sandbox(library="ours", modules="ours"))]


def slipped_files(reader):
    """Its share of the cases, each a different file."""
    count = -(-CASES * reader.weight // sum(other.weight for other in READERS))
    chance, texts = random.Random(f"{SEED} {reader.name}"), {}
    while len(texts) < count:
        texts[with_slips(chance.choice(reader.samples), reader.separator, chance)] = None
    return list(texts)


def try_files(hosts, reader, texts):
    checker, theirs, ours = hosts
    with ThreadPoolExecutor() as pool:
        jobs = [pool.submit(work, reader, texts) for work in (checker.check, theirs.play, ours.play)]
        return [Case(*row) for row in zip(texts, *(job.result() for job in jobs), strict=True)]


def plain_faults(case):
    """Each is a complaint and the number of a login that shows it."""
    if case.check not in (0, 1):
        yield f"pamctl ended with status {case.check}", 0
    for at, (theirs, ours) in enumerate(zip(case.theirs, case.ours, strict=True)):
        if ours.decision == "crashed":
            yield "ours crashed", at
        elif case.is_clean and theirs != ours:
            yield "pamctl check --strict is clean, yet the outcomes differ", at


def wrong_refusals(linux_pam, reader, cases):
    doubtful = [case for case in cases if case.refused_only_by_us()]
    for_others, for_root = (linux_pam.play(reader, [reader.harshest(case.text, spare_root) for case in doubtful], True)
                            for spare_root in (False, True))
    for case, *harshest in zip(doubtful, for_others, for_root):
        for at in case.refused_only_by_us():
            if harshest[reader.logins[at].is_root_at_a_local_terminal][at].admits:
                yield case, "only we refuse, and the rule does not allow it", at


def describe(reader, case, complaint, at):
    theirs, ours = case.theirs[at], case.ours[at]
    return (f"{complaint}\n  {reader.path}: {case.text!r}\n  {reader.logins[at]}\n"
            f"  Linux-PAM: {theirs.decision} {sorted(theirs.settings - ours.settings)}\n"
            f"  Gatehouse: {ours.decision} {sorted(ours.settings - theirs.settings)}")


def test_the_samples_take_effect_and_are_clean(hosts, reader):
    """Otherwise the test below could pass by comparing nothing."""
    empty, *cases = try_files(hosts, reader, ["\n", *reader.samples])
    for case in cases:
        if reader.policy_for:
            assert "reads-differently" in hosts[0].findings(reader, case.text)
        else:
            assert case.is_clean, hosts[0].findings(reader, case.text)
            assert not [describe(reader, case, *fault) for fault in plain_faults(case)]
    assert any(case.ours != empty.ours for case in cases)
    assert all(any(outcome.admits for outcome in case.ours) for case in cases)


def test_a_slip_is_reported_or_harmless_and_refuses_only_whom_it_may(hosts, reader, capsys):
    cases = try_files(hosts, reader, slipped_files(reader) + RARE_CASES.get(reader.name, []))
    faults = [(case, *fault) for case in cases for fault in plain_faults(case)]
    faults += wrong_refusals(hosts[1], reader, cases)
    reports = list({case.text: describe(reader, case, *fault) for case, *fault in reversed(faults)}.values())
    clean = sum(case.is_clean for case in cases)
    if "GATEHOUSE_SLIPS" in os.environ:
        with capsys.disabled():
            print(f"\n{reader.name}: {len(cases)} cases, {clean} clean, {len(cases) - clean} not, "
                  f"{sum(bool(case.refused_only_by_us()) for case in cases)} with someone whom only we refuse, "
                  f"{len(reports)} exceptions", end=" ")
    if reports:
        heading = f"{len(reports)} of {len(cases)} cases, with GATEHOUSE_RANDOM_SEED={SEED} GATEHOUSE_SLIPS={CASES}:"
        pytest.fail("\n".join([heading, *sorted(reports, key=len)[:MOST_SHOWN]]), pytrace=False)
