#include "settings.hpp"

#include "passwords/host_module.hpp"

#include <sys/stat.h>
#include <sys/statvfs.h>

namespace gatehouse::pam_faillock {
namespace {

std::optional<const char*> obstacle_to_counting(const std::string& directory, const Root& root) {
    // An image gets the contents of /run when it boots.
    if (!root.is_this_machine() && (directory.starts_with("/run/") || directory.starts_with("/var/run/")))
        return std::nullopt;
    std::string nearest = root.locate(directory);
    struct stat status{};
    if (stat(nearest.c_str(), &status) != 0) {
        if (!is_absence(errno)) return std::nullopt;
        nearest = root.locate(directory.substr(0, directory.rfind('/', directory.find_last_not_of('/')) + 1));
        if (stat(nearest.c_str(), &status) != 0) return "has no parent";
    }
    if (!S_ISDIR(status.st_mode)) return "is not a directory";
    struct statvfs space{};
    if (!root.is_this_machine() || statvfs(nearest.c_str(), &space) != 0) return std::nullopt;
    if ((space.f_flag & ST_RDONLY) != 0) return "is on a read-only file system";
    if ((space.f_blocks > 0 && space.f_bfree == 0) || (space.f_files > 0 && space.f_ffree == 0))
        return "is on a full file system";
    return std::nullopt;
}

} // namespace

// Linux-PAM reads a negative number as a huge one. Neither may fall back on a default that locks sooner.
Reading<long long> read_deny(std::string_view text) {
    constexpr long long most = LockRule::greatest_deny;
    Reading<long long> reading = read_number(text, 0, most);
    if (reading.value) return reading;
    if (read_number(text, LLONG_MIN, -1).value)
        return {0, concat("cannot be negative, as ", quote(text), " is; 0 is used")};
    const std::string plain = plain_spelling(text);
    if (after_prefix(plain, "+").value_or(plain).find_first_of("0123456789") != 0) return reading;
    return {most, concat("needs a number from 0 to ", most, ", not ", quote(text), "; ", most, " is used")};
}

Reading<long long> read_time(std::string_view text) {
    constexpr long long week = 604'800; // Linux-PAM ignores a longer time.
    return read_number(text, 0, week);
}

Reading<long long> read_time_or_never(std::string_view text) {
    if (text == "never") return {0};
    if (to_lower(plain_spelling(text)) == "never") return {0, concat("is ", quote(text), "; never is used")};
    return read_time(text);
}

LockRule Settings::rule_for(bool is_administrator) const {
    const long long time = is_administrator ? root_unlock_time.get().value_or(*unlock_time) : *unlock_time;
    return {.deny = static_cast<unsigned>(*deny),
            .interval = static_cast<Seconds>(*fail_interval),
            .unlock_time = static_cast<Seconds>(time),
            .is_exempt = is_administrator && !even_deny_root};
}

Diagnostics check_settings(const Settings& settings, const Host& host, const Location& rule, bool is_account_rule) {
    Diagnostics found;
    const auto warn = [&](const char* name, Location where, const char* message, const char* help) {
        found.push_back(
            {.severity = Severity::warning, .name = name, .where = std::move(where), .message = message, .help = help});
    };
    const auto line_of = [&](const Option& option) { return settings.defaults.line_of(option); };

    if (settings.only_guesses && !line_of(settings.only_guesses) && !settings.authfail)
        warn("bad-argument", rule, "only_guesses has an effect only beside authfail", "");
    const auto root_time = line_of(settings.root_unlock_time);
    if (settings.root_unlock_time.is_given() && !settings.even_deny_root && !(is_account_rule && root_time))
        warn("bad-setting", root_time.value_or(rule), "root_unlock_time has no effect without even_deny_root",
             "add even_deny_root if root is to be locked out");
    if (*settings.deny > Tally::usual_room)
        warn(reads_differently, line_of(settings.deny).value_or(rule),
             "Linux-PAM keeps 1024 failures at most, and reads deny modulo 65536; Gatehouse does neither",
             "write deny = 0 if nobody is to be locked out");
    if (!host.has_files()) return found;

    if (is_account_rule && passwords::host_module_mentions("pam_faillock.so", "preauth", host.root()) == true)
        warn(reads_differently, rule,
             "in an account rule, Linux-PAM before 1.7.2 lifts a lock for a login without a password, such as by key; "
             "Gatehouse does not",
             "put '# pamctl: allow reads-differently' above this rule to accept that such a login leaves the count as "
             "it is, so that a lock lasts until unlock_time or `faillock --user NAME --reset`");
    if (const auto obstacle = obstacle_to_counting(*settings.directory, host.root()))
        found.push_back(
            {.name = "bad-setting",
             .where = line_of(settings.directory).value_or(rule),
             .message = concat("failures cannot be counted: ", quote(*settings.directory), ' ', *obstacle)});
    return found;
}

} // namespace gatehouse::pam_faillock
