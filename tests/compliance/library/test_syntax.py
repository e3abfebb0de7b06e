"""How the text of a rule is read, and what a faulty one does."""

import syslog

import pytest

from support.constants import OPERATIONS, Status
from support.driver import every_type, probe

DENIED, OK = Status.PERM_DENIED, Status.SUCCESS
differs = pytest.mark.differs


def arguments_of(library, text):
    report = library.run(f"auth required {probe()} ".encode() + text)
    assert report.status == OK
    return [argument.encode(errors="surrogateescape") for argument in report.calls[0].arguments[1:]]


@pytest.mark.parametrize("text, arguments", [
    (b"a \t b=c\n", [b"a", b"b=c"]),
    (b"no line end", [b"no", b"line", b"end"]),
    (b"a [b  c] d\n", [b"a", b"b  c", b"d"]),
    (b"[..[..\\]..]\n", [b"..[..].."]),
    (b"[] [a]b c[d e]\n", [b"", b"a", b"b", b"c[d", b"e]"]),
    (b"\"a b\" c\\d\n", [b'"a', b'b"', b"c\\d"]),
    (b"a#b c\n", [b"a"]),
    (b"[a#b] c\n", [b"a"]),
    (b"a\\\nb \\  \n c\n", [b"a", b"b", b"c"]),
    (b"[select x \\\n  where y='%u']\n", [b"select x    where y='%u'"]),
    (b"a \\\n\n# comment\n b\n", [b"a", b"b"]),
    (b"a # comment \\\n", [b"a"]),
    (b"caf\xe9 \xff\x80 \xc2\xa0 a\x0bb # \xfe\n", [b"caf\xe9", b"\xff\x80", b"\xc2\xa0", b"a\x0bb"]),
    pytest.param(b"user != nobody\r\n", [b"user", b"!=", b"nobody"], marks=differs("crlf")),
    pytest.param(b"x" * 5000 + b" y\n", [b"x" * 5000, b"y"], marks=differs("long-line"), id="long"),
    pytest.param(b"[a b\n", [b"a b"], marks=differs("unclosed-argument")),
])
def test_arguments(library, text, arguments):
    """CVE-2009-0887: a byte over 127 is never taken for a separator."""
    assert arguments_of(library, text) == arguments


def test_the_first_argument_is_not_the_modules_name(library):
    assert library.run(f"auth required {probe().split()[0]}").calls[0].arguments == []


def test_comments_and_blank_lines_are_skipped(library):
    lines = ["#%PAM-1.0", "", " \t", f"  # auth required {probe('a')} \\", f"\tauth\trequired {probe('b')}"]
    report = library.run(lines)
    assert (report.status, report.called, report.logs) == (OK, ["b"], [])


@differs("byte-order-mark")
def test_a_byte_order_mark_is_skipped(library):
    assert library.run(f"\ufeffauth required {probe()}").status == OK


# The line, and the column of its fault.
MALFORMED = [
    ("%PAM-1.0", 1), ("file=/x", 1), ("auth", 1), ("auth required", 6), ("auth requried M", 6),
    ("auth [success=end] M", 15), ("auth [sucess=ok] M", 7), ("auth [success=ok M", 6), ("auth [success] M", 7),
    ("auth [success=] M", 15), ("auth [success=0] M", 15), ("auth [success=-1] M", 15), ("--auth required M", 1),
    ("auth\u00a0required M", 1), ("auth \u201crequired\u201d M", 6),
]


@pytest.mark.parametrize("line", [line for line, _ in MALFORMED])
def test_a_malformed_line_denies_and_is_logged(library, line):
    report = library.run([line.replace(" M", f" {probe()}"), f"auth required {probe()}"])
    assert report.status == DENIED
    assert report.logs[0].priority == syslog.LOG_ERR


@pytest.mark.only_ours
@pytest.mark.parametrize("line, column", MALFORMED)
def test_the_log_gives_file_line_and_column(library, line, column):
    report = library.run(["# first", line.replace(" M", f" {probe()}")])
    assert f"{library.directory}/svc:2:{column}: " in report.logs[0].text


@pytest.mark.only_ours
@pytest.mark.parametrize("text, cause", [
    ("auth required pam_permit.so\n".encode("utf-16"), "UTF-16"),
    ("auth required pam_permit.so\n".encode("utf-16-be"), "UTF-16"),
    ("auth\u00a0required pam_permit.so\n".encode(), "no-break space"),
    ("auth required\u00a0pam_permit.so\n".encode("latin-1"), "no-break space"),
    ("auth required \u201cpam_permit.so\u201d\n".encode(), "typographic quote"),
], ids=["utf-16", "utf-16-be", "no-break", "no-break-latin-1", "quotes"])
def test_a_word_processors_file_denies_and_the_log_names_the_cause(library, text, cause):
    report = library.run(text)
    assert report.status == DENIED
    assert cause in report.log_text


def test_a_malformed_line_leaves_other_types_alone(library):
    report = library.run([f"auth requried {probe()}", f"account required {probe()}"], "authenticate", "acct_mgmt")
    assert report.statuses == [DENIED, OK]


@differs("malformed-line")
@pytest.mark.parametrize("lines", [
    ["auth sufficient M", "auth requried M"],
    ["auth requried M", "auth [default=reset] M", "auth required M"],
    ["auth optional", "auth required M"],
    ["auth [success=okdefault=bad] M"],
    ["auth required M", "auth include"],
    ["auth required M \\"],
], ids=["unreached", "reset", "optional", "run-together", "no-file", "unfinished"])
def test_a_malformed_line_refuses_its_whole_stack(library, lines):
    report = library.run([line.replace(" M", f" {probe()}") for line in lines])
    assert (report.status, report.calls) == (DENIED, [])


@differs("misspelt-type")
def test_a_misspelt_type_fails_every_stack(library):
    stack = [every_type(f"required {probe()}"), f"acount required {probe(result=Status.ACCT_EXPIRED)}"]
    assert library.run(stack, *OPERATIONS).statuses == [DENIED] * 6


@differs("jump-overflow")
def test_a_jump_count_that_overflows_is_malformed(library):
    stack = [f"auth [success={2**32 + 1}] {probe()}", f"auth requisite {probe(result=7)}", f"auth required {probe()}"]
    assert library.run(stack).status == DENIED


@differs("nul-byte")
def test_a_nul_byte_is_malformed(library):
    report = library.run(f"auth required {probe()}\0 result=7")
    assert report.status == DENIED
    assert "NUL" in report.log_text


@pytest.mark.parametrize("count", [1, 700, 8192])
def test_nul_bytes_after_the_last_line_end_are_passed_over(library, count):
    library.write_policy("empty", bytes(count))
    report = library.run(f"auth include {library.directory}/empty\nauth required {probe()}\n".encode() + bytes(count))
    assert (report.status, report.logs) == (OK, [])
