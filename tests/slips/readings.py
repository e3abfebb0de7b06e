"""Whom a faulty file may refuse. This is written from the rule and the files' manuals, and uses none of our parsers.

    A faulty grant is passed over.
    A faulty refusal refuses those whom some reading of it would refuse, and never root at a local terminal.
    Text that is no rule on any reading is passed over, and so is a line with no sign or behind a comment mark.
    A faulty setting never refuses. A spelling with one meaning reads as the clean one.

Each function rewrites a file as the harshest that the rule allows, and Linux-PAM then says whom that refuses.
With `spare_root` it is the file for root at a local terminal, in which no faulty refusal gains a reading.
"""

import ipaddress
import itertools
import re

QUOTES = "\"'`\u201c\u201d"


def lines_of(text):
    return text.removeprefix("\ufeff").rstrip("\0").replace("\r\n", "\n").split("\n")


def plain(text):
    return re.sub(f"[{QUOTES}\ufeff]", "", text).replace("\u00a0", " ").replace("\u2013", "-").strip()


def file_of(lines):
    return "".join(f"{line}\n" for line in lines)


def placements(fields, count):
    """Each way to take the fields, in their order, for `count` of them. None stands for one that was left out."""
    if len(fields) >= count:
        yield from itertools.combinations(fields, count)
        return
    for places in itertools.combinations(range(count), len(fields)):
        yield tuple(dict(zip(places, fields)).get(place) for place in range(count))


def as_typed(text, keeps):
    """The file byte for byte, less the lines that `keeps` turns down."""
    return "".join(line for line in re.findall(r"[^\n]*\n|[^\n]+", text) if keeps(line.rstrip("\r\n")))


# access.conf

def is_origin(word):
    if re.fullmatch(r"[\d.]+(/.*)?|[\da-fA-F]*:[\da-fA-F]*:.*", word):
        try:
            return bool(re.fullmatch(r"(\d{1,3}\.){1,3}", word) or ipaddress.ip_network(word, strict=False))
        except ValueError:
            return False
    return bool(re.fullmatch(r"[\w.@-]+|pts/\d+|:\d", word, re.ASCII))


def is_user(word):
    return bool(re.fullmatch(r"[\w.@-]+|\([\w.-]+\)", word, re.ASCII))


def is_list(field, is_word):
    parts = [re.findall(r"[^ \t,]+", part) for part in re.split(r"(?i)(?<![^ \t,])EXCEPT(?![^ \t,])", field)]
    return all(words and all(map(is_word, words)) for words in parts)


def is_access_rule(line):
    match = re.fullmatch(r"[+-] *:([^:]*):(.*)", line)
    return bool(match) and is_list(match[1], is_user) and is_list(match[2], is_origin)


def access_users(field):
    """A list that is missing may be about anyone; one that is damaged, about anyone whom it names."""
    if field is not None and is_list(field, is_user):
        return [field]
    names = re.findall(r"[\w.@-]+", re.split(r"(?i)\bEXCEPT\b", plain(field or ""))[0])
    return names or ["ALL"]


def refusals_in(line):
    if not re.match(r"\s*:*-", line):
        return
    rest = re.fullmatch(r"(?s)[:\s]*-+[:\s]*(.*?)[:\s]*", line.replace(";", ":"))[1]
    fields = rest.split(":")
    # Origins may hold colons.
    splits = [fields[:at] + [":".join(fields[at:])] for at in range(len(fields))]
    for users, origins in (placed for split in splits for placed in placements(split, 2)):
        if len(fields) > 1 and None in (users, origins):
            continue
        if users is None and not is_list(origins, is_origin):
            continue
        for name in access_users(users):
            yield f"-:{name}:{origins if origins and is_list(origins, is_origin) else 'ALL'}"


def is_faulty_grant(line):
    return bool(re.match(r"[^:#-]*\+", line)) and not is_access_rule(line)


def access_conf(text, spare_root):
    if spare_root:
        return as_typed(text, lambda line: not is_faulty_grant(line))
    lines = []
    for line in lines_of(text):
        if is_access_rule(line):
            lines.append(line)
        elif not is_faulty_grant(line) and not line.lstrip().startswith("#"):
            lines += [line, *refusals_in(line), *refusals_in(plain(line))]
    return file_of(lines)


# time.conf

NAME = r"(?=[\w*./@-])[\w./@-]*\*?[\w./@-]*"
HOUR = r"(([01]\d|2[0-3])[0-5]\d|2400)"
TIMES = rf"(?i:Mo|Tu|We|Th|Fr|Sa|Su|Wk|Wd|Al)+{HOUR}-{HOUR}"
NEVER = "!Al0000-2400"


def is_logic(field, word):
    term = rf"[ \t]*!?[ \t]*{word}[ \t]*"
    return field is not None and bool(re.fullmatch(rf"{term}([|&]{term})*", field, re.ASCII))


def time_names(field):
    """A list that is missing, or damaged and negated, may be about anyone; any other about those whom it names."""
    if is_logic(field, NAME):
        return field
    names = re.findall(r"[\w*./@-]+", plain(field or ""), re.ASCII)
    if re.fullmatch(r" *!\w+([, ]+\w+)+ *", field or "", re.ASCII):
        return "&".join(f"!{name}" for name in names)
    return "*" if not names or "!" in field or any(name.count("*") > 1 for name in names) else "|".join(names)


def sure_times(field):
    """An alternative that is whole holds, whatever the others may mean."""
    if is_logic(field, TIMES):
        return field
    alternatives = field.split("|") if field and "&" not in field else []
    return "|".join(times for times in alternatives if is_logic(times, TIMES)) or NEVER


def time_conf(text, spare_root):
    if spare_root:
        return text
    lines = []
    for line in re.sub(r"\\\n", "", file_of(line.partition("#")[0] for line in lines_of(text))).split("\n"):
        if re.match(r"\s*(//|/\*|REM )", line) or (line.lstrip().startswith(";") and line.count(";") != 3):
            lines.append(line)
            continue
        if line.count(";") < 2 and ";" not in line.strip("; \t"):
            continue
        fields = line.split(";")
        # An empty field may be a separator too many, and the times may have changed places.
        times_last = sorted(filter(str.strip, fields), key=lambda field: bool(re.search(r"\d{3}", field)))
        for services, terminals, users, times in (*placements(fields, 4), *placements(times_last, 4)):
            where = [field if is_logic(field, NAME) else "*" for field in (services, terminals)]
            lines.append(";".join([*where, time_names(users), sure_times(times)]))
    return file_of(lines)


# Lists

def list_of_admitted(text, spare_root):
    return as_typed(text, lambda line: re.fullmatch(r"[\w./:-]+", line, re.ASCII))


def list_of_refused(text, spare_root):
    if spare_root:
        return text
    return file_of(name for line in lines_of(text) for name in re.findall(r"[\w./-]+", line.partition("#")[0]))


# Settings

def clean_settings(text):
    return [plain(plain(line.partition("#")[0]).removesuffix(";")) for line in lines_of(text)]


def lower_case_settings(text, spare_root):
    return file_of(line.lower() for line in clean_settings(text))


def login_defs(text, spare_root):
    return file_of(line.upper() for line in clean_settings(text))


def never_refuses(text, spare_root):
    return "\n"
