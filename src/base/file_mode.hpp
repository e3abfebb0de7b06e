// Modes and masks, which arguments and login.defs give in octal.
#pragma once

#include "base/key_file.hpp"
#include "base/strings.hpp"

#include <gatehouse/arguments.hpp>

namespace gatehouse {

inline std::optional<mode_t> parse_mode(std::string_view text) {
    const auto mode = parse_integer<mode_t>(text, 8);
    return mode && *mode <= ALLPERMS ? mode : std::nullopt;
}

inline Result<std::optional<mode_t>> mode_option(const Arguments& arguments, std::string_view name) {
    const auto text = arguments.option(name);
    if (!text) return std::nullopt;
    if (const auto mode = parse_mode(*text)) return mode;
    return fail(concat("option ", name, "= needs an octal number such as 022, not ", quote(*text)));
}

/// Nothing if the file or the key is absent.
inline Result<std::optional<mode_t>> find_mode_in(const std::string& path, std::string_view key) {
    const auto found = TRY(find_key_in(path, key));
    if (!found) return std::nullopt;
    if (const auto mode = parse_mode(found->value)) return mode;
    return fail_at(found->where, concat(key, " needs an octal number such as 022, not ", quote(found->value)));
}

} // namespace gatehouse
