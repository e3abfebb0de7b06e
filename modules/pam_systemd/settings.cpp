#include "settings.hpp"

#include <gatehouse/setting.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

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

Result<Names> parse_controllers(std::string_view option, std::string_view list) {
    Names controllers;
    if (list.empty()) return controllers;
    for (const std::string_view name : split(list, ',')) {
        if (std::ranges::count(sessions::controller_names, name) == 0)
            return invalid_value(option, list, "cgroup controllers such as cpu,memory");
        controllers.emplace_back(name);
    }
    return controllers;
}

Result<std::string> parse_cgroup_root(std::string_view option, std::string_view path) {
    const auto names = split_words(path, "/");
    const bool has_dots = std::ranges::any_of(names, [](std::string_view name) { return name == "." || name == ".."; });
    if (!path.starts_with('/') || has_dots || printable(path) != path)
        return invalid_value(option, path, "an absolute path without '.' or '..'");
    return names.empty() ? "" : concat('/', join(names, "/"));
}

Result<std::uint64_t> parse_maximum(std::string_view option, std::string_view text, std::string_view suffixes,
                                    std::uint64_t most, std::string_view wanted) {
    const std::string lowered = to_lower(text);
    if (lowered == "max" || lowered == "infinity") return unlimited;
    const std::size_t suffix = lowered.empty() ? std::string_view::npos : suffixes.find(lowered.back());
    const bool has_suffix = suffix != std::string_view::npos;
    const std::size_t shift = has_suffix ? 10 * (suffix + 1) : 0;
    const auto number = parse_integer<std::uint64_t>(text.substr(0, text.size() - (has_suffix ? 1 : 0)));
    if (!number || *number == 0 || *number > most >> shift) return invalid_value(option, text, wanted);
    return *number << shift;
}

Result<std::uint64_t> parse_memory(std::string_view option, std::string_view text) {
    return parse_maximum(option, text, "kmgt", unlimited / 2, "a size such as 512M, or max");
}

Result<std::uint64_t> parse_tasks(std::string_view option, std::string_view text) {
    constexpr std::uint64_t most_tasks = 4194304;
    return parse_maximum(option, text, "", most_tasks, "a number from 1 to 4194304, or max");
}

// logind's releases know different types and classes, so only the form is checked.
Result<std::string> parse_identifier(std::string_view option, std::string_view word) {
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

// Each function gives nothing where the default stands, and notes any fault.
class OptionReader {
public:
    OptionReader(const Arguments& arguments, Diagnostics& faults) : arguments_(arguments), faults_(faults) {}

    template <typename T>
    std::optional<T> value(std::string_view option, Result<T> (*parse)(std::string_view, std::string_view)) {
        const auto text = arguments_.option(option);
        if (!text) return std::nullopt;
        auto parsed = parse(option, *text);
        if (parsed) return std::move(*parsed);
        const std::string plain = plain_spelling(*text);
        auto mended = parse(option, plain);
        note(concat(parsed.error().message, "; ", mended ? concat(quote(plain), " is used") : "it is ignored"));
        return mended ? std::optional<T>(std::move(*mended)) : std::nullopt;
    }

    std::optional<bool> boolean(std::string_view option) {
        const auto text = arguments_.option(option);
        return text ? noted(option, read_boolean(*text)) : std::nullopt;
    }

    std::optional<long long> number(std::string_view option, long long most) {
        const auto text = arguments_.option(option);
        return text ? noted(option, read_number(*text, 1, most)) : std::nullopt;
    }

    void note(std::string message) { faults_.push_back({.name = "bad-option-value", .message = std::move(message)}); }

private:
    template <typename T>
    std::optional<T> noted(std::string_view option, const Reading<T>& read) {
        if (!read.fault.empty()) note(concat("option ", option, "= ", read.fault));
        return read.value;
    }

    Arguments arguments_;
    Diagnostics& faults_;
};

Result<> read_kill_options(const Arguments& arguments, Settings& settings) {
    TRY(refuse_near_misses(arguments));
    settings.kill_only_users = TRY(parse_users("kill-only-users", arguments.option("kill-only-users").value_or("")));
    settings.kill_exclude_users = TRY(parse_excluded_users(arguments));
    const bool session = TRY(arguments.boolean("kill-session")).value_or(false);
    const bool user = TRY(arguments.boolean("kill-user")).value_or(false);
    settings.kill = {session, user};
    return {};
}

} // namespace

Settings parse_settings(const Arguments& arguments) {
    Settings settings;
    OptionReader read(arguments, settings.faults);
    if (const auto killing = read_kill_options(arguments, settings); !killing)
        read.note(concat(killing.error().message, "; nothing is killed"));
    settings.create_session = read.boolean("create-session").value_or(true);
    settings.controllers = read.value("controllers", parse_controllers).value_or(Names());
    settings.reset_controllers = read.value("reset-controllers", parse_controllers).value_or(Names{"cpu"});
    settings.standalone = read.boolean("standalone").value_or(false);
    settings.cgroup_root = read.value("cgroup-root", parse_cgroup_root).value_or("");
    settings.limits.memory_bytes = read.value("memory-max", parse_memory);
    settings.limits.tasks = read.value("tasks-max", parse_tasks);
    if (const auto weight = read.number("cpu-weight", 10000))
        settings.limits.cpu_weight = static_cast<std::uint64_t>(*weight);
    if (const auto seconds = read.number("timeout", 600)) settings.time_limit = std::chrono::seconds(*seconds);
    settings.session_type = read.value("type", parse_identifier).value_or("");
    settings.session_class = read.value("class", parse_identifier).value_or("");
    settings.desktop = read.value("desktop", parse_identifier).value_or("");
    settings.debug = read.boolean("debug").value_or(arguments.has("debug"));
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
