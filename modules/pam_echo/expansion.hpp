// Filling in a message.
#pragma once

#include <string>
#include <string_view>

namespace gatehouse::pam_echo {

/// Replaces each '%' and the character after it by what `meaning_of` gives for that character.
template <typename Meaning>
std::string expand(std::string_view text, Meaning meaning_of) {
    std::string expanded;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (text[at] == '%' && at + 1 < text.size())
            expanded += meaning_of(text[++at]);
        else
            expanded += text[at];
    }
    return expanded;
}

} // namespace gatehouse::pam_echo
