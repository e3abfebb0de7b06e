// What pam_env.conf and /etc/environment say, in one form.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/text_file.hpp>

#include <array>

namespace gatehouse::pam_env {

/// What @{NAME} may hold. The last two come from the user's account.
inline constexpr std::array<std::string_view, 7> item_names{
    "PAM_USER", "PAM_USER_PROMPT", "PAM_TTY", "PAM_RUSER", "PAM_RHOST", "HOME", "SHELL"};

struct ValuePart {
    enum class Kind : std::uint8_t { text, variable, item };
    Kind kind = Kind::text;
    std::string text; ///< Or the name in ${NAME} or @{NAME}.
};
using Value = std::vector<ValuePart>;

/// The variable gets `preferred` if that expands to anything, or else `fallback`; with neither it is unset.
struct Setting {
    Location where;
    std::string name;
    std::optional<Value> preferred;
    std::optional<Value> fallback;
};

struct ParsedFile {
    std::vector<Setting> settings;
    Diagnostics faults; ///< Logged at each login.
    Diagnostics advice; ///< For pamctl alone.
};

/// The form of pam_env.conf and ~/.pam_environment.
ParsedFile parse_rules(const TextFile& file);
/// The form of /etc/environment.
ParsedFile parse_assignments(const TextFile& file);

} // namespace gatehouse::pam_env
