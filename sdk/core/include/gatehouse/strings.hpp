// Taking text apart. Nothing here depends on the host's locale.
#pragma once

#include <charconv>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gatehouse {

inline constexpr std::string_view blanks = " \t";

std::string_view trim(std::string_view text, std::string_view characters = blanks);
/// The text up to the first `mark`, or all of it.
inline std::string_view before(std::string_view text, char mark) {
    return text.substr(0, text.find(mark));
}
/// What follows `prefix`, if the text starts with it.
std::optional<std::string_view> after_prefix(std::string_view text, std::string_view prefix);
/// What follows the last slash, or all of it.
inline std::string_view last_component(std::string_view path) {
    return path.substr(path.rfind('/') + 1);
}

/// Every field between separators, empty ones too.
std::vector<std::string_view> split(std::string_view text, char separator);
/// The non-empty runs between any of the separators.
std::vector<std::string_view> split_words(std::string_view text, std::string_view separators = blanks);

template <typename Strings>
std::string join(const Strings& strings, std::string_view separator) {
    std::string joined;
    std::string_view gap;
    for (const auto& string : strings) {
        joined.append(gap).append(string);
        gap = separator;
    }
    return joined;
}

std::string to_lower(std::string_view text);
bool equal_ignoring_case(std::string_view left, std::string_view right);

/// The whole text as a number that fits the type; no blanks, no plus sign.
template <typename Integer>
std::optional<Integer> parse_integer(std::string_view text, int base = 10) {
    Integer value{};
    const char* const last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data(), last, value, base);
    if (error != std::errc() || end != last) return std::nullopt;
    return value;
}

std::optional<bool> parse_boolean(std::string_view text);

} // namespace gatehouse
