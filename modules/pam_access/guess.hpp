// What the writer of a malformed line of access.conf most likely meant, as clean words.
#pragma once

#include "table.hpp"

namespace gatehouse::pam_access {

struct Guess {
    struct Word {
        std::string text;
        bool is_part_of_quotation = false; ///< "ann ben" may be two users, but "domain users" is not two groups.
    };

    bool grants = false;
    std::vector<Word> users, origins;
};

/// Nothing for text that does not start with a sign, or is no rule on any reading.
std::optional<Guess> guess_rule(std::string_view line, const Separators& separators);

} // namespace gatehouse::pam_access
