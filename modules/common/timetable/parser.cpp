#include "parser.hpp"

#include "readings.hpp"

#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <algorithm>

namespace gatehouse::timetable {
namespace {

constexpr std::size_t longest_field_in_linux_pam = 999;

/// The text of one rule, without comments, put together from the lines that a backslash continues.
struct Statement {
    struct Line {
        std::size_t offset = 0; ///< Where it begins in `text`.
        unsigned number = 0;
    };

    std::string path;
    std::string text;
    std::vector<Line> lines;
    bool is_terminated = true; ///< By a line end or a comment.
    bool is_damaged = false;   ///< Then `text` is what could be recovered.

    /// Where `part`, a view into the text, begins.
    [[nodiscard]] Location locate(std::string_view part) const {
        const auto offset = static_cast<std::size_t>(part.data() - text.data());
        const Line& line = *std::prev(std::ranges::upper_bound(lines, offset, {}, &Line::offset));
        return {path, line.number, static_cast<unsigned>(offset - line.offset) + 1};
    }
};

// Blank ones are left out.
std::vector<Statement> statements_of(const TextFile& file) {
    std::vector<Statement> statements;
    Statement next{.path = file.path};
    auto recovered = file.recovered_lines.begin();
    for (const TextLine& stored : file.lines) {
        const TextLine& line = stored.is_damaged ? *recovered++ : stored;
        next.is_damaged = next.is_damaged || line.is_damaged;
        const std::string_view text = before(line.text, '#');
        const bool has_comment = text.size() < line.text.size();
        const bool continues = !has_comment && text.ends_with('\\');
        const bool is_last = &stored == &file.lines.back();
        next.lines.push_back({next.text.size(), line.number});
        next.text += text.substr(0, text.size() - (continues ? 1 : 0));
        if (continues && !is_last) continue;
        next.is_terminated =
            !file.has_only_cr_line_ends && (!is_last || has_comment || (!continues && !file.lacks_last_newline));
        if (!trim(next.text).empty()) statements.push_back(std::move(next));
        next = {.path = file.path};
    }
    return statements;
}

struct Fault {
    std::string_view part;
    std::string message;
};
template <typename T>
using Parsed = tl::expected<T, Fault>;

tl::unexpected<Fault> fault_at(std::string_view part, std::string message) {
    return tl::unexpected(Fault{part, std::move(message)});
}

std::optional<unsigned> time_of_day(std::string_view text, std::size_t least_digits) {
    const auto time = parse_integer<unsigned>(text);
    if (text.size() < least_digits || text.size() > 4 || !time || *time > 2400 || *time % 100 > 59) return std::nullopt;
    return time;
}

Parsed<Period> parse_period(std::string_view word) {
    const std::string_view days = word.substr(0, word.find_first_of(decimal_digits));
    const auto ends = split(word.substr(days.size()), '-');
    const auto start = time_of_day(ends.front(), 1);
    const auto end = time_of_day(ends.back(), 4);
    if (days.empty() || ends.size() != 2 || !start || !end)
        return fault_at(word, concat(quote(word), " is not days and a range of times, such as Wk0900-1730"));
    Period period{.start = *start, .end = *end};
    for (std::size_t at = 0; at < days.size(); at += 2) {
        const std::string_view name = days.substr(at, 2);
        const auto named = days_named(name);
        if (!named) return fault_at(name, concat(quote(name), " is none of Mo Tu We Th Fr Sa Su Wk Wd Al"));
        period.days ^= *named;
    }
    return period;
}

// A list that Linux-PAM cannot read is empty, and matches nobody.
bool has_subject(const Rule& rule) {
    return !rule.services.empty() && !rule.terminals.empty() && !rule.users.empty();
}

class RuleParser {
public:
    RuleParser(const Statement& statement, Dialect dialect, Timetable& table)
        : statement_(statement), dialect_(dialect), table_(table), is_lost_(statement.is_damaged) {}

    void add_to_table() {
        const std::string_view text = trim(statement_.text);
        rule_.where = statement_.locate(text);
        if (!statement_.is_damaged) read(text);
        if (!statement_.is_damaged && !fault_) {
            if (differs_)
                rule_.basis =
                    !is_lost_ && has_subject(literal_reading(text).value_or(Rule())) ? Basis::literal : Basis::guess;
            table_.rules.push_back(std::move(rule_));
            return;
        }
        const bool refuses = dialect_ == Dialect::time && add_readings(text);
        if (!fault_) return;
        fault_->notes = {refuses ? "Gatehouse refuses those whom it may be about, but not root at a local terminal; "
                                   "Linux-PAM skips or guesses"
                                 : "Gatehouse passes over the line; Linux-PAM skips or guesses"};
        table_.findings.push_back(std::move(*fault_));
    }

private:
    void read(std::string_view text) {
        if (!statement_.is_terminated) note_difference(text, "Linux-PAM misreads a last rule that has no line end");
        auto fields = split(text, ';');
        is_lost_ = is_lost_ || std::ranges::any_of(
                                   fields, [](auto field) { return trim(field).size() > longest_field_in_linux_pam; });
        if (dialect_ == Dialect::time && is_commented_out(text)) {
            note({text, "only # starts a comment"});
        } else if (const auto lookalike = find_lookalike(text)) {
            note({text, concat("the rule contains ", *lookalike)});
        } else if (fields.size() != (dialect_ == Dialect::group ? 5 : 4)) {
            note({text, concat("a rule has the fields services;terminals;users;times",
                               dialect_ == Dialect::group ? ";groups" : "", ", and this has ", fields.size())});
        } else {
            read_fields(fields);
        }
    }

    bool add_readings(std::string_view text) {
        std::vector<Rule> readings = likely_readings(text);
        for (Rule& reading : readings) reading.basis = Basis::guess;
        if (auto literal = literal_reading(text); literal && has_subject(*literal)) {
            literal->basis = is_lost_ ? Basis::guess : Basis::literal;
            readings.push_back(std::move(*literal));
        }
        for (Rule& reading : readings) {
            reading.where = rule_.where;
            table_.rules.push_back(std::move(reading));
        }
        return !readings.empty();
    }

    void read_fields(std::span<std::string_view> fields) {
        for (std::string_view& field : fields) {
            if (!trim(field).empty()) field = trim(field);
            if (field.size() > longest_field_in_linux_pam)
                note_difference(field, "Linux-PAM skips a rule with a field of 1,000 bytes or more");
        }
        store(rule_.services, names(fields[0]));
        store(rule_.terminals, names(fields[1]));
        if (fields[2].starts_with('@') || (fields[2].starts_with('%') && dialect_ == Dialect::group))
            store(rule_.users, lone_name(fields[2]));
        else
            store(rule_.users, names(fields[2]));
        store(rule_.times, logic_list<Period>(fields[3], parse_period));
        if (dialect_ == Dialect::group) store(rule_.groups, group_names(fields[4]));
    }

    template <typename Operand, typename ParseOperand>
    static Parsed<LogicList<Operand>> logic_list(std::string_view field, ParseOperand parse_operand) {
        LogicList<Operand> list;
        for (bool joins_by_and = false;;) {
            const std::string_view term = field.substr(0, field.find_first_of("&|"));
            const std::string_view marks = term.substr(0, term.find_first_not_of("! \t"));
            const std::string_view word = trim(term.substr(marks.size()));
            if (word.empty()) return fault_at(term, "something to match is missing here");
            if (word.find_first_of(blanks) != std::string_view::npos)
                return fault_at(word, concat(quote(word), " has a blank where & or | is needed"));
            auto operand = parse_operand(word);
            if (!operand) return tl::unexpected(std::move(operand.error()));
            list.push_back({std::move(*operand), std::ranges::count(marks, '!') % 2 == 1, joins_by_and});
            if (term.size() == field.size()) return list;
            joins_by_and = field[term.size()] == '&';
            field.remove_prefix(term.size() + 1);
        }
    }

    Parsed<std::string> name(std::string_view word) {
        if (word.starts_with('@') || word.starts_with('%'))
            return fault_at(word, "@NETGROUP, and in group.conf %GROUP, must be the whole of the users field");
        if (std::ranges::count(word, '*') > 1) return fault_at(word, "a name may have only one *");
        for (const char byte : word)
            if (!is_plain_name_byte(byte) && !is_extended_name_byte(byte))
                return fault_at(word, concat("a name cannot contain ", quote({&byte, 1})));
        if (std::ranges::any_of(word, is_extended_name_byte))
            note_difference(word, "Linux-PAM reads @, $, + and letters beyond ASCII as blanks, not as part of a name");
        return std::string(word);
    }

    Parsed<LogicList<std::string>> names(std::string_view field) {
        return logic_list<std::string>(field, [this](std::string_view word) { return name(word); });
    }

    // It may have blanks in it, as "%domain users" has.
    static Parsed<LogicList<std::string>> lone_name(std::string_view field) {
        const std::string_view rest = field.substr(1);
        if (rest.empty() || rest != trim(rest) || rest.find_first_of("&|!*") != std::string_view::npos)
            return fault_at(field, concat(field[0], " takes one name, with no operator or wildcard"));
        return LogicList<std::string>{{concat(field[0], join(split_words(rest), " "))}};
    }

    Parsed<std::vector<std::string>> group_names(std::string_view field) {
        std::vector<std::string> groups;
        for (const std::string_view word : split_words(field, " \t,")) {
            auto group = name(word);
            if (!group) return tl::unexpected(std::move(group.error()));
            groups.push_back(std::move(*group));
        }
        if (groups.empty()) return fault_at(field, "the rule names no group");
        return groups;
    }

    template <typename T>
    void store(T& field, Parsed<T> parsed) {
        if (parsed)
            field = std::move(*parsed);
        else
            note(parsed.error());
    }

    void note(const Fault& fault) {
        if (!fault_) fault_ = about(fault.part, "malformed-line", fault.message);
    }

    void note_difference(std::string_view part, std::string_view message) {
        differs_ = true;
        table_.findings.push_back(about(part, reads_differently, concat(message, "; Gatehouse reads it as written")));
        table_.findings.back().severity = Severity::warning;
    }

    [[nodiscard]] Diagnostic about(std::string_view part, const char* kind, std::string message) const {
        return {.name = kind,
                .where = statement_.locate(part),
                .length = std::max(1U, static_cast<unsigned>(part.size())),
                .message = std::move(message)};
    }

    const Statement& statement_;
    Dialect dialect_;
    Timetable& table_;
    Rule rule_;
    bool differs_ = false;
    bool is_lost_; ///< Linux-PAM does not get as far as its words.
    std::optional<Diagnostic> fault_;
};

} // namespace

Timetable parse(const TextFile& file, Dialect dialect) {
    Timetable table{.findings = encoding_differences(file)};
    for (const Statement& statement : statements_of(file)) {
        const std::size_t count = table.rules.size();
        RuleParser(statement, dialect, table).add_to_table();
        // Linux-PAM does not continue a line whose backslash has a carriage return after it.
        if (file.first_line_with_cr != 0 && statement.lines.size() > 1)
            for (Rule& rule : std::span(table.rules).subspan(count)) rule.basis = Basis::guess;
    }
    return table;
}

} // namespace gatehouse::timetable
