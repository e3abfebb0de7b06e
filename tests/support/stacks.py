"""A short notation for stacks of the probe module."""

from string import ascii_lowercase

from support.constants import Status
from support.driver import probe


def _result(word: str) -> int:
    return int(word) if word.lstrip("-").isdigit() else Status[word.upper()]


def rules(text: str, kind: str = "auth", names: str = ascii_lowercase) -> list[str]:
    """rules("required success; [success=1] auth_err") calls its rules a, b, ...

    A result "success/cred_err" is the first when authenticating or opening, and the second when that is replayed.
    """
    lines = []
    for name, rule in zip(names, text.split("; ")):
        control, _, results = rule.rpartition(" ")
        first, _, replayed = results.partition("/")
        later = _result(replayed or first)
        lines.append(f"{kind} {control} {probe(name, result=_result(first), setcred=later, close_session=later)}")
    return lines
