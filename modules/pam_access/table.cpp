#include "table.hpp"

#include "base/strings.hpp"

#include <algorithm>

namespace gatehouse::pam_access {
namespace {

constexpr std::size_t longest_line_in_linux_pam = 8190;
constexpr std::string_view white_space = " \t\v\f\r";

// tty1, ttyUSB0, hvc0, pts/3, :0 and the like, and the names that cron gives as its terminal.
bool is_terminal_name(std::string_view word) {
    const std::string name = to_lower(word);
    if (name == "console" || name == "cron" || name == "crond") return true;
    if (name.find('/') != std::string::npos || name.rfind(':') == 0) return true;
    const std::string_view stem = std::string_view(name).substr(0, name.find_last_not_of("0123456789") + 1);
    constexpr std::size_t longest_stem = std::string_view("ttyusb").size();
    return stem.size() < name.size() && stem.size() <= longest_stem && (stem.starts_with("tty") || stem == "hvc");
}

// Takes a field and one separator off the front. Separators before it are skipped, so they may be runs of blanks.
std::string_view take_field(std::string_view& rest, std::string_view separators) {
    rest.remove_prefix(std::min(rest.find_first_not_of(separators), rest.size()));
    const std::string_view field = rest.substr(0, rest.find_first_of(separators));
    rest.remove_prefix(std::min(field.size() + 1, rest.size()));
    return field;
}

class LineParser {
public:
    LineParser(const TextFile& file, const TextLine& line, const Separators& separators, Diagnostics& warnings)
        : file_(file), line_(line), separators_(separators), warnings_(warnings) {}

    Rule parse() {
        Rule rule{.where = file_.locate(line_)};
        const std::string_view text =
            std::string_view(line_.text).substr(0, line_.text.find_last_not_of(white_space) + 1);
        if (line_.text.size() > longest_line_in_linux_pam)
            warn(text, reads_differently, "Linux-PAM skips a line of over 8,190 bytes; Gatehouse reads it");
        if (file_.lacks_last_newline && &line_ == &file_.lines.back())
            warn(text, reads_differently, "Linux-PAM skips a last line that has no line end; Gatehouse reads it");
        if (const auto read = read_fields(text, rule); !read)
            rule.fault = {.name = "malformed-line",
                          .where = read.error().where,
                          .length = fault_length_,
                          .message = read.error().message,
                          .notes = {"Gatehouse refuses everyone whom it could be about; Linux-PAM skips or guesses"}};
        return rule;
    }

private:
    Result<> read_fields(std::string_view text, Rule& rule) {
        if (const auto lookalike = find_lookalike(before(text, '#')))
            return fault(text, concat("the rule contains ", *lookalike));
        std::string_view origins = text;
        const std::string_view permission = take_field(origins, separators_.fields);
        const std::string_view users = take_field(origins, separators_.fields);
        if (origins.empty()) return fault(text, "a rule has three fields, as in +:USERS:ORIGINS");
        if (permission.find_first_of("+-") != 0 || trim(permission).size() != 1)
            return fault(permission, concat("a rule starts with + or - in the first column, not ", quote(permission)));
        rule.grants = permission.starts_with('+');
        rule.users = TRY(list(users, &LineParser::user));
        rule.origins = TRY(list(origins, &LineParser::origin));
        return {};
    }

    template <typename Pattern>
    Result<PatternList<Pattern>> list(std::string_view field, Result<Pattern> (LineParser::*read)(std::string_view)) {
        PatternList<Pattern> patterns(1);
        in_remark_ = false;
        for (const std::string_view word : split_words(field, separators_.items)) {
            warn_of_mistakes(word);
            if (word.find('"') != std::string_view::npos && !in_remark_)
                return fault(word, "access.conf has no quoting; a name with a blank in it needs listsep=,");
            if (!equal_ignoring_case(word, "EXCEPT"))
                patterns.back().push_back(TRY((this->*read)(word)));
            else if (patterns.back().empty() && !in_remark_)
                return fault(word, "EXCEPT needs a list before it");
            else
                patterns.emplace_back();
        }
        if (patterns.back().empty() && !in_remark_)
            return fault(field, patterns.size() > 1 ? "EXCEPT needs a list after it" : "this list is empty");
        return patterns;
    }

    Result<UserPattern> user(std::string_view word) {
        using enum UserPattern::Kind;
        const auto is_group = [](std::string_view text) { return text.starts_with('(') && text.ends_with(')'); };
        UserPattern pattern;
        std::string_view who = word;
        if (const std::size_t at = word.find('@', word.find_first_not_of('@')); at != word.npos && !is_group(word)) {
            if (at + 1 == word.size()) return fault(word, "a host is missing after the @");
            who = word.substr(0, at);
            pattern.this_host = TRY(origin(word.substr(at + 1)));
        }
        if (who.starts_with('(') != who.ends_with(')'))
            return fault(word, "unbalanced parentheses; a group with a blank in its name needs listsep=,");
        if (is_group(who)) {
            pattern.kind = group;
            who = who.substr(1, who.size() - 2);
        } else if (who.starts_with('@')) {
            pattern.kind = who.starts_with("@@") ? netgroup_on_this_host : netgroup;
            who.remove_prefix(pattern.kind == netgroup ? 1 : 2);
        } else if (equal_ignoring_case(who, "ALL")) {
            pattern.kind = all;
        }
        if (who.empty()) return fault(word, concat("a name is missing in ", quote(word)));
        pattern.name = who;
        return pattern;
    }

    Result<OriginPattern> origin(std::string_view word) {
        using enum OriginPattern::Kind;
        const std::string text(word);
        if (equal_ignoring_case(word, "ALL")) return OriginPattern{all, text};
        if (equal_ignoring_case(word, "LOCAL")) return OriginPattern{local, text};
        if (word.starts_with('@')) {
            warn(word, reads_differently, "Linux-PAM also looks for a local terminal among a netgroup's hosts");
            return OriginPattern{netgroup, text.substr(1)};
        }
        if (word.starts_with('.')) return OriginPattern{domain, text};
        if (!looks_numeric(word)) return OriginPattern{is_terminal_name(word) ? terminal : name, text};
        auto parsed = parse_network(word);
        if (!parsed && in_remark_) return OriginPattern{name, text};
        if (!parsed) return fault(word, parsed.error().message);
        if (word.ends_with("/0"))
            warn(word, reads_differently, "Linux-PAM takes /0 for that one address; Gatehouse for every address");
        return OriginPattern{network, text, std::move(*parsed)};
    }

    void warn_of_mistakes(std::string_view word) {
        if (in_remark_) return;
        // What follows was meant as prose, so it makes no rule malformed.
        in_remark_ = word.starts_with('#');
        if (in_remark_)
            warn(word, "not-a-comment", "# starts a comment only at the start of a line; these words are matched");
        else if (word.find('*') != std::string_view::npos)
            warn(word, "never-matches", "access.conf has no wildcards; use ALL, a .domain or a network");
        else if (word.starts_with("/dev/"))
            warn(word, "never-matches", "a terminal is written without /dev/");
        else if (word != trim(word))
            warn(word, "never-matches", "with this listsep=, the blanks around a name are part of it");
    }

    void warn(std::string_view part, const char* kind, const char* message) {
        warnings_.push_back({.severity = Severity::warning,
                             .name = kind,
                             .where = file_.locate(line_, part),
                             .length = static_cast<unsigned>(part.size()),
                             .message = message});
    }

    Failure fault(std::string_view part, std::string message) {
        fault_length_ = static_cast<unsigned>(part.size());
        return fail_at(file_.locate(line_, part), std::move(message));
    }

    const TextFile& file_;
    const TextLine& line_;
    const Separators& separators_;
    Diagnostics& warnings_;
    bool in_remark_ = false;
    unsigned fault_length_ = 1;
};

} // namespace

Separators Separators::chosen_by(const Arguments& arguments) {
    const Separators usual;
    return {arguments.option("fieldsep").value_or(usual.fields), arguments.option("listsep").value_or(usual.items)};
}

Table parse_table(const TextFile& file, const Separators& separators) {
    Table table;
    for (const TextLine& line : file.lines) {
        const std::string_view text = trim(line.text, white_space);
        if (!text.empty() && !text.starts_with('#'))
            table.rules.push_back(LineParser(file, line, separators, table.warnings).parse());
    }
    return table;
}

} // namespace gatehouse::pam_access
