"""The slips that a person makes in a configuration file. They know nothing of any reader but its field separator."""

import random
import re

WORD = r"[\w./*%@-]+"
NUMBER = r"(?<![\w.])\d+(?![\w.])"
STRAY_LINES = ["EOF", "EOT", "END", "'", '"', "fi", "done", ":wq", "i", "~", "---", "[main]", "<<<<<<< HEAD", "=======",
               "// managed by hand", "; managed by hand", "Added for the audit", "TODO: remove after the move",
               "sudo systemctl restart sshd", "ulimit -n 4096", "session required pam_limits.so", "{{ extra_rules }}",
               "$RULE", "-e ", "\\n", "   ", "\t# indented comment", "\\"]


def change_one(pattern, line, chance, change):
    found = list(re.finditer(pattern, line))
    if not found:
        return line
    match = chance.choice(found)
    return line[:match.start()] + change(match[0]) + line[match.end():]


def change_fields(line, separator, chance, change):
    fields = line.split() if separator == " " else line.split(separator)
    if fields:
        change(fields, chance.randrange(len(fields)))
    return separator.join(fields)


def misspell(line, separator, chance):
    def mistype(word):
        at = chance.randrange(len(word))
        before, letter, after = word[:at], word[at], word[at + 1:]
        return chance.choice([before + after, before + 2 * letter + after, before + after[:1] + letter + after[1:],
                              before + chance.choice("aeinos") + after, word + "s", f"{before} {letter}{after}"])
    return change_one(WORD, line, chance, mistype)


def change_case(line, separator, chance):
    return change_one("[A-Za-z_]+", line, chance, chance.choice([str.upper, str.lower, str.capitalize]))


def drop_field(line, separator, chance):
    return change_fields(line, separator, chance, list.pop)


def empty_field(line, separator, chance):
    return change_fields(line, separator, chance, lambda fields, at: fields.__setitem__(at, ""))


def double_field(line, separator, chance):
    return change_fields(line, separator, chance, lambda fields, at: fields.insert(at, fields[at]))


def swap_fields(line, separator, chance):
    return change_fields(line, separator, chance, lambda fields, at: fields.insert(max(at - 1, 0), fields.pop(at)))


def drop_word(line, separator, chance):
    return change_one(WORD, line, chance, lambda word: "")


def drop_punctuation(line, separator, chance):
    return change_one(r"[^\w\s]", line, chance, lambda mark: "")


def wrong_separator(line, separator, chance):
    other = chance.choice([":", ";", ",", " ", "=", " = ", "\t", 2 * separator, f" {separator} "])
    return change_one(r"\s+" if separator == " " else re.escape(separator), line, chance, lambda _: other)


def wrong_list(line, separator, chance):
    other = chance.choice([",", ", ", " ", "|", "||", "&&", " and "])
    return change_one(r"[|&,]|(?<=\w) (?=\w)", line, chance, lambda _: other)


def quote(line, separator, chance):
    form = chance.choice(['"{}"', '"{}"', "'{}'", "\u201c{}\u201d", '"{}', '{}"', "`{}`", "<{}>"])
    return change_one(chance.choice([WORD, WORD, WORD, ".+"]), line, chance, form.format)


def add_unit(line, separator, chance):
    unit = chance.choice(["k", "K", "m", "M", "s", "G", "h", "MB", " min", " seconds", "%", ".0", ".5"])
    return change_one(NUMBER, line, chance, lambda number: number + unit)


def odd_number(line, separator, chance):
    return change_one(NUMBER, line, chance, lambda number: chance.choice([
        f"-{number}", f"+{number}", f"0{number}", f"0x{number}", f"0o{number}", f"{int(number):,}", f"{number}000",
        number + 12 * "9", number.replace("0", "O"), "0", "-1", "none", "unlimited", "never", "yes", "$VALUE"]))


def add_to_end(line, separator, chance):
    return line + chance.choice([";", ";", ",", ".", " ", "\t", "\r", " \\", separator, " # why", "# why", " // why"])


def add_to_start(line, separator, chance):
    return chance.choice([" ", "\t", "    ", "-e ", "echo ", "export ", "> ", "i", "#", "; ", "// ", "REM "]) + line


def word_processor(line, separator, chance):
    return change_one("[ -]", line, chance, {" ": "\u00a0", "-": "\u2013"}.get)


def wrap(line, separator, chance):
    return change_one(f"[ {separator}]", line, chance, lambda mark: mark + chance.choice(["\n", "\\\n"]))


def stray_line(line, separator, chance):
    return "\n".join(chance.sample([line, chance.choice(STRAY_LINES)], 2))


def repeat_line(line, separator, chance):
    return f"{line}\n{line}"


def join_lines(text, chance):
    return change_one(r"\n(?=.)", text, chance, lambda _: chance.choice(["", " ", "\\n"]))


def lose_comment_mark(text, chance):
    return change_one("(?m)^# ?", text, chance, lambda _: "")


def save_badly(text, chance):
    return chance.choice([text.replace("\n", "\r\n"), "\ufeff" + text, text.removesuffix("\n"), text + 40 * "\0"])


IN_A_LINE = 2 * [misspell, drop_field, quote, add_unit, stray_line, add_to_end] + [
    change_case, empty_field, double_field, swap_fields, drop_word, drop_punctuation, wrong_separator, wrong_list,
    odd_number, add_to_start, word_processor, wrap, repeat_line]
IN_A_FILE = [join_lines, lose_comment_mark, save_badly, save_badly]


def with_one_slip(text: str, separator: str, chance: random.Random) -> str:
    while True:
        slip = chance.choice(IN_A_LINE + IN_A_FILE)
        if slip in IN_A_FILE:
            changed = slip(text, chance)
        else:
            changed = change_one(r"(?m)^[^#\n].*", text, chance, lambda line: slip(line, separator, chance))
        if changed != text:
            return changed


def with_slips(text: str, separator: str, chance: random.Random) -> str:
    for _ in range(chance.choice([1, 1, 1, 2, 2, 3])):
        text = with_one_slip(text, separator, chance)
    return text
