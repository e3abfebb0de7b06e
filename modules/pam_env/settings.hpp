// What pam_env.conf and /etc/environment say, in one form.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/text_file.hpp>

namespace gatehouse::pam_env {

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

struct Settings {
    std::vector<Setting> settings;
    Diagnostics faults; ///< Logged at each login.
    Diagnostics advice; ///< For pamctl alone.
};

/// The form of pam_env.conf and ~/.pam_environment.
Settings parse_rules(const TextFile& file);
/// The form of /etc/environment.
Settings parse_assignments(const TextFile& file);

} // namespace gatehouse::pam_env
