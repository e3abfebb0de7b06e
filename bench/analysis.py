"""Times whole runs of pamctl: checking a distribution, and proving long stacks of nested substacks.

docs/pamctl.md has the method and the current figures.
"""

import json
import resource
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from sandbox import BUILD

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"
REPEATS = 5
DEPTH = 10
CONTROLS = ["required", "optional", "[success=1 default=ignore]", "requisite", "sufficient",
            "[success=ok user_unknown=2 default=bad]", "optional", "[success=ok default=ignore]"]
RESETTING = "[success=ok authinfo_unavail=reset default=bad]"


def pamctl(*words: object) -> str:
    return subprocess.run([BUILD / "bin/pamctl", *map(str, words)], stdout=subprocess.PIPE, text=True,
                          check=True).stdout


class Cost(NamedTuple):
    """In milliseconds. On a busy machine only the second means much."""

    elapsed: float
    processor: float

    def __str__(self) -> str:
        return f"{self.elapsed:.1f} ms ({self.processor:.1f} ms of CPU)"


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cost_of(*words: object) -> Cost:
    """The median. Each command must exit 0, so a proof has explored every state."""
    samples = []
    for _ in range(REPEATS):
        start, used = time.perf_counter(), children_cpu_seconds()
        pamctl(*words)
        samples.append((time.perf_counter() - start, children_cpu_seconds() - used))
    return Cost(*(1000 * statistics.median(column) for column in zip(*samples)))


def write_nested_stack(directory: Path, rules: int, resets: bool) -> None:
    """Every rule is another unknown module, which may return anything. The last is pam_unix."""
    directory.mkdir()
    for level in range(DEPTH):
        controls = [CONTROLS[number % len(CONTROLS)] for number in range(rules // DEPTH)]
        controls[-2:] = [RESETTING if resets else "optional", "optional"]
        lines = [f"auth {control} pam_m{level}_{number}.so\n" for number, control in enumerate(controls)]
        if level + 1 < DEPTH:
            lines.insert(len(lines) // 2, f"auth substack level{level + 1}\n")
        (directory / f"level{level}").write_text("".join(lines))
    (directory / "svc").write_text("auth substack level0\nauth required pam_unix.so\n")


def time_checks() -> None:
    places: dict[str, list[str]] = {"this machine, with its modules and libraries": []}
    for name in ("fedora-sssd-faillock", "chimera"):
        if (CORPUS / name).is_dir():
            places[f"{name}, bare files"] = ["--confdir", str(CORPUS / name / "pam.d")]
    for title, words in places.items():
        services = len(json.loads(pamctl("check", "--json", *words))["services"])
        print(f"check {title} ({services} services): {cost_of('check', *words)}")


def time_proofs(scratch: Path, resets: bool) -> None:
    costs = []
    for rules in (1_000, 10_000):
        directory = scratch / f"{rules}-{resets}"
        write_nested_stack(directory, rules, resets)
        costs.append(cost_of("prove", "svc", "--confdir", directory, "--requires", "pam_unix.so"))
        print(f"prove {rules:,} rules in {DEPTH} nested substacks{', each with a reset' * resets}: {costs[-1]}")
    print(f"  ten times the rules cost {costs[1].processor / costs[0].processor:.1f} times the CPU")


def main() -> None:
    print(f"pamctl --version, for the cost of starting: {cost_of('--version')}")
    time_checks()
    with tempfile.TemporaryDirectory() as scratch:
        for resets in (False, True):
            time_proofs(Path(scratch), resets)


if __name__ == "__main__":
    main()
