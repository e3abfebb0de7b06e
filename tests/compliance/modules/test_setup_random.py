"""pam_env and pam_limits against Debian's, on seeded random files."""

import json
import subprocess

import pytest

from support.constants import Item, Status
from support.implementations import GATEHOUSE, LINUX_PAM, built
from support.resource_limits import limits_in, write_utmp
from support.session_setup import account, own_proc_file, seeded_cases

NAMES = ["A", "B", "C", "OLD", "a_1"]
VALUE_PARTS = ["x", "/y:", "é", "=", "'", "${A}", "${B}", "${OLD}", "${UNSET}", "@{HOME}", "@{SHELL}", "@{PAM_USER}",
               "@{PAM_RHOST}", "@{PAM_TTY}", "@{NO}", "\\$", "\\@", "\\\n"]
NOISE = [" ", "\t", '"', "#", "\\", "$", "@", "{", "}", "${", "\n", "\\\n", "=", "export ", "DEFAULT=", " # why"]


def with_noise(generator, line):
    while generator.random() < 0.25:
        at = generator.randint(0, len(line))
        line = line[:at] + generator.choice(NOISE) + line[at:]
    return line


def random_value(generator):
    value = "".join(generator.choices(VALUE_PARTS, k=generator.randint(0, 3)))
    return generator.choice([value, value, f'"{value}"', f'"{value} z"'])


def random_rules(generator):
    def rule():
        keys = generator.choice([[], ["DEFAULT"], ["OVERRIDE"], ["DEFAULT", "OVERRIDE"], ["DEFAULT", "OVERRIDE"],
                                 generator.choices(["DEFAULT", "OVERRIDE"], k=generator.randint(2, 3))])
        return " ".join([generator.choice(NAMES), *(f"{key}={random_value(generator)}" for key in keys)])

    lines = [with_noise(generator, rule()) for _ in range(generator.randint(1, 5))]
    return "\n".join(lines) + generator.choice(["", "\n"])


def random_assignments(generator):
    def assignment():
        return generator.choice(["", "", " ", "export "]) + f"{generator.choice(NAMES)}={random_value(generator)}"

    return "".join(with_noise(generator, assignment()) + "\n" for _ in range(generator.randint(1, 5)))


def environments(pam, option, files):
    """Each file's result and variables, from one process."""
    account(pam, "alice", 2000)
    pam.sandbox.write("/etc/security/pam_env.conf", "")
    pam.sandbox.write("/etc/environment", "")
    pam.write_policy("svc", f"session [default=ok] pam_env.so {option}=/etc/random")
    results = []
    with pam.driver() as driver:
        for text in files:
            pam.sandbox.write("/etc/random", text)
            driver.run(pam.start_step("svc", "alice"), ("putenv", "OLD=old"), ("set_item", Item.RHOST, "far"))
            results.append((driver.call("open_session").status, driver.call("getenvlist").value))
            driver.call("end", 0)
    return results


def is_reported_as_different(tmp_path, option, text):
    (tmp_path / "etc/pam.d").mkdir(parents=True, exist_ok=True)
    (tmp_path / "etc/pam.d/svc").write_text(f"session required pam_env.so {option}=/etc/random\n")
    (tmp_path / "etc/random").write_text(text)
    shown = subprocess.run([built("bin/pamctl"), "check", "--root", tmp_path, "--json"], capture_output=True).stdout
    return any(found["name"] in ("reads-differently", "malformed-line") for found in json.loads(shown)["findings"])


@pytest.mark.parametrize("option, make", [("conffile", random_rules), ("envfile", random_assignments)])
def test_pam_env_agrees_or_pamctl_says_so(shared_pams, tmp_path, option, make):
    files = seeded_cases(make, 400)
    theirs, ours = (environments(shared_pams(side), option, files) for side in (LINUX_PAM, GATEHOUSE))
    differing = [case for case in zip(files, theirs, ours) if case[1] != case[2]]
    assert [case for case in differing if not is_reported_as_different(tmp_path, option, case[0])] == []
    assert len(differing) < len(files) / 5 and len({str(result) for result in ours}) > len(files) / 4


DOMAINS = ["alice", "bob", "root", "*", "*", "@staff", "@alice", "@root", "@absent", ":2000", "2000:", "0:1999", "@:50",
           "@:0", "@2000:", "@1:2000", "%", "%staff", "%:50", "%alice"]
# Each can only be lowered, so the two sides agree whether or not they may raise a limit.
VALUES = {"nofile": ["100", "200", "300"], "core": ["0", "5", "unlimited"], "locks": ["1", "2", "-1", "Infinity"],
          "cpu": ["100", "+200", "unlimited"], "priority": ["0", "1", "+2"], "nonewprivs": ["0", "1"],
          "maxlogins": ["0", "1", "2", "3", "4", "unlimited"], "maxsyslogins": ["3", "4", "5"]}


def random_limits(generator):
    def rule():
        domain = generator.choice(DOMAINS)
        item = "maxlogins" if domain.startswith("%") else generator.choice(list(VALUES))
        fields = [domain, generator.choice(["soft", "hard", "-", "-", "Hard"]),
                  generator.choice([item, item, item.upper()]), generator.choice(VALUES[item])]
        if generator.random() < 0.01:
            return f"{domain} -"
        return generator.choice([" ", "\t", "  "]).join(fields) + generator.choice(["", "", " ", "#why", " extra"])

    return "".join(rule() + "\n" for _ in range(generator.randint(4, 24)))


def limited_session(pam, text, user):
    pam.sandbox.write("/etc/security/limits.conf", text)
    report = pam.run("session required pam_limits.so", "open_session", own_proc_file("status"), own_proc_file("stat"),
                     own_proc_file("limits"), user=user)
    status, stat, _ = (output.stdout for output in report.outputs)
    return report.status, limits_in(report), "NoNewPrivs:\t1" in status, stat.split()[18]


def test_pam_limits_agrees(shared_pams):
    sides = [shared_pams(side) for side in (LINUX_PAM, GATEHOUSE)]
    for pam in sides:
        account(pam, "bob", 2001, groups=("staff",))
        pam.sandbox.run(["usermod", "--groups=staff", account(pam, "alice", 2000)], check=True)
        write_utmp(pam.sandbox, [("alice", 1), ("bob", 1), ("root", 1), ("bob", 4_000_000)])
    statuses = set()
    for number, text in enumerate(seeded_cases(random_limits, 60)):
        user = ["alice", "alice", "bob", "root"][number % 4]
        theirs, ours = (limited_session(pam, text, user) for pam in sides)
        assert ours == theirs, f"{user}:\n{text}"
        statuses.add(ours[0])
    assert statuses == {Status.SUCCESS, Status.PERM_DENIED}
