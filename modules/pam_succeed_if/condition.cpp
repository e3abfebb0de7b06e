#include "condition.hpp"

#include <gatehouse/strings.hpp>

#include <fnmatch.h>

#include <algorithm>
#include <cstdlib>

namespace gatehouse::pam_succeed_if {
namespace {

struct FieldName {
    std::string_view word;
    Field field;
};

constexpr auto field_names = std::to_array<FieldName>({
    {"user", Field::user},
    {"login", Field::user},
    {"name", Field::user},
    {"uid", Field::uid},
    {"gid", Field::gid},
    {"shell", Field::shell},
    {"home", Field::home},
    {"dir", Field::home},
    {"homedir", Field::home},
    {"ruser", Field::ruser},
    {"rhost", Field::rhost},
    {"tty", Field::tty},
    {"service", Field::service},
});

struct TestName {
    std::string_view word;
    std::string_view opposite;
    Test test;
};

constexpr auto test_names = std::to_array<TestName>({
    {"<", ">=", Test::less},
    {"lt", "ge", Test::less},
    {">", "<=", Test::greater},
    {"gt", "le", Test::greater},
    {"eq", "ne", Test::same_number},
    {"=", "!=", Test::same_text},
    {"=~", "!~", Test::glob},
    {"glob", "noglob", Test::glob},
    {"in", "notin", Test::in_list},
    {"ingroup", "notingroup", Test::in_group},
    {"innetgr", "notinnetgr", Test::in_netgroup},
});

bool is_numeric(Test test) {
    return test == Test::less || test == Test::greater || test == Test::same_number;
}

// As C writes numbers. Empty text is 0.
Result<long long> number_in(std::string_view text) {
    const std::string digits(text);
    char* end = nullptr;
    errno = 0;
    const long long number = std::strtoll(digits.c_str(), &end, 0);
    if (errno != 0 || *end != '\0') return fail(Status::service_err, concat(quote(text), " is not a number"));
    return number;
}

// fnmatch() takes "[^" for "[!" only while POSIXLY_CORRECT is unset, and the user of su may set it.
std::string with_portable_negation(std::string_view glob) {
    std::string pattern(glob);
    for (std::size_t at = 0; at + 1 < pattern.size(); ++at) {
        if (pattern[at] == '\\') {
            ++at;
        } else if (pattern[at] == '[') {
            const bool is_negated = pattern[at + 1] == '^' || pattern[at + 1] == '!';
            const std::size_t close = pattern.find(']', at + (is_negated ? 3 : 2));
            if (close == std::string::npos) break;
            if (is_negated) pattern[at + 1] = '!';
            at = close;
        }
    }
    return pattern;
}

Result<bool> matches_glob(std::string_view glob, std::string_view value) {
    const int code = fnmatch(with_portable_negation(glob).c_str(), std::string(value).c_str(), 0);
    if (code != 0 && code != FNM_NOMATCH) return fail(Status::service_err, concat("cannot match ", quote(glob)));
    return code == 0;
}

Result<bool> passes(Test test, std::string_view value, std::string_view operand) {
    if (test == Test::same_text) return value == operand;
    if (test == Test::glob) return matches_glob(operand, value);
    // Not split, so that an item may hold colons itself, as an IPv6 address does.
    if (test == Test::in_list) return concat(':', operand, ':').find(concat(':', value, ':')) != std::string::npos;
    const long long left = TRY(number_in(value));
    const long long right = TRY(number_in(operand));
    if (test == Test::same_number) return left == right;
    return test == Test::less ? left < right : left > right;
}

Failure unknown_word(const char* role, std::string_view word, std::span<const std::string_view> known) {
    return fail(Status::service_err, concat("unknown ", role, ' ', quote(word), "; ",
                                            suggest(closest_word(to_lower(word), known), "see pam_succeed_if(8)")));
}

Failure unknown_field(std::string_view word) {
    std::vector<std::string_view> known(field_names.size());
    std::ranges::transform(field_names, known.begin(), &FieldName::word);
    return unknown_word("field", word, known);
}

Failure unknown_test(std::string_view word) {
    std::vector<std::string_view> known{"="}; // First, so that it is the guess for "==".
    for (const TestName& name : test_names) known.insert(known.end(), {name.word, name.opposite});
    return unknown_word("test", word, known);
}

Result<Condition> parse_condition(std::string_view field_word, std::string_view test_word, std::string_view operand) {
    const std::string test_name = to_lower(test_word);
    const auto* const field = std::ranges::find(field_names, to_lower(field_word), &FieldName::word);
    const auto* const test = std::ranges::find_if(
        test_names, [&](const TestName& name) { return name.word == test_name || name.opposite == test_name; });
    if (field == field_names.end()) return unknown_field(field_word);
    if (test == test_names.end()) return unknown_test(test_word);
    if (is_numeric(test->test)) TRY(number_in(operand));
    return Condition{field_word, test_word, operand, field->field, test->test, test->opposite == test_name};
}

} // namespace

std::vector<NamedGroup> Condition::groups(const Location& rule) const {
    std::vector<NamedGroup> named;
    for (const std::string_view name : split_words(operand, ":")) named.push_back({name, rule});
    return named;
}

std::optional<Diagnostic> Condition::check_glob(const Location& rule) const {
    const std::string portable = test == Test::glob ? with_portable_negation(operand) : std::string(operand);
    if (portable == operand) return std::nullopt;
    return Diagnostic{.severity = Severity::warning,
                      .name = reads_differently,
                      .where = rule,
                      .message = concat("with POSIXLY_CORRECT in a program's environment, Linux-PAM takes the ^ in ",
                                        quote(operand), " for a character; Gatehouse always negates"),
                      .help = concat("write ", portable)};
}

Result<bool> Condition::holds_for(std::string_view value) const {
    if (is_numeric(test) && !number_in(value))
        return fail(Status::service_err, concat("the field ", quote(field_word), " is not a number"));
    return TRY(passes(test, value, operand)) != is_negated;
}

Result<std::vector<Condition>> parse_conditions(std::span<const std::string_view> words) {
    std::vector<Condition> conditions;
    for (; words.size() >= 3; words = words.subspan(3))
        conditions.push_back(TRY(parse_condition(words[0], words[1], words[2])));
    if (words.empty()) return conditions;
    return fail(Status::service_err,
                concat("incomplete condition ", quote(join(words, " ")), ": it needs a field, a test and a value"));
}

} // namespace gatehouse::pam_succeed_if
