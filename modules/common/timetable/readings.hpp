// What the words of a rule are made of, and the rules that a malformed line of time.conf may stand for.
#pragma once

#include "rule.hpp"

namespace gatehouse::timetable {

inline constexpr std::string_view decimal_digits = "0123456789";
inline constexpr unsigned every_day = 0b1111111;

/// A bit for each weekday that two letters, such as "Mo" or "Wk", stand for.
std::optional<unsigned> days_named(std::string_view name);

inline bool is_letter(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

inline bool is_plain_name_byte(char byte) {
    return is_letter(byte) || (byte >= '0' && byte <= '9') ||
           std::string_view("*_-./:").find(byte) != std::string_view::npos;
}

/// Names from directory services have these, and Linux-PAM takes them for blanks.
inline bool is_extended_name_byte(char byte) {
    return byte == '@' || byte == '$' || byte == '+' || static_cast<unsigned char>(byte) > 0x7f;
}

/// Whether it starts with the comment mark of some other kind of file: ";", "//", "/*" or "REM".
bool is_commented_out(std::string_view text);

/// The rule that Linux-PAM applies, if it applies one.
std::optional<Rule> literal_reading(std::string_view text);

/// Those that its writer may have meant. None for text that is no rule on any reading.
/// A malformed line refuses whom any of its readings refuses.
std::vector<Rule> likely_readings(std::string_view text);

} // namespace gatehouse::timetable
