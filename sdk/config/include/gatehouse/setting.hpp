// The values of settings: a limit, mask, delay, count or switch. No slip in one refuses a login.
//
// A spelling with one meaning reads as the clean one. Any other gets what Linux-PAM makes of it, or else the default.
#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <string_view>

namespace gatehouse {

template <typename T>
struct Reading {
    std::optional<T> value; ///< Nothing if the default stands.
    /// What is wrong and what is made of it, worded to follow the setting's name. Empty for a clean spelling.
    std::string fault;
    bool is_only_risky = false; ///< The value is used as written, and only `pamctl check` warns of the fault.
};

/// The text without blanks or quotes around it, a closing ';', or a word processor's characters.
std::string plain_spelling(std::string_view text);

/// In base 8 or 10. "15m" is 15; text with no leading digits, or a number out of range, leaves the default.
Reading<long long> read_number(std::string_view text, long long least, long long most, int base = 10);

/// An octal mode or mask. "77x" is 077; a slip that would come to 0, such as "0O77" or "0x1f", leaves the default.
Reading<mode_t> read_mode(std::string_view text);

/// 1, yes, y, true, t, on and their opposites, in any case.
Reading<bool> read_boolean(std::string_view text);

} // namespace gatehouse
