// pam_env.conf: NAME [DEFAULT=[VALUE]] [OVERRIDE=[VALUE]].
#include "items.hpp"
#include "lines.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::pam_env {
namespace {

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
    RuleReader(const JoinedLine& line, Settings& read) : line_(line), read_(read) {}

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
    Settings& read_;
    bool is_malformed_ = false;
    bool has_warned_ = false; ///< Once a line is enough, and bounds the log.
};

} // namespace

Settings parse_rules(const TextFile& file) {
    Settings read;
    for (const JoinedLine& line : join_lines(file, read.advice)) RuleReader(line, read).read();
    return read;
}

} // namespace gatehouse::pam_env
