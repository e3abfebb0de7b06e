// Changing a password.
#pragma once

#include "passwords/crypt.hpp"

#include <gatehouse/module.hpp>

namespace gatehouse::pam_unix {

struct ChangeRules {
    passwords::HashRecipe recipe;
    std::size_t shortest = 6;
    std::size_t remembered = 0;

    /// Faults go to the reader.
    static ChangeRules read(const Arguments& arguments, SettingReader& reader, const Location& rule = {});
};

inline constexpr const char* nis_is_unsupported = "Changing a password over NIS is not supported; use yppasswd.";

/// Either pass.
Outcome change_password(Call& call);

} // namespace gatehouse::pam_unix
