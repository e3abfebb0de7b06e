// System accounts and people's, as login.defs divides them.
#pragma once

#include <gatehouse/arguments.hpp>
#include <gatehouse/setting_reader.hpp>

#include <sys/types.h>

#include <cstdint>

namespace gatehouse::pam_usertype {

enum class AccountType : std::uint8_t { system, regular };

/// The last condition among the arguments. Having none is the error service_err.
Result<AccountType> wanted_type(const Arguments& arguments);

struct SystemUids {
    uid_t first = 0;
    uid_t last = 0;

    static SystemUids read(SettingReader& reader);
    [[nodiscard]] AccountType type_of(uid_t uid) const;
};

} // namespace gatehouse::pam_usertype
