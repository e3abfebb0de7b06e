#include "readings.hpp"

#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <algorithm>
#include <array>

namespace gatehouse::timetable {
namespace {

constexpr std::size_t npos = std::string_view::npos;

void skip(std::string_view& text, std::string_view characters) {
    text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
}

std::string_view take(std::string_view& text, std::size_t size) {
    const std::string_view taken = text.substr(0, size);
    text.remove_prefix(taken.size());
    return taken;
}

// Without an operator, "!ann !ben" leaves both out and "ann ben" takes both in.
template <typename Operand>
Term<Operand> take_operators(std::string_view& text, bool is_first) {
    const std::string_view marks = take(text, text.find_first_not_of("&|!, \t"));
    const bool is_negated = std::ranges::count(marks, '!') % 2 == 1;
    const bool joins_by_and = marks.find('&') != npos || (is_negated && marks.find('|') == npos);
    return {.is_negated = is_negated, .joins_by_and = joins_by_and && !is_first};
}

LogicList<std::string> likely_names(std::string_view field) {
    LogicList<std::string> list;
    while (true) {
        const bool has_mark = field.find_first_of("&|!") < field.find_first_not_of("&|!, \t");
        auto term = take_operators<std::string>(field, list.empty());
        if (field.empty()) return list;
        // In "!ann, ben" the one mark is meant for both.
        if (!has_mark && !list.empty() && list.back().is_negated) term = {.is_negated = true, .joins_by_and = true};
        const bool may_have_blanks = field.find_first_of("%@(") == 0;
        const std::string_view word = take(field, field.find_first_of(may_have_blanks ? "&|!," : "&|!, \t"));
        if (may_have_blanks)
            term.operand = concat(word.front() == '@' ? '@' : '%', join(split_words(word.substr(1), "() \t"), " "));
        else
            term.operand = word;
        list.push_back(std::move(term));
    }
}

std::optional<unsigned> days_of_word(std::string_view word) {
    static constexpr auto long_names = std::to_array<std::string_view>(
        {"sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "all"});
    const std::string lower = to_lower(word);
    for (const std::string_view name : long_names)
        if (lower.size() > 2 && name.starts_with(lower)) return days_named(name.substr(0, 2));
    unsigned days = 0;
    while (!word.empty()) {
        const auto named = days_named(take(word, 2));
        if (!named) return std::nullopt;
        days ^= *named;
    }
    return days;
}

// Such as "Mon", "Mo-Fr" or "Sa, Su". With none it is every day.
std::optional<unsigned> take_days(std::string_view& text) {
    std::optional<unsigned> days;
    unsigned range_start = 0;
    while (!text.empty() && is_letter(text.front())) {
        const auto size = static_cast<std::size_t>(std::ranges::find_if_not(text, is_letter) - text.begin());
        const auto named = days_of_word(take(text, size));
        if (!named) return std::nullopt;
        unsigned all = days.value_or(0) | *named;
        for (unsigned day = range_start; day != 0 && *named != 0 && (day & *named) == 0;
             day = ((day << 1U) | (day >> 6U)) & every_day)
            all |= day;
        days = all;
        range_start = take(text, text.find_first_not_of("-, \t")).find('-') != npos ? *named : 0;
    }
    return days.value_or(every_day);
}

// Such as "0830", "8:30" or "8".
std::optional<unsigned> take_time(std::string_view& text) {
    // Eight digits are two times that lack the dash between them.
    const bool is_pair = std::min(text.find_first_not_of(decimal_digits), text.size()) == 8;
    std::string digits(take(text, is_pair ? 4 : text.find_first_not_of("0123456789:.")));
    std::erase_if(digits, [](char byte) { return byte == ':' || byte == '.'; });
    const auto time = parse_integer<unsigned>(std::string_view(digits).substr(0, 4));
    if (!time) return std::nullopt;
    return std::min(digits.size() <= 2 ? *time * 100 : *time, 2400U);
}

std::optional<Period> take_period(std::string_view& text) {
    const std::size_t size = text.size();
    const auto days = take_days(text);
    if (!days) return std::nullopt;
    if (text.size() < size && (text.empty() || text.find_first_of("&|") == 0)) return Period{*days, 0, 2400};
    const auto start = take_time(text);
    skip(text, "- \t");
    const auto end = take_time(text);
    if (!start || !end) return std::nullopt;
    return Period{*days, *start, *end};
}

// What cannot be made out is one unreadable term, as far as the next operator.
LogicList<Period> likely_times(std::string_view field) {
    LogicList<Period> list;
    while (true) {
        auto term = take_operators<Period>(field, list.empty());
        if (field.empty()) return list;
        const std::string_view next = field.substr(std::min(field.find_first_of("&|"), field.size()));
        term.operand = take_period(field).value_or(Period{.is_unreadable = true});
        if (term.operand.is_unreadable) field = next;
        list.push_back(term);
    }
}

bool is_readable_as_times(std::string_view text) {
    return text.find_first_of(decimal_digits) != npos &&
           std::ranges::none_of(likely_times(text), [](const auto& term) { return term.operand.is_unreadable; });
}

bool looks_like_times(std::string_view field) {
    return is_readable_as_times(field) || is_readable_as_times(field.substr(0, field.find_first_of("&|")));
}

bool looks_like_terminal(std::string_view field) {
    return field.find("tty") != npos || field.find("console") != npos || field.find_first_of("/:") != npos;
}

// Each run of words that operators join.
void add_lists_in(std::string_view field, std::vector<std::string_view>& lists) {
    const std::size_t count = lists.size();
    for (const std::string_view word : split_words(field, " \t:,")) {
        const bool is_joined =
            lists.size() > count && (word.find_first_of("&|") == 0 || lists.back().starts_with('%') ||
                                     lists.back().find_last_of("&|!") == lists.back().size() - 1);
        if (is_joined)
            lists.back() = {lists.back().begin(), word.end()};
        else
            lists.push_back(word);
    }
}

using Subject = std::array<std::string_view, 3>;

// The services, terminals and users, from fields of which some may be missing, run together or doubled.
std::vector<Subject> likely_subjects(std::vector<std::string_view> fields) {
    if (fields.size() > 3) std::erase(fields, "");
    while (fields.size() > 3) {
        const auto twin = std::ranges::adjacent_find(fields);
        if (twin == fields.end()) break;
        fields.erase(twin);
    }
    if (fields.size() < 3) {
        std::vector<std::string_view> lists;
        for (const std::string_view field : fields) add_lists_in(field, lists);
        if (lists.size() == 3) fields = lists;
    }
    if (fields.empty()) return {};
    if (fields.size() == 1) return {{"*", "*", fields[0]}};
    if (fields.size() == 2 && looks_like_terminal(fields[1])) return {{fields[0], fields[1], "*"}};
    if (fields.size() == 2 && looks_like_terminal(fields[0])) return {{"*", fields[0], fields[1]}};
    if (fields.size() == 2) return {{fields[0], "*", fields[1]}};
    std::vector<Subject> subjects;
    const auto or_any = [](std::string_view field) { return field.empty() ? "*" : field; };
    for (std::size_t users = 2; users < fields.size(); ++users)
        if (fields[users] != "*" || users + 1 == fields.size())
            subjects.push_back({or_any(fields[0]), or_any(fields[1]), fields[users]});
    return subjects;
}

// Where the times start in the last field, if the separator before them is missing too.
void split_off_times(std::vector<std::string_view>& fields) {
    const std::string_view last = fields.back();
    std::size_t gap = last.find_first_of(" \t:,");
    for (int tries = 0; tries < 8 && gap != npos; ++tries, gap = last.find_first_of(" \t:,", gap + 1)) {
        if (!looks_like_times(last.substr(gap + 1))) continue;
        fields.back() = trim(last.substr(0, gap));
        fields.push_back(last.substr(gap + 1));
        return;
    }
}

// Linux-PAM's reading.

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

std::optional<unsigned> days_named(std::string_view name) {
    struct DayName {
        std::string_view name;
        unsigned days;
    };
    static constexpr auto day_names = std::to_array<DayName>({{"su", 0b0000001},
                                                              {"mo", 0b0000010},
                                                              {"tu", 0b0000100},
                                                              {"we", 0b0001000},
                                                              {"th", 0b0010000},
                                                              {"fr", 0b0100000},
                                                              {"sa", 0b1000000},
                                                              {"wk", 0b0111110},
                                                              {"wd", 0b1000001},
                                                              {"al", every_day}});
    for (const DayName& day : day_names)
        if (equal_ignoring_case(name, day.name)) return day.days;
    return std::nullopt;
}

bool is_commented_out(std::string_view text) {
    // With four fields, it is the services that are missing.
    if (text.starts_with(';')) return std::ranges::count(text, ';') != 3;
    if (text.starts_with("//") || text.starts_with("/*")) return true;
    const auto words = split_words(before(text, ';'));
    return words.size() > 1 && equal_ignoring_case(words[0], "REM") && words[1].find_first_of("&|") != 0;
}

std::vector<Rule> likely_readings(std::string_view text) {
    // No slip of the hand comes to so many fields, and each would cost a reading.
    constexpr std::size_t most_fields = 16;
    std::string plain = without_lookalikes(text);
    std::erase_if(plain, [](char byte) { return byte == '"' || byte == '\'' || byte == '\\'; });
    if (is_commented_out(trim(plain))) return {};
    auto fields = split(plain, ';');
    if (fields.empty() || fields.size() > most_fields) return {};
    for (std::string_view& field : fields) field = trim(field);
    while (fields.size() > 4 && fields.back().empty()) fields.pop_back();
    if (fields.size() < 4 && !looks_like_times(fields.back())) split_off_times(fields);

    auto times = std::ranges::find_if(fields, looks_like_times);
    if (times == fields.end() && fields.size() < 3) return {};
    if (times == fields.end() && fields.size() > 3) --times;
    const auto periods = times == fields.end() ? LogicList<Period>() : likely_times(*times);
    // Among four fields, the times may have changed places with another. Otherwise what follows them is no part.
    const bool is_misplaced = fields.size() == 4 && times != fields.end() && !looks_like_times(fields.back());
    fields.erase(times, is_misplaced && !fields.back().empty() ? times + 1 : fields.end());

    std::vector<Rule> rules;
    for (const auto& [services, terminals, users] : likely_subjects(fields))
        rules.push_back({.services = likely_names(services),
                         .terminals = likely_names(terminals),
                         .users = likely_names(users),
                         .times = periods});
    return rules;
}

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
