// Splitting a line of namespace.conf into fields.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gatehouse::pam_namespace {

struct Field {
    std::string text;        ///< Without its quotes, and with escapes replaced.
    std::string_view source; ///< As it stands in the line.
    bool has_open_quote = false;
};

/// '#' ends the line even inside quotes, and a backslash escapes only outside them.
std::vector<Field> split_fields(std::string_view line);

} // namespace gatehouse::pam_namespace
