// Password hashing, all of it libxcrypt's.
#pragma once

#include "base/root.hpp"

#include <gatehouse/arguments.hpp>
#include <gatehouse/secret.hpp>

namespace gatehouse::passwords {

inline constexpr std::size_t longest_password = 511;

/// How new hashes are made. The default is whatever libxcrypt prefers.
struct HashRecipe {
    std::string_view method; ///< As pam_unix's option, such as "yescrypt".
    unsigned long cost = 0;  ///< 0 is the method's default.

    /// From a rule's options, or else from the system's login.defs. With no root, from the options alone.
    static Result<HashRecipe> choose(const Arguments& arguments, const std::optional<Root>& root = Root());
};

/// With a new salt.
Result<Secret> make_hash(std::string_view password, const HashRecipe& recipe);

/// Whether libxcrypt knows the method. `hash` must be null-terminated.
bool is_usable_hash(const char* hash);

/// Compares the whole hash, in constant time. Nothing matches a malformed one.
Result<bool> matches_hash(std::string_view password, std::string_view hash);

} // namespace gatehouse::passwords
