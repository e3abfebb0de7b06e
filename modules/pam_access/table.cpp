#include "table.hpp"

#include "guess.hpp"

#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <algorithm>

namespace gatehouse::pam_access {
namespace {

constexpr std::size_t longest_line_in_linux_pam = 8190;
constexpr std::string_view white_space = " \t\v\f\r";

// Takes a field and one separator off the front. Separators before it are skipped, so they may be runs of blanks.
std::string_view take_field(std::string_view& rest, std::string_view separators) {
    rest.remove_prefix(std::min(rest.find_first_not_of(separators), rest.size()));
    const std::string_view field = rest.substr(0, rest.find_first_of(separators));
    rest.remove_prefix(std::min(field.size() + 1, rest.size()));
    return field;
}

// Of a malformed word, which is the error, `pattern` gets what Linux-PAM makes.
Result<> read_word(std::string_view word, OriginPattern& pattern) {
    using enum OriginPattern::Kind;
    pattern.text = word.substr(word.starts_with('@') ? 1 : 0);
    if (equal_ignoring_case(word, "ALL")) {
        pattern.kind = all;
    } else if (equal_ignoring_case(word, "LOCAL")) {
        pattern.kind = local;
    } else if (word.starts_with('@') || word.starts_with('.')) {
        pattern.kind = word.starts_with('@') ? netgroup : domain;
    } else if (looks_numeric(word)) {
        const auto parsed = parse_network(word);
        if (auto found = parsed ? *parsed : parse_network_leniently(word))
            pattern = {network, std::string(word), std::move(*found)};
        if (!parsed) return Failure(parsed.error());
    } else if (is_terminal_name(word)) {
        pattern.kind = terminal;
    }
    return {};
}

Result<> read_word(std::string_view word, UserPattern& pattern) {
    using enum UserPattern::Kind;
    const auto is_group = [](std::string_view text) { return text.starts_with('(') && text.ends_with(')'); };
    pattern = {user, std::string(word)};
    std::string_view who = word;
    Result<> host_read;
    if (const std::size_t at = word.find('@', word.find_first_not_of('@')); at != word.npos && !is_group(word)) {
        if (at + 1 == word.size()) return fail("a host is missing after the @");
        who = word.substr(0, at);
        host_read = read_word(word.substr(at + 1), pattern.this_host.emplace());
    }
    if (who.starts_with('(') != who.ends_with(')'))
        return fail("unbalanced parentheses; a group with a blank in its name needs listsep=,");
    auto kind = equal_ignoring_case(who, "ALL") ? all : name;
    if (is_group(who)) {
        kind = group;
        who = who.substr(1, who.size() - 2);
    } else if (who.starts_with('@')) {
        kind = who.starts_with("@@") ? netgroup_on_this_host : netgroup;
        who.remove_prefix(kind == netgroup ? 1 : 2);
    }
    if (who.empty()) return fail(concat("a name is missing in ", quote(word)));
    pattern.kind = kind;
    pattern.name = who;
    return host_read;
}

void read_guessed_word(const Guess::Word& word, OriginPattern& pattern) {
    if (!read_word(word.text, pattern)) pattern = {OriginPattern::Kind::network, word.text, guess_network(word.text)};
}

void read_guessed_word(const Guess::Word& word, UserPattern& pattern) {
    std::ignore = read_word(word.text, pattern);
    if (word.is_part_of_quotation && pattern.kind == UserPattern::Kind::name) pattern.kind = UserPattern::Kind::user;
}

template <typename Pattern>
PatternList<Pattern> guessed_list(const std::vector<Guess::Word>& words) {
    PatternList<Pattern> patterns(1);
    for (const Guess::Word& word : words) {
        if (equal_ignoring_case(word.text, "EXCEPT"))
            patterns.emplace_back();
        else
            read_guessed_word(word, patterns.back().emplace_back());
    }
    return patterns;
}

void add_guess(Rule& rule, std::string_view line, const Separators& separators) {
    if (rule.basis == Basis::sound) rule.basis = Basis::literal;
    const auto guess = guess_rule(line, separators);
    if (!guess) return;
    if (!rule.written) rule.grants = guess->grants;
    rule.meant = {guessed_list<UserPattern>(guess->users), guessed_list<OriginPattern>(guess->origins)};
}

const char* consequence(const Rule& rule) {
    if (!rule.written && !rule.meant) return "the line is passed over";
    if (rule.grants) return "Gatehouse admits by it only those whom the fault has no bearing on";
    return "Gatehouse refuses those whom it may be about, but not root at a local terminal; Linux-PAM skips or guesses";
}

class LineParser {
public:
    LineParser(const TextFile& file, const TextLine& line, const Separators& separators, Diagnostics& findings)
        : file_(file), line_(line), separators_(separators), findings_(findings) {}

    Rule parse() {
        const std::string_view text =
            std::string_view(line_.text).substr(0, line_.text.find_last_not_of(white_space) + 1);
        const bool is_long = line_.text.size() > longest_line_in_linux_pam;
        const bool is_unended = file_.lacks_last_newline && &line_ == &file_.lines.back();
        if (is_long) warn(text, reads_differently, "Linux-PAM skips a line of over 8,190 bytes; Gatehouse reads it");
        if (is_unended)
            warn(text, reads_differently, "Linux-PAM skips a last line that has no line end; Gatehouse reads it");
        const bool is_skipped =
            is_long || is_unended || file_.has_only_cr_line_ends || (file_.has_byte_order_mark && line_.number == 1);
        Rule rule{.where = file_.locate(line_), .basis = is_skipped ? Basis::guess : Basis::sound};
        read_fields(text, rule);
        if (!fault_) return rule;
        add_guess(rule, text, separators_);
        fault_->notes = {consequence(rule)};
        findings_.push_back(std::move(*fault_));
        return rule;
    }

private:
    void read_fields(std::string_view text, Rule& rule) {
        if (const auto lookalike = find_lookalike(before(text, '#')))
            fault(text, concat("the rule contains ", *lookalike));
        std::string_view origins = text;
        const std::string_view permission = take_field(origins, separators_.fields);
        const std::string_view users = take_field(origins, separators_.fields);
        if (origins.empty()) {
            fault(text, "a rule has three fields, as in +:USERS:ORIGINS");
            return;
        }
        const bool has_sign = permission.find_first_of("+-") == 0;
        if (!has_sign || trim(permission).size() != 1)
            fault(permission, concat("a rule starts with + or - in the first column, not ", quote(permission)));
        if (!has_sign) return;
        rule.grants = permission.starts_with('+');
        rule.written = {list<UserPattern>(users), list<OriginPattern>(origins)};
    }

    template <typename Pattern>
    PatternList<Pattern> list(std::string_view field) {
        PatternList<Pattern> patterns(1);
        in_remark_ = false;
        for (const std::string_view word : split_words(field, separators_.items)) {
            warn_of_mistakes(word);
            if (word.find('"') != std::string_view::npos || word != trim(word, "'"))
                fault(word, "access.conf has no quoting; a name with a blank in it needs listsep=,");
            if (equal_ignoring_case(word, "EXCEPT")) {
                if (patterns.back().empty()) fault(word, "EXCEPT needs a list before it");
                patterns.emplace_back();
            } else if (const auto read = read_word(word, patterns.back().emplace_back()); !read) {
                fault(word, read.error().message);
            } else {
                warn_of_differences(word, patterns.back().back());
            }
        }
        if (patterns.back().empty())
            fault(field, patterns.size() > 1 ? "EXCEPT needs a list after it" : "this list is empty");
        in_remark_ = false;
        return patterns;
    }

    void warn_of_differences(std::string_view word, const UserPattern& pattern) {
        if (pattern.this_host) warn_of_differences(word, *pattern.this_host);
    }

    void warn_of_differences(std::string_view word, const OriginPattern& pattern) {
        if (pattern.kind == OriginPattern::Kind::netgroup)
            warn(word, reads_differently, "Linux-PAM also looks for a local terminal among a netgroup's hosts");
        if (pattern.kind == OriginPattern::Kind::network && word.ends_with("/0"))
            warn(word, reads_differently, "Linux-PAM takes /0 for that one address; Gatehouse for every address");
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
        else if (word.ends_with(":ALL") || word.ends_with(":LOCAL"))
            warn(word, "never-matches", "a rule has only three fields, so this is one name");
        else if (word != trim(word))
            warn(word, "never-matches", "with this listsep=, the blanks around a name are part of it");
    }

    void warn(std::string_view part, const char* kind, const char* message) {
        findings_.push_back(about(part, kind, message));
        findings_.back().severity = Severity::warning;
    }

    void fault(std::string_view part, std::string message) {
        if (!fault_ && !in_remark_) fault_ = about(part, "malformed-line", std::move(message));
    }

    [[nodiscard]] Diagnostic about(std::string_view part, const char* kind, std::string message) const {
        return {.name = kind,
                .where = file_.locate(line_, part),
                .length = static_cast<unsigned>(part.size()),
                .message = std::move(message)};
    }

    const TextFile& file_;
    const TextLine& line_;
    const Separators& separators_;
    Diagnostics& findings_;
    bool in_remark_ = false;
    std::optional<Diagnostic> fault_;
};

} // namespace

bool is_terminal_name(std::string_view word) {
    const std::string name = to_lower(word);
    if (name == "console" || name == "cron" || name == "crond") return true;
    if (name.find('/') != std::string::npos || name.rfind(':') == 0) return true;
    const std::string_view stem = std::string_view(name).substr(0, name.find_last_not_of("0123456789") + 1);
    constexpr std::size_t longest_stem = std::string_view("ttyusb").size();
    return stem.size() < name.size() && stem.size() <= longest_stem && (stem.starts_with("tty") || stem == "hvc");
}

Table parse_table(const TextFile& file, const Separators& separators) {
    Table table{.findings = encoding_differences(file)};
    auto recovered = file.recovered_lines.begin();
    for (const TextLine& line : file.lines) {
        Rule rule;
        if (line.is_damaged) {
            rule.where = file.locate(line);
            add_guess(rule, (recovered++)->text, separators);
        } else if (const std::string_view text = trim(line.text, white_space); !text.empty() && text[0] != '#') {
            rule = LineParser(file, line, separators, table.findings).parse();
        }
        if (rule.written || rule.meant) table.rules.push_back(std::move(rule));
    }
    return table;
}

} // namespace gatehouse::pam_access
