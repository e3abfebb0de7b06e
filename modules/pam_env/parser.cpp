#include "parser.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::pam_env {
namespace {

// A line of either form, without its comment and with its continuations.
struct JoinedLine {
    std::string text;
    Location start;
    std::size_t first_length = 0; ///< How much of the text comes from its first line.
    bool is_unfinished = false;   ///< The file ended after a backslash.

    /// A finding about `part`, a view into the text.
    [[nodiscard]] Diagnostic finding(Severity severity, const char* name, std::string_view part, std::string message,
                                     std::string help) const;
    /// The error for a line that has no effect. A character that only looks plain is named in the help.
    [[nodiscard]] Diagnostic ignored(std::string_view part, std::string_view reason, std::string help) const;
};

constexpr std::size_t longest_line_for_linux_pam = 8190;

Diagnostic long_line(Location where) {
    return {.severity = Severity::warning,
            .name = reads_differently,
            .where = std::move(where),
            .message = "Linux-PAM stops reading the file at a line this long; Gatehouse reads it whole",
            .help = concat("keep the line to ", longest_line_for_linux_pam, " bytes")};
}

Diagnostic cut_value(Location where) {
    return {.severity = Severity::warning,
            .name = "value-cut-at-hash",
            .where = std::move(where),
            .message = "'#' starts a comment even inside a value or quotes, so the value ends here",
            .help = "a value cannot hold '#'; set this variable from a shell profile"};
}

bool ends_inside_value(std::string_view text) {
    const bool is_quoted = split(text, '"').size() % 2 == 0 || split(text, '\'').size() % 2 == 0;
    return is_quoted || blanks.find(text.back()) == std::string_view::npos;
}

Diagnostic JoinedLine::finding(Severity severity, const char* name, std::string_view part, std::string message,
                               std::string help) const {
    Diagnostic found{
        .severity = severity, .name = name, .where = start, .message = std::move(message), .help = std::move(help)};
    if (const auto offset = static_cast<std::size_t>(part.data() - text.data()); offset < first_length) {
        found.where.column = static_cast<unsigned>(offset + 1);
        found.length = static_cast<unsigned>(std::max<std::size_t>(1, std::min(part.size(), first_length - offset)));
    }
    return found;
}

Diagnostic JoinedLine::ignored(std::string_view part, std::string_view reason, std::string help) const {
    if (const auto lookalike = find_lookalike(text)) help = concat("the line holds ", *lookalike, "; retype it");
    return finding(Severity::error, "ignored-line", part, concat("this line is ignored: ", reason), std::move(help));
}

// A damaged line is left out, with the lines that it continues.
std::vector<JoinedLine> join_lines(const TextFile& file, Diagnostics& advice) {
    std::vector<JoinedLine> joined;
    for (const TextLine& line : file.lines) {
        const bool continues = !joined.empty() && joined.back().is_unfinished;
        if (line.is_damaged) {
            if (continues) joined.pop_back();
            continue;
        }
        if (line.text.size() + (continues ? joined.back().text.size() : 0) > longest_line_for_linux_pam)
            advice.push_back(long_line(file.locate(line)));
        std::string_view text = before(line.text, '#');
        if (trim(text).empty()) continue;

        const bool has_comment = text.size() < line.text.size();
        if (has_comment && ends_inside_value(text))
            advice.push_back(cut_value(file.locate(line, text.substr(text.size()))));
        const bool is_unfinished = !has_comment && trim(text).ends_with('\\');
        if (is_unfinished) text = text.substr(0, text.rfind('\\'));
        if (!continues) joined.push_back({.start = file.locate(line, text), .first_length = text.size()});
        joined.back().text += text;
        joined.back().is_unfinished = is_unfinished;
    }
    if (!joined.empty() && joined.back().text.empty()) joined.pop_back();
    return joined;
}

// /etc/environment: NAME=VALUE lines, with no expansion.

constexpr std::string_view name_characters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_";

// The two need not match, and the second need not be there.
std::string_view without_quotes(std::string_view value) {
    if (!value.starts_with('"') && !value.starts_with('\'')) return value;
    value.remove_prefix(1);
    if (value.ends_with('"') || value.ends_with('\'')) value.remove_suffix(1);
    return value;
}

void advise_on_value(const JoinedLine& line, std::string_view value, Diagnostics& advice) {
    const std::size_t dollar = value.find('$');
    if (const auto next = value.substr(std::min(dollar, value.size())).substr(0, 2);
        next.size() == 2 && (next[1] == '{' || name_characters.find(next[1]) != std::string_view::npos))
        advice.push_back(line.finding(Severity::warning, "unexpanded-variable", next,
                                      "nothing is expanded in this file, so the value keeps its '$'",
                                      "to use another variable, write NAME DEFAULT=${OTHER} in pam_env.conf"));
    if (!value.empty() && blanks.find(value.back()) != std::string_view::npos)
        advice.push_back(line.finding(Severity::warning, "blank-in-value", value.substr(value.size() - 1),
                                      "the value keeps these blanks, and any closing quote before them",
                                      "end the line right after the value"));
}

void read_assignment(const JoinedLine& line, ParsedFile& read) {
    std::string_view text = line.text;
    text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
    text = after_prefix(text, "export ").value_or(text);
    if (text.empty()) return;
    const std::string_view name = before(text, '=');
    if (name.empty() || name.find_first_not_of(name_characters) != std::string_view::npos) {
        read.faults.push_back(line.ignored(name, concat(quote(name), " is not a variable's name"),
                                           "write NAME=VALUE, with only letters, digits and '_' before the '='"));
        return;
    }
    Setting setting{.where = line.start, .name = std::string(name)};
    if (name.size() < text.size()) {
        const std::string_view value = text.substr(name.size() + 1);
        advise_on_value(line, value, read.advice);
        setting.fallback = Value{{.text = std::string(without_quotes(value))}};
    }
    read.settings.push_back(std::move(setting));
}

// pam_env.conf: NAME [DEFAULT=[VALUE]] [OVERRIDE=[VALUE]].

struct Clause {
    std::string_view whole;
    bool is_default = false;
    bool is_quoted = false;
    std::string_view value;
};

std::string_view first_word(std::string_view text) {
    return text.substr(0, text.find_first_of(blanks));
}

class RuleReader {
public:
    RuleReader(const JoinedLine& line, ParsedFile& read) : line_(line), read_(read) {}

    void read() {
        if (line_.is_unfinished)
            return skip_malformed(line_.text, "the file ends after a '\\'", "remove the last '\\'");
        const std::string_view name = first_word(line_.text);
        if (name.empty() || name.starts_with('='))
            return ignore(name, "it does not begin with a variable's name", "start the name in the first column");
        std::vector<Clause> clauses;
        for (auto rest = std::string_view(line_.text).substr(name.size()); !rest.empty();) {
            const auto clause = next_clause(rest);
            if (!clause) return;
            clauses.push_back(*clause);
        }
        advise_on_order(clauses);
        Setting setting = setting_for(name, clauses);
        if (!is_malformed_) read_.settings.push_back(std::move(setting));
    }

private:
    void ignore(std::string_view part, std::string_view reason, std::string help) {
        read_.faults.push_back(line_.ignored(part, reason, std::move(help)));
    }

    void skip_malformed(std::string_view part, std::string_view reason, std::string help) {
        if (std::exchange(is_malformed_, true)) return;
        read_.faults.push_back(line_.finding(Severity::error, "malformed-line", part,
                                             concat(reason, ", so the line is skipped"), std::move(help)));
        read_.faults.back().notes = {"Linux-PAM stops here, and fails"};
    }

    void warn(std::string_view part, std::string message, std::string help) {
        read_.faults.push_back(
            line_.finding(Severity::warning, "doubtful-value", part, std::move(message), std::move(help)));
    }

    std::optional<Clause> next_clause(std::string_view& rest) {
        if (trim(rest).empty()) {
            ignore(rest, "blanks follow its last value", "remove them, and put a comment on a line of its own");
            return std::nullopt;
        }
        rest.remove_prefix(rest.find_first_not_of(blanks));
        const auto value = after_prefix(rest, rest.starts_with('D') ? "DEFAULT=" : "OVERRIDE=");
        if (!value) {
            ignore(first_word(rest),
                   concat("expected DEFAULT= or OVERRIDE=, not ", quote(before(first_word(rest), '='))),
                   "write NAME DEFAULT=VALUE, and put a value with blanks in double quotes");
            return std::nullopt;
        }
        Clause clause{.is_default = rest.starts_with('D'), .is_quoted = value->starts_with('"')};
        clause.value = clause.is_quoted ? before(value->substr(1), '"') : first_word(*value);
        const std::size_t length = clause.value.size() + (clause.is_quoted ? 2 : 0);
        if (length > value->size() || !first_word(value->substr(length)).empty()) {
            ignore(*value, "its double quotes do not enclose the whole value",
                   "close the quotes at the end of the value, which can hold neither '\"' nor '#'");
            return std::nullopt;
        }
        clause.whole = rest.substr(0, rest.size() - value->size() + length);
        rest.remove_prefix(clause.whole.size());
        return clause;
    }

    // In Linux-PAM, whether an empty value counts as quoted depends on how the clauses before it were quoted.
    void advise_on_order(std::span<const Clause> clauses) {
        bool is_confused = false;
        for (const Clause& clause : clauses) {
            const bool matters = clause.is_default || clauses.size() > 2 || !clauses.front().is_default;
            if (is_confused && clause.value.empty() && matters)
                read_.advice.push_back(
                    line_.finding(Severity::warning, reads_differently, clause.whole,
                                  "Linux-PAM may confuse no value with \"\" here; Gatehouse takes them as written",
                                  "give DEFAULT= first, and each of the two at most once"));
            is_confused = is_confused || clause.is_quoted != clause.value.empty();
        }
    }

    Setting setting_for(std::string_view name, std::span<const Clause> clauses) {
        std::optional<std::string_view> preferred;
        std::optional<std::string_view> fallback;
        for (const Clause& clause : clauses)
            if (clause.is_quoted || !clause.value.empty()) (clause.is_default ? fallback : preferred) = clause.value;
        Setting setting{.where = line_.start, .name = std::string(name)};
        if (fallback) setting.fallback = parse_value(*fallback);
        if (preferred) setting.preferred = parse_value(*preferred);
        return setting;
    }

    Value parse_value(std::string_view text) {
        Value value;
        const auto add_text = [&](std::string_view more) {
            if (value.empty() || value.back().kind != ValuePart::Kind::text) value.emplace_back();
            value.back().text += more;
        };
        while (!text.empty()) {
            std::string_view taken = text.substr(0, 2);
            if (taken == "${" || taken == "@{") {
                taken = read_reference(text, value);
            } else if (taken == "\\$" || taken == "\\@") {
                add_text(taken.substr(1));
            } else {
                taken = text.substr(0, 1);
                if (taken != "\\") add_text(taken);
                warn_if_special(taken);
            }
            text.remove_prefix(taken.size());
        }
        return value;
    }

    void warn_if_special(std::string_view character) {
        if (character != "\\" && character != "$" && character != "@") return;
        if (std::exchange(has_warned_, true)) return;
        if (character == "\\")
            warn(character, "this '\\' is dropped: it escapes only '$' and '@'", "a value cannot hold a backslash");
        else
            warn(character, concat("this '", character, "' stands for itself: nothing is expanded without braces"),
                 concat("write ", character, "{NAME} to expand it, or \\", character, " to keep it"));
    }

    // Returns the part of the text that it read.
    std::string_view read_reference(std::string_view text, Value& value) {
        const std::size_t brace = text.find('}');
        if (brace == std::string_view::npos) {
            skip_malformed(text, concat("this '", text.substr(0, 2), "' is never closed"), "add the '}'");
            return text;
        }
        const std::string_view name = text.substr(2, brace - 2);
        if (text.starts_with('$'))
            value.push_back({ValuePart::Kind::variable, std::string(name)});
        else if (std::ranges::find(item_names, name) != item_names.end())
            value.push_back({ValuePart::Kind::item, std::string(name)});
        else if (!std::exchange(has_warned_, true))
            warn(name, concat("the unknown item ", quote(name), " expands to nothing"),
                 suggest(closest_word(name.substr(0, 32), item_names), concat("use one of ", join(item_names, ", "))));
        return text.substr(0, brace + 1);
    }

    const JoinedLine& line_;
    ParsedFile& read_;
    bool is_malformed_ = false;
    bool has_warned_ = false; ///< Once a line is enough, and bounds the log.
};

} // namespace

ParsedFile parse_rules(const TextFile& file) {
    ParsedFile read;
    for (const JoinedLine& line : join_lines(file, read.advice)) RuleReader(line, read).read();
    return read;
}

ParsedFile parse_assignments(const TextFile& file) {
    ParsedFile read;
    for (const JoinedLine& line : join_lines(file, read.advice)) {
        if (line.is_unfinished)
            read.faults.push_back(line.ignored(line.text, "the file ends after its '\\'", "remove the last '\\'"));
        else
            read_assignment(line, read);
    }
    return read;
}

} // namespace gatehouse::pam_env
