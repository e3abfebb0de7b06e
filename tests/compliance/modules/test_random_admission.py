"""Well-formed random rules get the same answers from Linux-PAM's modules and ours.

GATEHOUSE_RANDOM_RULES is how many rule sets each test makes, and GATEHOUSE_RANDOM_SEED chooses them.
"""

import os
import random
import re

import pytest

from support.admission import clock, transaction_steps
from support.constants import Status
from support.implementations import GATEHOUSE, LINUX_PAM

RULE_SETS = int(os.environ.get("GATEHOUSE_RANDOM_RULES", 120))
SEED = int(os.environ.get("GATEHOUSE_RANDOM_SEED", 1))
REQUESTS_EACH = 5
FIRST_ANOMALY_RECORD = 2100

USERS = ["alice", "bob", "root", "carol@corp", "noshell"]
TERMINALS = [None, "", "tty1", "/dev/tty2", "/dev/pts/0", ":0", "cron", "ttyp1"]
HOSTS = [None, None, "", "five", "Five.Example.Test", "six", "localhost", "127.0.0.5", "127.0.1.77",
         "127.200.0.1", "::1", "2001:db8::5", "2001:db8:ffff::1"]
DAYS = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"]
TIMES = ["0000", "0001", "0759", "0800", "1230", "1800", "1801", "2359"]


def some(dice, make, most):
    return [make() for _ in range(dice.randint(1, most))]


def access_case(dice):
    options = [option for option in ["nodefgroup", "noaudit", "fieldsep=|", "listsep=,"] if dice.random() < 0.2]
    gaps = [","] if "listsep=," in options else [" ", ",", "\t", " , "]
    users = ["ALL", "all", "alice", "BOB", "root", "carol@corp", "staff", "users", "(staff)", "(users)", "(ops@corp)",
             "(absent)", "@admins", "@@here", "@@there", "bob@localhost", "ALL@five", "staff@127.0.0."]
    origins = ["ALL", "LOCAL", "tty1", "TTY2", "pts/0", ":0", "cron", "five", "six", "five.example.test",
               ".example.test", ".test", "127.0.0.5", "127.0.0.", "127.", "::1",
               "127.0.0.0/255.255.254.0", "2001:DB8:0::5"]

    def origin():
        return dice.choice(origins + [f"127.0.0.5/{dice.randint(1, 32)}", f"2001:db8::/{dice.randint(1, 128)}"] * 2)

    def field(word):
        parts = some(dice, lambda: dice.choice(gaps).join(some(dice, word, 3)), dice.choice([1, 3]))
        return f"{dice.choice(gaps)}EXCEPT{dice.choice(gaps)}".join(parts)

    def rule():
        fields = [dice.choice("+--"), field(lambda: dice.choice(users)), field(origin)]
        return dice.choice(["", "", "# note\n", "\n"]) + ("|" if "fieldsep=|" in options else ":").join(fields)

    text = "\n".join(some(dice, rule, 6)) + "\n"
    # Keeps clear of the difference `access-lookup-order`.
    hosts = [host for host in HOSTS if host != "six" or not re.search(r"\d\.(?!\d)", text)]
    requests = [{"user": dice.choice(USERS), "tty": dice.choice(TERMINALS), "rhost": dice.choice(hosts)}
                for _ in range(REQUESTS_EACH)]
    return f"pam_access.so accessfile=FILE {' '.join(options)}", text, requests


def time_case(dice):
    def logic(word):
        terms = some(dice, lambda: dice.choice(["", "", "", "!", "! ", "!!"]) + word(), 3)
        return "".join(term + dice.choice(["|", " | ", "&", "|\\\n"]) for term in terms[:-1]) + terms[-1]

    def names(*words):
        return dice.choice(["*", logic(lambda: dice.choice(words))])

    def period():
        days = "".join(some(dice, lambda: dice.choice([*DAYS, "Wk", "wd", "AL"]), 3))
        return f"{days}{dice.choice(TIMES)}-{dice.choice([*TIMES, '2400'])}"

    def rule():
        users = "@admins" if dice.random() < 0.2 else names("alice", "bob", "ro*", "*ice", "b*b", "bo*ob", "Alice")
        fields = [names("random*", "*1", "login"), names("tty*", "ttyp*", "pts/*", ":0"), users, logic(period)]
        return dice.choice([";", " ; ", ";\t"]).join(fields) + dice.choice(["", " # note", "\n"])

    requests = [{"user": dice.choice(USERS), "tty": dice.choice(TERMINALS),
                 "at": clock(dice.choice(DAYS), dice.choice(TIMES))} for _ in range(REQUESTS_EACH)]
    return "pam_time.so conffile=FILE", "\n".join(some(dice, rule, 3)) + "\n", requests


def succeed_if_case(dice):
    texts = ["alice", "bob", "1001", "/bin/sh", "/home/bob", "five", "tty1", "::1", "", "ghost"]
    tests = [
        (["uid", "gid", "UID", "ruser"], "< <= eq ne >= > lt GE", ["0", "1001", "0x3ea", "01751", "-1", "+1002"]),
        (None, "= !=", [text for text in texts if text]),
        (None, "=~ !~ glob noglob", ["*", "a*", "?o?", "/*/*", "*[0-9]", "*[!a-m]", "?[^o]*", "*\\e", "random?*"]),
        (None, "in notin", [":".join(dice.sample(texts, 3)) for _ in range(3)]),
        (["user", "ruser", "uid"], "ingroup notingroup", ["staff", "users:bob", "absent:root", ":alice:"]),
        (["user", "ruser", "tty"], "innetgr notinnetgr", ["admins", "there", "here", "absent"]),
    ]
    fields = "user login name uid gid shell home dir homedir ruser rhost tty service".split()

    def condition():
        own_fields, names, operands = dice.choice(tests)
        return [dice.choice(own_fields or fields), dice.choice(names.split()), dice.choice(operands)]

    words = sum(some(dice, condition, 3), [])
    for flag in dice.sample(["quiet", "quiet_fail", "quiet_success", "audit", "use_uid", "debug"], dice.randint(0, 2)):
        words.insert(dice.randint(0, len(words)), flag)
    requests = [{"user": dice.choice([*USERS, "ghost"]), "tty": dice.choice(TERMINALS), "rhost": dice.choice(HOSTS),
                 "ruser": dice.choice([None, "alice", "bob", "1001"])} for _ in range(REQUESTS_EACH)]
    return f"pam_succeed_if.so {' '.join(words)}", "", requests


def answers(gate, steps):
    """The result of each transaction, with the types of the anomaly records that it sent."""
    with gate.pam.driver() as driver:
        events = driver.finish(steps).events
    found, records = [], []
    for event in events:
        if event["event"] == "audit" and event["type"] >= FIRST_ANOMALY_RECORD:
            records.append(event["type"])
        elif event["event"] == "reply" and event["command"] == "acct_mgmt":
            found.append((Status(event["status"]), records))
            records = []
    return found


@pytest.mark.parametrize("make_case", [access_case, time_case, succeed_if_case])
def test_both_give_the_same_answers(gates, make_case):
    dice = random.Random(SEED)
    ours = gates[GATEHOUSE]
    steps, questions = [], []
    for number in range(RULE_SETS):
        rule, text, requests = make_case(dice)
        service = f"random{number}"
        ours.sandbox.write(f"/run/{service}", text)
        ours.pam.write_policy(service, f"account required {rule.replace('FILE', f'/run/{service}')}")
        steps += [step for request in requests for step in transaction_steps("acct_mgmt", service=service, **request)]
        questions += [(rule, text, request) for request in requests]
    expected, actual = answers(gates[LINUX_PAM], steps), answers(ours, steps)
    differences = [f"{question}\nLinux-PAM: {theirs}\nGatehouse: {mine}"
                   for question, theirs, mine in zip(questions, expected, actual, strict=True) if theirs != mine]
    assert not differences, "\n\n".join(sorted(differences, key=len)[:5])
    admitted = sum(status == Status.SUCCESS for status, _ in actual)
    assert 0.15 < admitted / len(actual) < 0.85, "the cases are too one-sided to show much"
