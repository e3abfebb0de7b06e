#include <gatehouse/text.hpp>

#include <gatehouse/print.hpp>

#include <libintl.h>

#include <charconv>
#include <cstring>

namespace gatehouse {
namespace {

constexpr const char* message_catalogue = "Linux-PAM";
constexpr std::size_t longest_quotation = 80;

void append_escaped(std::string& text, unsigned char byte) {
    constexpr std::string_view digits = "0123456789abcdef";
    text += {'\\', 'x', digits[byte >> 4U], digits[byte & 15U]};
}

// U+0080 to U+009F, which some terminals obey as they do escape sequences.
bool starts_with_c1_control(std::string_view text) {
    return text.size() >= 2 && text[0] == '\xc2' && (static_cast<unsigned char>(text[1]) & 0xe0U) == 0x80;
}

} // namespace

void detail::Piece::spell(long long number) {
    text_ = {buffer_, std::to_chars(buffer_, std::end(buffer_), number).ptr};
}

void detail::Piece::spell(unsigned long long number) {
    text_ = {buffer_, std::to_chars(buffer_, std::end(buffer_), number).ptr};
}

std::string detail::join_pieces(std::initializer_list<Piece> pieces) {
    std::size_t size = 0;
    for (const Piece& piece : pieces) size += piece.text().size();
    std::string joined(size, '\0');
    char* end = joined.data();
    for (const Piece& piece : pieces) {
        const std::string_view text = piece.text();
        if (!text.empty()) end = static_cast<char*>(mempcpy(end, text.data(), text.size()));
    }
    return joined;
}

std::string printable(std::string_view text) {
    std::string safe;
    safe.reserve(text.size());
    for (std::size_t at = 0; at < text.size(); ++at) {
        const auto byte = static_cast<unsigned char>(text[at]);
        if (starts_with_c1_control(text.substr(at))) {
            append_escaped(safe, byte);
            append_escaped(safe, static_cast<unsigned char>(text[++at]));
        } else if ((byte < ' ' && byte != '\t') || byte == 0x7f) {
            append_escaped(safe, byte);
        } else {
            safe += text[at];
        }
    }
    return safe;
}

std::string quote(std::string_view text) {
    return concat('\'', printable(text.substr(0, longest_quotation)), text.size() > longest_quotation ? "...'" : "'");
}

const char* translate(const char* message) {
    return dgettext(message_catalogue, message);
}

const char* translate(const char* singular, const char* plural, unsigned long count) {
    return dngettext(message_catalogue, singular, plural, count);
}

std::string printed(const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const MallocText text = print_allocated(format, arguments);
    va_end(arguments);
    if (!text) throw std::bad_alloc();
    return text.get();
}

} // namespace gatehouse
