#include <gatehouse/utmp.hpp>

#include <gatehouse/files.hpp>

#include <utmp.h>

#include <cstring>

namespace gatehouse {

Result<std::vector<UtmpEntry>> current_logins(const Root& root) {
    constexpr std::size_t largest_utmp = std::size_t{64} << 20U;
    const std::string bytes = TRY(read_if_present(_PATH_UTMP, root, largest_utmp)).value_or("");
    std::vector<UtmpEntry> logins;
    for (std::size_t at = 0; at + sizeof(utmp) <= bytes.size(); at += sizeof(utmp)) {
        utmp entry{};
        std::memcpy(&entry, &bytes[at], sizeof(entry));
        if (entry.ut_type != USER_PROCESS && entry.ut_type != LOGIN_PROCESS) continue;
        logins.push_back({.user = {entry.ut_user, strnlen(entry.ut_user, sizeof(entry.ut_user))},
                          .terminal = {entry.ut_line, strnlen(entry.ut_line, sizeof(entry.ut_line))},
                          .process = entry.ut_pid,
                          .is_waiting = entry.ut_type == LOGIN_PROCESS});
    }
    return logins;
}

} // namespace gatehouse
