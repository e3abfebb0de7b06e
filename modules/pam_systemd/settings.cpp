#include "pam_systemd/settings.hpp"

#include "base/diagnostic.hpp"
#include "base/strings.hpp"
#include "base/text_file.hpp"

namespace gatehouse::pam_systemd {
namespace {

using Names = std::vector<std::string>;

Failure invalid_value(std::string_view option, std::string_view value, std::string_view wanted) {
    return fail(Status::service_err, concat("option ", option, "= needs ", wanted, ", not ", quote(value)));
}

bool is_user_name_or_id(std::string_view word) {
    if (word.find_first_not_of("-+0123456789") == std::string_view::npos) return parse_integer<uid_t>(word).has_value();
    return word.find_first_of(" \t\"':;=") == std::string_view::npos && printable(word) == word &&
           !find_lookalike(word);
}

Result<Names> parse_users(std::string_view option, std::string_view list) {
    Names users;
    if (list.empty()) return users;
    for (const std::string_view user : split(list, ',')) {
        if (!is_user_name_or_id(user)) return invalid_value(option, list, "user names or ids with only commas between");
        users.emplace_back(user);
    }
    return users;
}

// Unlike other options it adds up when repeated, so that no exclusion is ever dropped.
Result<Names> parse_excluded_users(const Arguments& arguments) {
    constexpr std::string_view option = "kill-exclude-users";
    if (!arguments.option(option)) return Names{"root"};
    Names excluded;
    for (const std::string_view word : arguments.words()) {
        const Names users = TRY(parse_users(option, after_prefix(word, concat(option, '=')).value_or("")));
        excluded.insert(excluded.end(), users.begin(), users.end());
    }
    return excluded;
}

Result<Names> parse_controllers(const Arguments& arguments, std::string_view option, std::string_view otherwise) {
    Names controllers;
    const std::string_view list = arguments.option(option).value_or(otherwise);
    if (list.empty()) return controllers;
    for (const std::string_view name : split(list, ',')) {
        if (std::ranges::count(sessions::controller_names, name) == 0)
            return invalid_value(option, list, "cgroup controllers such as cpu,memory");
        controllers.emplace_back(name);
    }
    return controllers;
}

Result<std::string> parse_cgroup_root(const Arguments& arguments) {
    const auto path = arguments.option("cgroup-root");
    if (!path) return "";
    const auto names = split_words(*path, "/");
    const bool has_dots = std::ranges::any_of(names, [](std::string_view name) { return name == "." || name == ".."; });
    if (!path->starts_with('/') || has_dots || printable(*path) != *path)
        return invalid_value("cgroup-root", *path, "an absolute path without '.' or '..'");
    return names.empty() ? "" : concat('/', join(names, "/"));
}

Result<std::optional<std::uint64_t>> parse_maximum(const Arguments& arguments, std::string_view option,
                                                   std::string_view suffixes, std::uint64_t most,
                                                   std::string_view wanted) {
    const auto text = arguments.option(option);
    if (!text) return std::nullopt;
    const std::string lowered = to_lower(*text);
    if (lowered == "max" || lowered == "infinity") return unlimited;
    const std::size_t suffix = lowered.empty() ? std::string_view::npos : suffixes.find(lowered.back());
    const bool has_suffix = suffix != std::string_view::npos;
    const std::size_t shift = has_suffix ? 10 * (suffix + 1) : 0;
    const auto number = parse_integer<std::uint64_t>(text->substr(0, text->size() - (has_suffix ? 1 : 0)));
    if (!number || *number == 0 || *number > most >> shift) return invalid_value(option, *text, wanted);
    return *number << shift;
}

Result<Limits> parse_limits(const Arguments& arguments) {
    constexpr std::uint64_t most_tasks = 4194304;
    Limits limits;
    limits.memory_bytes =
        TRY(parse_maximum(arguments, "memory-max", "kmgt", unlimited / 2, "a size such as 512M, or max"));
    limits.tasks = TRY(parse_maximum(arguments, "tasks-max", "", most_tasks, "a number from 1 to 4194304, or max"));
    if (const auto weight = TRY(arguments.number("cpu-weight", 1, 10000)))
        limits.cpu_weight = static_cast<std::uint64_t>(*weight);
    return limits;
}

// logind's releases know different types and classes, so only the form is checked.
Result<std::string> parse_identifier(const Arguments& arguments, std::string_view option) {
    const std::string_view word = arguments.option(option).value_or("");
    if (to_lower(word).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_.") != std::string::npos)
        return invalid_value(option, word, "one word of letters, digits, '-', '_' and '.'");
    return std::string(word);
}

// Passing over a misspelt exclusion, as over other unknown words, would kill those it was meant to spare.
Result<> refuse_near_misses(const Arguments& arguments) {
    std::string_view previous;
    for (const std::string_view word : arguments.words()) {
        const bool follows_users = before(std::exchange(previous, word), '=').ends_with("-users");
        if (is_known_argument(word, option_names)) continue;
        if (follows_users && word.find('=') == std::string_view::npos)
            return fail(Status::service_err,
                        concat(quote(word), " is not an option; a list of users has commas and no blanks"));
        const std::string name = concat(to_lower(before(word, '=')), '=');
        const auto guess = closest_word(name, option_names);
        if (name.starts_with("kill") || (guess && guess->starts_with("kill")))
            return fail(Status::service_err, concat(quote(word), " is not an option; ",
                                                    suggest(guess, "see pam_systemd(8) for the kill options")));
    }
    return {};
}

Result<bool> lists_account(const Names& users, const Account& account) {
    for (const std::string& user : users)
        if (user == account.name || parse_integer<uid_t>(user) == account.uid) return true;
    for (const std::string& user : users)
        if (const auto listed = TRY(find_account(user)); listed && listed->uid == account.uid) return true;
    return false;
}

} // namespace

Result<Settings> parse_settings(const Arguments& arguments) {
    TRY(refuse_near_misses(arguments));
    Settings settings;
    settings.create_session = TRY(arguments.boolean("create-session")).value_or(true);
    settings.kill.session = TRY(arguments.boolean("kill-session")).value_or(false);
    settings.kill.user = TRY(arguments.boolean("kill-user")).value_or(false);
    settings.kill_only_users = TRY(parse_users("kill-only-users", arguments.option("kill-only-users").value_or("")));
    settings.kill_exclude_users = TRY(parse_excluded_users(arguments));
    settings.controllers = TRY(parse_controllers(arguments, "controllers", ""));
    settings.reset_controllers = TRY(parse_controllers(arguments, "reset-controllers", "cpu"));
    settings.standalone = TRY(arguments.boolean("standalone")).value_or(false);
    settings.cgroup_root = TRY(parse_cgroup_root(arguments));
    settings.limits = TRY(parse_limits(arguments));
    if (const auto seconds = TRY(arguments.number("timeout", 1, 600)))
        settings.patience = std::chrono::seconds(*seconds);
    settings.session_type = TRY(parse_identifier(arguments, "type"));
    settings.session_class = TRY(parse_identifier(arguments, "class"));
    settings.desktop = TRY(parse_identifier(arguments, "desktop"));
    settings.debug = TRY(arguments.boolean("debug")).value_or(arguments.has("debug"));
    return settings;
}

Result<KillPolicy> kill_policy_for(const Settings& settings, const Account& account) {
    if (settings.kill == KillPolicy{}) return KillPolicy{};
    if (TRY(lists_account(settings.kill_exclude_users, account))) return KillPolicy{};
    if (!settings.kill_only_users.empty() && !TRY(lists_account(settings.kill_only_users, account)))
        return KillPolicy{};
    return settings.kill;
}

} // namespace gatehouse::pam_systemd
