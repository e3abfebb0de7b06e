// Choosing the context of a session: the user's default, or another role and level that they may have.
#pragma once

#include <gatehouse/call.hpp>
#include <gatehouse/selinux.hpp>

namespace gatehouse::pam_selinux {

struct Choice {
    std::string usual;
    std::string chosen;
};

Result<Choice> choose_context(Call& call, const Selinux& selinux, std::string_view user);

/// A context as users know it, where the system translates levels into names.
std::string shown_context(const Selinux& selinux, const std::string& raw);

} // namespace gatehouse::pam_selinux
