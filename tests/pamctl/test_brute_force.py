"""On small random stacks, pamctl's verdicts equal what trying every result through the system's libpam gives.

GATEHOUSE_PROOF_STACKS sets how many stacks each test tries, and GATEHOUSE_RANDOM_SEED the first seed.
"""

import itertools
import os
import random
import subprocess
from collections import Counter
from typing import NamedTuple

import pytest

from support.analysis_plugin import pamctl
from support.constants import TYPE_OF_OPERATION, Status, policy_name
from support.implementations import LINUX_PAM, built

COUNT = int(os.environ.get("GATEHOUSE_PROOF_STACKS", 100))
FIRST_SEED = int(os.environ.get("GATEHOUSE_RANDOM_SEED", 1))
pytestmark = pytest.mark.timeout(300 + 5 * COUNT)

# Controls name only these, so auth_err stands for every other result.
NAMED = [Status.SUCCESS, Status.IGNORE, Status.USER_UNKNOWN, Status.NEW_AUTHTOK_REQD]
ALPHABET = [*NAMED, Status.AUTH_ERR]
STATUS_NAMED = {policy_name(status): status for status in Status}
KEYWORDS = ["required", "requisite", "sufficient", "optional"]
ACTIONS = ["ok", "ok", "done", "bad", "die", "ignore", "ignore", "reset", "1", "1", "2", "3"]
CATALOGUE = """[pam_relay]
role = gate
[pam_relay with a b]
role = credential
[pam_relay with permit]
results = success
[pam_relay with deny]
results = auth_err
"""


class Run(NamedTuple):
    calls: tuple[tuple[str, str, int], ...]
    status: int

    def passed(self, operation):
        return {name for entry, name, result in self.calls if entry == operation and result == Status.SUCCESS}


class Oracle:
    def __init__(self, process):
        self.process = process

    def runs(self, directory, operations, alphabet=ALPHABET, fixed=()):
        words = [str(directory), ",".join(operations), ",".join(str(int(result)) for result in alphabet)]
        print(*words, *(f"{entry}:{name}={int(result)}" for entry, name, result in fixed), file=self.process.stdin)
        self.process.stdin.flush()
        runs = []
        while (line := self.process.stdout.readline()) != "\n":
            *calls, status = line.split()
            parts = (call.replace("=", ":").split(":") for call in calls)
            runs.append(Run(tuple((entry, name, int(result)) for entry, name, result in parts), int(status)))
        return runs

    def replay(self, directory, operations, trace):
        """Insists that libpam, given the answers of pamctl's trace, calls those very rules and returns its result."""
        traces = [trace["earlier"], trace] if len(operations) == 2 else [trace]
        calls = tuple((operation, step["arguments"][0], STATUS_NAMED[step["result"]])
                      for operation, part in zip(operations, traces) for step in part["steps"])
        claimed = Run(calls, STATUS_NAMED[trace["result"]])
        assert self.runs(directory, operations, fixed=calls) == [claimed]
        return claimed


@pytest.fixture
def oracle():
    with subprocess.Popen([built("tests/every_run"), built("tests/pam_relay.so")], env=LINUX_PAM.environment(),
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        yield Oracle(process)


def random_control(dice):
    if dice.random() < 0.5:
        return dice.choice(KEYWORDS)
    results = [policy_name(result) for result in NAMED if dice.random() < (0.8 if result == Status.SUCCESS else 0.25)]
    return "[" + " ".join(f"{result}={dice.choice(ACTIONS)}" for result in [*results, "default"]) + "]"


def random_rules(dice, most):
    """A list of (control, name)."""
    names = list("abcd"[:dice.randint(2, most)]) + dice.choices(["permit", "deny"], k=dice.randint(0, 2))
    dice.shuffle(names)
    return [(random_control(dice), name) for name in names]


def nested(dice, rules):
    """Moves runs of rules into ("include" or "substack", [rules])."""
    if not rules or dice.random() < 0.45:
        return rules
    first, end = sorted(dice.choices(range(len(rules) + 1), k=2))
    inner = (dice.choice(["include", "substack", "substack"]), nested(dice, rules[first:end]))
    return [*nested(dice, rules[:first]), inner, *rules[end:]]


def edited(dice, rules):
    """One small change of the kind that people make, at any depth."""
    if not rules:
        return [(random_control(dice), "permit")]
    at = dice.randrange(len(rules))
    (control, target), others = rules[at], rules[:at] + rules[at + 1:]
    change = dice.random()
    if change < 0.35:
        others.insert(dice.randint(0, len(others)), rules[at])
    elif change < 0.45:
        others[at:at] = [(random_control(dice), dice.choice(["permit", "deny"])), rules[at]]
    elif isinstance(target, list):
        flipped = "include" if control == "substack" else "substack"
        others.insert(at, (flipped, target) if change < 0.7 else (control, edited(dice, target)))
    elif change < 0.9:
        others.insert(at, (random_control(dice), target))
    return others


def write_stack(directory, operation, rules, name="svc"):
    directory.mkdir(mode=0o755, exist_ok=True)
    lines = []
    for number, (control, target) in enumerate(rules):
        if isinstance(target, list):
            write_stack(directory, operation, target, f"{name}-{number}")
            lines.append(f"{control} {directory}/{name}-{number}")
        else:
            lines.append(f"{control} {built('tests/pam_relay.so')} {target}")
    (directory / name).write_text("".join(f"{TYPE_OF_OPERATION[operation]} {line}\n" for line in lines))
    (directory / name).chmod(0o644)


@pytest.fixture
def analyse(tmp_path):
    (tmp_path / "relay.conf").write_text(CATALOGUE)
    return lambda *words: pamctl(*words, "--json", "--catalogue", tmp_path / "relay.conf")


def each_seed():
    for seed in range(FIRST_SEED, FIRST_SEED + COUNT):
        print("seed", seed)
        yield random.Random(seed)


def test_prove(oracle, analyse, tmp_path):
    seen = Counter()
    for dice in each_seed():
        operations = dice.choice([[name] for name in TYPE_OF_OPERATION]
                                 + [["authenticate", "setcred"], ["open_session", "close_session"]])
        operation, directory = operations[-1], tmp_path / "policy"
        write_stack(directory, operation, nested(dice, random_rules(dice, 4 if len(operations) == 1 else 3)))
        successes = [run for run in oracle.runs(directory, operations) if run.status == Status.SUCCESS]
        outcome = analyse("prove", "svc", "--confdir", directory, "--type", operation, "--possible",
                          "--all-of", "relay a,relay b,relay c", "--any-of", "relay a,relay b",
                          *(["--after-success"] if len(operations) == 2 else []))
        *claims, possible = outcome.json["claims"]
        assert possible["holds"] == bool(successes)
        if successes:
            assert oracle.replay(directory, operations, possible["scenario"]).status == Status.SUCCESS
        for wanted, claim in zip([{"a"}, {"b"}, {"c"}, {"a", "b"}], claims, strict=True):
            escapes = [run for run in successes if not wanted & run.passed(operation)]
            assert claim["holds"] == (not escapes)
            seen["false" if escapes else "true" if successes else "vacuous"] += 1
            if escapes:
                shown = oracle.replay(directory, operations, claim["scenario"])
                assert shown.status == Status.SUCCESS and not wanted & shown.passed(operation)
                assert len(operations) == 2 or len(shown.calls) == min(len(run.calls) for run in escapes)
        assert outcome.status == int(not all(claim["holds"] for claim in outcome.json["claims"]))
    print(seen)
    assert seen["true"] and seen["false"]


def test_check_and_explain(oracle, analyse, tmp_path):
    seen = Counter()
    for dice in each_seed():
        directory = tmp_path / "policy"
        write_stack(directory, "authenticate", nested(dice, random_rules(dice, 4)))
        successes = [run for run in oracle.runs(directory, ["authenticate"]) if run.status == Status.SUCCESS]
        names = {finding["name"] for finding in analyse("check", "svc", "--confdir", directory).json["findings"]}
        is_bypassed = any(not {"a", "b"} & run.passed("authenticate") for run in successes)
        assert ("auth-bypass" in names) == is_bypassed
        assert "never-succeeds" not in names if successes else names & {"never-succeeds", "jump-past-end"}
        seen["bypassed" if is_bypassed else "sound" if successes else "closed"] += 1

        passing = {frozenset(name for _, name, result in run.calls if name != "permit" and (
            result == Status.SUCCESS or (result == Status.IGNORE and name in "cd"))) for run in successes}
        (stack,) = analyse("explain", "svc", "--confdir", directory, "--type", "auth").json["stacks"]
        ways = {frozenset(label.split()[1] for label in way["checks"] + way["gates"]) for way in stack["ways_in"]}
        assert ways == {way for way in passing if not any(other < way for other in passing)}
    print(seen)
    assert seen["bypassed"] and seen["sound"]


def statuses_by_answers(runs, alphabet):
    """The status for every way of answering rules a to d."""
    table = {}
    for run in runs:
        given = {name: result for _, name, result in run.calls}
        choices = [[given[name]] if name in given else alphabet for name in "abcd"]
        table.update(dict.fromkeys(itertools.product(*choices), run.status))
    return table


def kind_of_difference(before, after, kept_apart):
    if before == after:
        return None
    if Status.SUCCESS in (before, after):
        return "now-granted" if after == Status.SUCCESS else "now-refused"
    return "other-result" if {before, after} & kept_apart else None


def test_diff(oracle, analyse, tmp_path):
    seen = Counter()
    for dice in each_seed():
        operation, is_exact = dice.choice(list(TYPE_OF_OPERATION)), dice.random() < 0.3
        # To tell codes apart it takes two that no control names.
        alphabet = [*map(int, ALPHABET), *([int(Status.MAXTRIES)] if is_exact else [])]
        kept_apart = set(Status) if is_exact else {Status.NEW_AUTHTOK_REQD} if operation == "acct_mgmt" else set()
        rules = nested(dice, random_rules(dice, 4))
        old, new = tmp_path / "old", tmp_path / "new"
        write_stack(old, operation, rules)
        write_stack(new, operation, edited(dice, rules))
        before, after = (statuses_by_answers(oracle.runs(side, [operation], alphabet), alphabet) for side in (old, new))
        pairs = {(status, after[answers]) for answers, status in before.items()}
        kinds = {kind_of_difference(*pair, kept_apart) for pair in pairs} - {None}

        outcome = analyse("diff", old, new, "svc", "--type", operation, *(["--exact"] if is_exact else []))
        assert {difference["kind"] for difference in outcome.json["differences"]} == kinds
        assert outcome.status == int(bool(kinds))
        seen["different" if kinds else "alike"] += 1
        for difference in outcome.json["differences"]:
            runs = [oracle.replay(side, [operation], difference[side.name]) for side in (old, new)]
            assert kind_of_difference(runs[0].status, runs[1].status, kept_apart) == difference["kind"]
            answers = {call for run in runs for call in run.calls}
            assert len(answers) == len({name for _, name, _ in answers}), "a rule answers the two stacks differently"
    print(seen)
    assert seen["different"] and seen["alike"]
