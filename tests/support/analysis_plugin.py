"""Fixtures that run pamctl's analysing commands on policies written in short.

    def test_it(policies):
        policies.write("sufficient unix ; optional permit")
        assert policies.findings() == ["error[auth-bypass] svc:2"]
"""

import json
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pytest

from support.constants import TYPES
from support.implementations import ROOT, built

CORPUS = ROOT.parent / "shared" / "corpus"


def long_form(rules: str) -> str:
    """` ; ` separates lines, the type is auth unless given, and "unix" stands for pam_unix.so."""
    lines = []
    for rule in filter(None, rules.split(" ; ")):
        if rule.split()[0].lstrip("-") not in TYPES and not rule.startswith(("@", "#")):
            rule = f"auth {rule}"
        lines.append(re.sub(r"^(\S+ (?:\[.*?\]|(?!include|substack)\w+)) (\w+)(?= |$)", r"\1 pam_\2.so", rule)
                     if not rule.startswith("#") else rule)
    return "".join(f"{line}\n" for line in lines)


@dataclass(frozen=True)
class Outcome:
    status: int
    stdout: str
    stderr: str

    @property
    def json(self) -> Any:
        assert self.status in (0, 1), self.stderr
        return json.loads(self.stdout)

    @property
    def lines(self) -> list[str]:
        """With runs of blanks made single."""
        return [" ".join(line.split()) for line in self.stdout.splitlines()]


def pamctl(*words: Any, cwd: Path | None = None, path: str = "/usr/bin:/bin") -> Outcome:
    done = subprocess.run([built("bin/pamctl"), *map(str, words)], capture_output=True, cwd=cwd, env={"PATH": path})
    assert done.returncode in (0, 1, 2) and b"Sanitizer" not in done.stderr, done.stderr
    return Outcome(done.returncode, done.stdout.decode(errors="surrogateescape"), done.stderr.decode(errors="replace"))


def brief(finding: dict[str, Any]) -> str:
    line = f":{finding['line']}" if finding["line"] else ""
    return f"{finding['severity']}[{finding['name']}] {Path(finding['file']).name}{line}"


class Policies:
    """Bare policy files in `base`/pam.d. Commands run in `base`, so that the paths they print are short."""

    place = ("--confdir", "pam.d")
    folder = "pam.d"

    def __init__(self, base: Path) -> None:
        self.base = base
        self.directory = base / self.folder
        self.directory.mkdir(mode=0o755, parents=True)

    def write(self, svc: str | bytes | None = None, **others: str | bytes) -> None:
        """Text is in the short form; bytes are written as they are."""
        for name, rules in (others if svc is None else {"svc": svc, **others}).items():
            (self.directory / name).write_bytes(rules if isinstance(rules, bytes) else long_form(rules).encode())
            (self.directory / name).chmod(0o644)

    def run(self, command: str, *words: Any) -> Outcome:
        return pamctl(command, *self.place, *words, cwd=self.base)

    def check(self, *words: Any) -> list[dict[str, Any]]:
        outcome = self.run("check", "--json", *words)
        findings: list[dict[str, Any]] = outcome.json["findings"]
        assert outcome.status == int(any(finding["severity"] == "error" for finding in findings))
        return findings

    def findings(self, *words: Any) -> list[str]:
        return [brief(finding) for finding in self.check(*words)]


class Image(Policies):
    """A system under `base`, read with --root."""

    place = ("--root", ".")
    folder = "etc/pam.d"

    def put(self, path: str, content: str | bytes) -> Path:
        file = self.base / path.lstrip("/")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        file.chmod(0o644)
        return file


@pytest.fixture
def policies(tmp_path: Path) -> Policies:
    return Policies(tmp_path)


@pytest.fixture
def image(tmp_path: Path) -> Image:
    return Image(tmp_path)


@pytest.fixture
def policy_corpus() -> Path:
    if not CORPUS.is_dir():
        pytest.skip("the optional corpus of real policies is not at ../shared/corpus")
    return CORPUS
