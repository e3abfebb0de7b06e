// Building messages without streams or format strings, so that users' text stays text.
#pragma once

#include <concepts>
#include <initializer_list>
#include <string>
#include <string_view>

namespace gatehouse {
namespace detail {

// One argument of concat(): borrowed text, or a number spelt into its own buffer.
class Piece {
public:
    // NOLINTBEGIN(google-explicit-constructor): the conversions are the purpose
    Piece(std::string_view text) : text_(text) {}
    Piece(const std::string& text) : text_(text) {}
    Piece(const char* text) : text_(text) {}
    Piece(char character) : buffer_{character}, text_(buffer_, 1) {}
    template <std::signed_integral T>
    Piece(T number) {
        spell(static_cast<long long>(number));
    }
    template <std::unsigned_integral T>
    Piece(T number) {
        spell(static_cast<unsigned long long>(number));
    }
    // NOLINTEND(google-explicit-constructor)
    Piece(const Piece&) = delete;
    Piece& operator=(const Piece&) = delete;
    ~Piece() = default;

    [[nodiscard]] std::string_view text() const { return text_; }

private:
    void spell(long long number);
    void spell(unsigned long long number);

    char buffer_[24]{};
    std::string_view text_;
};

std::string join_pieces(std::initializer_list<Piece> pieces);

} // namespace detail

/// Joins strings, characters and integers: concat("line ", 3, ": ", name).
template <typename... Parts>
std::string concat(const Parts&... parts) {
    return detail::join_pieces({detail::Piece(parts)...});
}

/// The text with control characters written as \xNN, so that it cannot forge a log line or steer a terminal.
std::string printable(std::string_view text);

/// printable() in single quotes, cut short if it is long.
std::string quote(std::string_view text);

/// A standard message in the user's language, where the system has Linux-PAM's catalogues.
__attribute__((format_arg(1))) const char* translate(const char* message);
__attribute__((format_arg(1), format_arg(2))) const char* translate(const char* singular, const char* plural,
                                                                    unsigned long count);

/// printf into a string, for translated formats.
__attribute__((format(printf, 1, 2))) std::string printed(const char* format, ...);

} // namespace gatehouse
