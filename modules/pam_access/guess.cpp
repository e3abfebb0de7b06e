#include "guess.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::pam_access {
namespace {

using Words = std::vector<Guess::Word>;

constexpr std::string_view quotes = "\"'";

bool is_except(std::string_view word) {
    return equal_ignoring_case(word, "EXCEPT");
}

bool can_only_be_origin(std::string_view word) {
    return equal_ignoring_case(word, "LOCAL") || word.starts_with('.') || looks_numeric(word) || is_terminal_name(word);
}

// The size of the first word, which runs on over separators to the parenthesis or quote that closes it.
std::size_t word_size(std::string_view text, std::string_view separators) {
    const std::size_t plain = std::min(text.find_first_of(separators), text.size());
    const bool is_quoted = quotes.find(text.front()) != std::string_view::npos;
    if (!is_quoted && text.front() != '(') return plain;
    const std::size_t close = text.find_first_of(is_quoted ? text.substr(0, 1) : "()", 1);
    if (close == std::string_view::npos || text[close] == '(') return plain;
    return std::min(text.find_first_of(separators, close), text.size());
}

void add_word(Words& words, std::string_view word) {
    const bool is_quoted = word.find_first_of(quotes) == 0;
    word = trim(word, "\"' \t;");
    if (word.ends_with('@')) word.remove_suffix(1);
    const bool is_group = (word.starts_with('(') && word.find(")@") == std::string_view::npos) || word.ends_with(')');
    for (const std::string_view part : split_words(word, ",")) {
        const std::string_view name = trim(part, is_group ? "() \t\"'" : blanks);
        if (!name.empty()) words.push_back({is_group ? concat('(', name, ')') : std::string(name)});
    }
    if (is_quoted && !is_group && word.find_first_of(blanks) != std::string_view::npos)
        for (const std::string_view part : split_words(word, ", \t")) words.push_back({std::string(part), true});
}

Words words_of(std::string_view field, std::string_view separators) {
    Words words;
    const std::string skipped = concat(separators, blanks);
    while (!(field = trim(field, skipped)).empty() && !field.starts_with('#')) {
        const std::size_t size = word_size(field, separators);
        add_word(words, field.substr(0, size));
        field.remove_prefix(size);
    }
    return words;
}

// With the separator between them left out, the origins start at the first word that looks like one.
void split_off_origins(Guess& guess, bool has_separator) {
    Words& users = guess.users;
    auto first = std::ranges::find_if(users, can_only_be_origin, &Guess::Word::text);
    for (auto word = users.begin(); word != first; ++word) {
        if (word == users.begin() || !equal_ignoring_case(word->text, "ALL") || is_except(word[-1].text)) continue;
        first = word;
        break;
    }
    // Also keeps an item of a list in prose, such as "- all is well", from refusing everyone.
    if (first == users.end() && !has_separator && users.size() > 1 && !is_except(first[-2].text)) --first;
    // In "-:ALL EXCEPT LOCAL" it is the users that are missing.
    if (first != users.end() && first - users.begin() == 2 && is_except(first[-1].text)) first = users.begin();
    guess.origins.assign(first, users.end());
    users.erase(first, users.end());
}

void mend_exceptions(Words& words) {
    const auto repeats = std::ranges::unique(
        words, [](const auto& left, const auto& right) { return is_except(left.text) && is_except(right.text); });
    words.erase(repeats.begin(), repeats.end());
    if (!words.empty() && is_except(words.back().text)) words.pop_back();
    if (!words.empty() && is_except(words.front().text)) words.insert(words.begin(), {"ALL"});
}

// Whatever else stands before a sign, such as "; " or "REM ", may be there to take the rule out.
std::optional<std::size_t> find_sign(std::string_view text, const Separators& separators) {
    std::size_t sign = std::min(text.find_first_not_of(separators.fields), text.size());
    const bool is_quoted = text.size() > 2 && text.find_first_of(quotes) == 0 && text[2] == text[0];
    if (is_quoted) sign = 1;
    return text.find_first_of("+-", sign) == sign ? std::optional(sign) : std::nullopt;
}

} // namespace

std::optional<Guess> guess_rule(std::string_view line, const Separators& separators) {
    const std::string plain = without_lookalikes(line);
    std::string_view text = trim(plain);
    if (text.find_first_of(quotes) == 0 && text.back() == text.front()) text = trim(text, text.substr(0, 1));
    const auto sign = find_sign(text, separators);
    if (!sign) return std::nullopt;
    const bool has_usual_separator = !separators.fields.empty() && text.find_first_of(separators.fields) != text.npos;
    const std::string ends = has_usual_separator ? concat(separators.fields, ';') : ":;|";
    const bool has_separator = text.find_first_of(ends) != std::string_view::npos;

    Guess guess{.grants = text[*sign] == '+'};
    text.remove_prefix(*sign + 1);
    if (text.find_first_of(quotes) == 0 && text.find_first_of(ends) == 1) text.remove_prefix(1);
    const std::string_view gap = text.substr(0, text.find_first_not_of(concat("+-,|", ends, blanks)));
    text.remove_prefix(gap.size());
    // An empty list, as a template leaves it, names nobody.
    if (gap.find_first_of(ends) != gap.find_last_of(ends) && equal_ignoring_case(before(text, ' '), "ALL") &&
        text.find_first_of(ends) == std::string_view::npos)
        return std::nullopt;

    // The colons of an IPv6 address separate nothing.
    const std::size_t end = looks_numeric(before(text, ' ')) ? text.npos : text.find_first_of(ends);
    guess.users = words_of(text.substr(0, end), separators.items);
    if (guess.users.empty()) return std::nullopt;
    if (end != std::string_view::npos) guess.origins = words_of(text.substr(end + 1), separators.items);
    if (guess.origins.empty()) split_off_origins(guess, has_separator);
    mend_exceptions(guess.users);
    mend_exceptions(guess.origins);
    for (Words* words : {&guess.users, &guess.origins})
        if (words->empty()) words->push_back({"ALL"});
    return guess;
}

} // namespace gatehouse::pam_access
