// Reading one answer from standard input. Defends against a password being echoed, or left in a stdio buffer.
#pragma once

#include <gatehouse/secret.hpp>

#include <cstdint>

namespace gatehouse {

enum class Echo : std::uint8_t { off, on };

struct TypedLine {
    enum class Kind : std::uint8_t { failed, end_of_input, text };
    Kind kind = Kind::failed;
    Secret text;
};

/// Shows the prompt on standard error, and keeps to the times in pam_misc_conv_warn_time and _die_time.
TypedLine read_typed_line(const char* prompt, Echo echo);

} // namespace gatehouse
