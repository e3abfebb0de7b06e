#include <gatehouse/strings.hpp>

#include <algorithm>
#include <array>

namespace gatehouse {
namespace {

char lower_case(char letter) {
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

} // namespace

std::string_view trim(std::string_view text, std::string_view characters) {
    text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
    return text.substr(0, text.find_last_not_of(characters) + 1);
}

std::optional<std::string_view> after_prefix(std::string_view text, std::string_view prefix) {
    if (!text.starts_with(prefix)) return std::nullopt;
    return text.substr(prefix.size());
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> fields{before(text, separator)};
    while (fields.back().size() < text.size()) {
        text.remove_prefix(fields.back().size() + 1);
        fields.push_back(before(text, separator));
    }
    return fields;
}

std::vector<std::string_view> split_words(std::string_view text, std::string_view separators) {
    std::vector<std::string_view> words;
    for (std::size_t start = text.find_first_not_of(separators); start != std::string_view::npos;) {
        const std::size_t end = text.find_first_of(separators, start);
        words.push_back(text.substr(start, end - start));
        start = text.find_first_not_of(separators, end);
    }
    return words;
}

std::string to_lower(std::string_view text) {
    std::string lowered(text);
    for (char& letter : lowered) letter = lower_case(letter);
    return lowered;
}

bool equal_ignoring_case(std::string_view left, std::string_view right) {
    return std::ranges::equal(left, right, {}, lower_case, lower_case);
}

std::optional<bool> parse_boolean(std::string_view text) {
    const auto matches = [&](std::string_view word) { return equal_ignoring_case(text, word); };
    if (std::ranges::any_of(std::array{"1", "yes", "y", "true", "t", "on"}, matches)) return true;
    if (std::ranges::any_of(std::array{"0", "no", "n", "false", "f", "off"}, matches)) return false;
    return std::nullopt;
}

} // namespace gatehouse
