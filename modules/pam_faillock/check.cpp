#include "passwords/host_module.hpp"
#include "settings.hpp"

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

Diagnostics check_configuration(const ConfigCheck& check) {
    auto reader = open_settings(check);
    const Settings settings = Settings::read(reader);
    Diagnostics found = reader.findings();
    const auto warn = [&](const char* name, Location where, const char* message, const char* help) {
        found.push_back(
            {.severity = Severity::warning, .name = name, .where = std::move(where), .message = message, .help = help});
    };
    const Arguments& words = check.arguments;
    const bool is_auth_rule = words.has("preauth") || words.has("authfail") || words.has("authsucc");

    if (words.has("only_guesses") && !words.has("authfail"))
        warn("bad-argument", check.rule, "only_guesses has an effect only beside authfail", "");
    const auto root_time = reader.place_of("root_unlock_time");
    if (root_time && settings.for_root.is_exempt && (is_auth_rule || *root_time == check.rule))
        warn("bad-setting", *root_time, "root_unlock_time has no effect without even_deny_root",
             "add even_deny_root if root is to be locked out");
    if (settings.for_users.deny > Tally::usual_room)
        warn(reads_differently, reader.place_of("deny").value_or(check.rule),
             "Linux-PAM keeps 1024 failures at most, and reads deny modulo 65536; Gatehouse does neither",
             "write deny = 0 if nobody is to be locked out");
    if (!check.has_files) return found;

    if (!is_auth_rule && passwords::host_module_mentions("pam_faillock.so", "preauth", check.root) == true)
        warn(reads_differently, check.rule,
             "in an account rule, Linux-PAM before 1.7.2 lifts a lock for a login without a password, such as by key; "
             "Gatehouse does not",
             "lift a lock with `faillock --user NAME --reset`");
    if (const auto obstacle = obstacle_to_counting(settings.directory, check.root))
        found.push_back({.name = "bad-setting",
                         .where = reader.place_of("dir").value_or(check.rule),
                         .message = concat("failures cannot be counted: ", quote(settings.directory), ' ', *obstacle)});
    return found;
}

} // namespace gatehouse::pam_faillock
