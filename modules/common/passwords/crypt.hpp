// Password hashing, all of it libxcrypt's.
#pragma once

#include <gatehouse/secret.hpp>
#include <gatehouse/setting_reader.hpp>

namespace gatehouse::passwords {

inline constexpr std::size_t longest_password = 511;

/// How new hashes are made. The default is whatever libxcrypt prefers.
struct HashRecipe {
    std::string_view method;   ///< As pam_unix's option, such as "yescrypt".
    unsigned long cost = 0;    ///< 0 is the method's default.
    std::string_view cost_key; ///< The key of login.defs that the cost came from, if any.
    bool is_named = true;      ///< False if neither the rule nor login.defs has a method.

    /// From a rule's options, or else from login.defs. Faults go to the reader, and no slip selects a weak method.
    static HashRecipe choose(const Arguments& arguments, SettingReader& reader, const Location& rule);
};

/// With a new salt.
Result<Secret> make_hash(std::string_view password, const HashRecipe& recipe);

/// Whether libxcrypt knows the method. `hash` must be null-terminated.
bool is_usable_hash(const char* hash);

/// Compares the whole hash, in constant time. Nothing matches a malformed one.
Result<bool> matches_hash(std::string_view password, std::string_view hash);

} // namespace gatehouse::passwords
