// The options of pam_faillock, from the rule and faillock.conf. The faillock command reads them too.
#pragma once

#include "passwords/colon_file.hpp"
#include "passwords/settings_file.hpp"
#include "tally.hpp"

namespace gatehouse::pam_faillock {

Reading<long long> read_deny(std::string_view text);
Reading<long long> read_time(std::string_view text);
Reading<long long> read_time_or_never(std::string_view text);

struct Settings {
    using Count = passwords::Setting<long long>;
    using Word = passwords::Setting<std::string>;

    Flag preauth{"preauth", "Before the password is asked for: refuse a locked user, and say so. It also makes the "
                            "user's file. An auth rule that names no place acts so too."};
    Flag authfail{"authfail", "After a wrong password: count it, unless the user is locked already."};
    Flag authsucc{"authsucc", "After a right one: refuse a locked user, and otherwise clear the count."};
    Word conf{"conf",
              passwords::read_any_path,
              "",
              "Read this file in place of `faillock.conf`(5).",
              {.placeholder = "FILE"}};

    Count deny{"deny", read_deny, "3", "Lock after this many failures, at most 1000000; 0 never locks."};
    Count fail_interval{"fail_interval",
                        read_time,
                        "900",
                        "Count only the failures within this time before the latest.",
                        {.placeholder = "SECONDS"}};
    Count unlock_time{"unlock_time",
                      read_time_or_never,
                      "600",
                      "Lift the lock this long after the failure that set it. With 0 or `never`, only `faillock`(8) "
                      "lifts it.",
                      {.placeholder = "SECONDS"}};
    Flag even_deny_root{"even_deny_root", "Lock root too."};
    Count root_unlock_time{"root_unlock_time",
                           read_time_or_never,
                           "",
                           "The `unlock_time` of root. It has no effect without `even_deny_root`.",
                           {.placeholder = "SECONDS"}};
    Word admin_group{
        "admin_group", passwords::read_word, "", "Treat its members as root is treated.", {.placeholder = "GROUP"}};
    Flag only_guesses{"only_guesses",
                      "Do not count an attempt in which the prompt of Gatehouse's `pam_unix`(8) was cancelled or timed "
                      "out, and no other module stored a password. Do not use it if a later module asks on its own and "
                      "keeps the answer to itself.",
                      {.is_not_in_linux_pam = true}};
    Flag local_users_only{"local_users_only", "Count and lock only the users of /etc/passwd."};
    Word directory{"dir",
                   passwords::read_absolute_path,
                   "/var/run/faillock",
                   "Where the counts are kept. A reboot empties the usual place.",
                   {.placeholder = "DIRECTORY"}};
    Flag silent{"silent", "Do not tell the user about a lock."};
    Flag audit{"audit", "Log the names of unknown users, which may be mistyped passwords."};
    Flag no_log_info{"no_log_info", "Do not log that an account has become locked."};
    Flag nodelay{"nodelay", "Do not ask for a delay of two seconds after a failure."};

    passwords::SettingsFile defaults{"/etc/security/faillock.conf",
                                     "Defaults for the options; see `faillock.conf`(5)."};
    File passwd{passwords::passwd_path, "The users of `local_users_only`."};
    UnknownWords unknown;

    [[nodiscard]] passwords::SettingsFile::Target for_file() {
        return {OptionList(*this), {&preauth, &authfail, &authsucc, &conf}};
    }
    void read_file(const Host& host, Diagnostics& findings) {
        defaults.read_into(for_file(), unknown, conf, host, findings);
    }

    /// An administrator is root, or a member of `admin_group`.
    [[nodiscard]] LockRule rule_for(bool is_administrator) const;
};

/// What `pamctl check` says besides the faults of single values.
Diagnostics check_settings(const Settings& settings, const Host& host, const Location& rule, bool is_account_rule);

} // namespace gatehouse::pam_faillock
