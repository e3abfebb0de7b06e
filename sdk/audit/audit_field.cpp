#include <gatehouse/audit_field.hpp>

#include <gatehouse/text.hpp>

#include <algorithm>

namespace gatehouse {

std::string shortened_for_audit(std::string_view text, std::size_t limit) {
    return text.size() <= limit ? std::string(text) : concat(text.substr(0, limit - 3), "...");
}

std::string plain_audit_value(std::string_view text) {
    if (text.empty()) return "?";
    std::string value = shortened_for_audit(text, longest_audit_field);
    const auto could_end_field = [](unsigned char byte) {
        return byte <= ' ' || byte == 0x7f || byte == '\'' || byte == '"';
    };
    std::ranges::replace_if(value, could_end_field, '?');
    return value;
}

std::string encoded_audit_value(std::string_view text) {
    const auto fits_in_quotes = [](unsigned char byte) { return byte > ' ' && byte < 0x7f && byte != '"'; };
    if (std::ranges::all_of(text, fits_in_quotes)) return concat('"', text, '"');

    constexpr std::string_view digits = "0123456789ABCDEF";
    std::string value;
    for (const char letter : text) {
        const auto byte = static_cast<unsigned char>(letter);
        value += {digits[byte / 16U], digits[byte % 16U]};
    }
    return value;
}

} // namespace gatehouse
