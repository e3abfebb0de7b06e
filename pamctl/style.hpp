// Colour, on a terminal and unless NO_COLOR is set.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace gatehouse::pamctl {

enum class Style : std::uint8_t { good, bad, caution, note, strong, faint };

/// For standard output. The text must already be printable().
std::string styled(Style style, std::string_view text);

} // namespace gatehouse::pamctl
