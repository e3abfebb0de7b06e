// Making a home directory that appears whole or not at all.
//
// Defends against a second first login at the same moment, against a failure half way, and against a user who can
// write to a directory on the way: the home is filled under another name while only root can enter it.
#pragma once

#include <gatehouse/account.hpp>
#include <gatehouse/logger.hpp>

namespace gatehouse::pam_mkhomedir {

struct HomeDesign {
    std::string skeleton; ///< Absolute, or empty for none.
    mode_t umask = 0;     ///< For the contents.
    mode_t mode = 0;      ///< Of the directory itself.
};

/// It is no error if someone else makes it meanwhile. A skeleton that cannot be copied is logged, and the home is
/// empty. A link on the way that a user could have made is the error ELOOP.
Result<> make_home(const Logger& logger, const Account& account, const HomeDesign& design);

bool has_home(const Account& account);

} // namespace gatehouse::pam_mkhomedir
