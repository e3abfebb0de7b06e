#include "readings.hpp"
#include "words.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::timetable {
namespace {

// Any other character is a blank. A word where an operator belongs, or the reverse, leaves a list that is false.
template <typename Operand>
LogicList<Operand> literal_list(std::string_view field, Operand (*read)(std::string_view)) {
    LogicList<Operand> list;
    Term<Operand> next;
    bool wants_word = true;
    while (!field.empty()) {
        const auto size = static_cast<std::size_t>(std::ranges::find_if_not(field, is_plain_name_byte) - field.begin());
        const char mark = field.front();
        const bool is_operator = mark == '&' || mark == '|';
        if (wants_word ? is_operator : size > 0 || mark == '!') return {};
        if (mark == '!') next.is_negated = !next.is_negated;
        if (is_operator) next = {.joins_by_and = mark == '&'};
        if (size > 0) list.push_back({read(field.substr(0, size)), next.is_negated, next.joins_by_and});
        wants_word = is_operator || (wants_word && size == 0);
        field.remove_prefix(std::max<std::size_t>(size, 1));
    }
    return list;
}

std::string literal_name(std::string_view word) {
    return std::string(word);
}

std::string_view take_digits(std::string_view& text) {
    const std::string_view digits = text.substr(0, std::min<std::size_t>(text.find_first_not_of(decimal_digits), 4));
    text.remove_prefix(digits.size());
    return digits;
}

// Bad days are never, and a bad range is always.
Period literal_period(std::string_view word) {
    Period period;
    for (; !word.empty() && is_letter(word.front()); word.remove_prefix(2)) {
        const auto days = days_named(word.substr(0, 2));
        if (!days) return {};
        period.days ^= *days;
    }
    if (period.days == 0) return {};
    period.start = parse_integer<unsigned>(take_digits(word)).value_or(0);
    word = after_prefix(word, "-").value_or("");
    const std::string_view end = take_digits(word);
    period.end = parse_integer<unsigned>(end).value_or(0);
    return end.size() == 4 ? period : Period{every_day, 0, 2400};
}

} // namespace

std::optional<Rule> literal_reading(std::string_view text) {
    auto fields = split(text, ';');
    // It starts afresh after an empty first field, and after a fourth that does not end the line.
    std::span<const std::string_view> rest = fields;
    while (rest.size() > 4) rest = rest.subspan(trim(rest.front()).empty() ? 1 : 4);
    if (rest.size() != 4) return std::nullopt;
    const std::string_view users = trim(rest[2]);
    return Rule{.services = literal_list(rest[0], literal_name),
                .terminals = literal_list(rest[1], literal_name),
                .users = users.starts_with('@') ? LogicList<std::string>{{std::string(users)}}
                                                : literal_list(users, literal_name),
                .times = literal_list(rest[3], literal_period)};
}

} // namespace gatehouse::timetable
