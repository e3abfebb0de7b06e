#include "settings.hpp"

#include <gatehouse/declaration.hpp>
#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::pam_systemd {
namespace {

std::string needs(std::string_view wanted, std::string_view value) {
    return concat("needs ", wanted, ", not ", quote(value));
}

Failure invalid_value(std::string_view value, std::string_view wanted) {
    return fail(needs(wanted, value));
}

bool is_user_name_or_id(std::string_view word) {
    if (word.find_first_not_of("-+0123456789") == std::string_view::npos) return parse_integer<uid_t>(word).has_value();
    return word.find_first_of(" \t\"':;=") == std::string_view::npos && printable(word) == word &&
           !find_lookalike(word);
}

Result<Names> parse_controllers(std::string_view list) {
    Names controllers;
    if (list.empty()) return controllers;
    for (const std::string_view name : split(list, ',')) {
        if (std::ranges::count(sessions::controller_names, name) == 0)
            return invalid_value(list, "cgroup controllers such as cpu,memory");
        controllers.emplace_back(name);
    }
    return controllers;
}

Result<std::string> parse_cgroup_root(std::string_view path) {
    const auto names = split_words(path, "/");
    const bool has_dots = std::ranges::any_of(names, [](std::string_view name) { return name == "." || name == ".."; });
    if (!path.starts_with('/') || has_dots || printable(path) != path)
        return invalid_value(path, "an absolute path without '.' or '..'");
    return names.empty() ? "" : concat('/', join(names, "/"));
}

Result<std::uint64_t> parse_maximum(std::string_view text, std::string_view suffixes, std::uint64_t most,
                                    std::string_view wanted) {
    const std::string lowered = to_lower(text);
    if (lowered == "max" || lowered == "infinity") return unlimited;
    const std::size_t suffix = lowered.empty() ? std::string_view::npos : suffixes.find(lowered.back());
    const bool has_suffix = suffix != std::string_view::npos;
    const std::size_t shift = has_suffix ? 10 * (suffix + 1) : 0;
    const auto number = parse_integer<std::uint64_t>(text.substr(0, text.size() - (has_suffix ? 1 : 0)));
    if (!number || *number == 0 || *number > most >> shift) return invalid_value(text, wanted);
    return *number << shift;
}

Result<std::uint64_t> parse_memory(std::string_view text) {
    return parse_maximum(text, "kmgt", unlimited / 2, "a size such as 512M, or max");
}

Result<std::uint64_t> parse_tasks(std::string_view text) {
    constexpr std::uint64_t most_tasks = 4194304;
    return parse_maximum(text, "", most_tasks, "a number from 1 to 4194304, or max");
}

// logind's releases know different types and classes, so only the form is checked.
Result<std::string> parse_identifier(std::string_view word) {
    if (to_lower(word).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_.") != std::string::npos)
        return invalid_value(word, "one word of letters, digits, '-', '_' and '.'");
    return std::string(word);
}

Result<bool> lists_account(const Names& users, const Account& account) {
    for (const std::string& user : users)
        if (user == account.name || parse_integer<uid_t>(user) == account.uid) return true;
    for (const std::string& user : users)
        if (const auto listed = TRY(find_account(user)); listed && listed->uid == account.uid) return true;
    return false;
}

// After a fault, the plain spelling counts if that is valid.
template <typename T>
Reading<T> read_leniently(std::string_view text, Result<T> (*parse)(std::string_view)) {
    auto parsed = parse(text);
    if (parsed) return {std::move(*parsed)};
    const std::string plain = plain_spelling(text);
    auto mended = parse(plain);
    if (!mended) return {.fault = concat(parsed.error().message, "; it is ignored")};
    return {std::move(*mended), concat(parsed.error().message, "; ", quote(plain), " is used")};
}

template <typename T>
bool had_fault(const KillOption<T>& option) {
    return std::ranges::any_of(option.each_given(), [](const auto& given) { return !given.second; });
}

// The lists add up, so that no exclusion is ever dropped.
Names excluded_users(const KillOption<Names>& option) {
    if (!option.is_given()) return *option;
    Names excluded;
    for (const auto& [position, users] : option.each_given())
        if (users) excluded.insert(excluded.end(), users->begin(), users->end());
    return excluded;
}

Diagnostic near_miss(std::string_view word, std::string_view advice) {
    return {.name = "bad-option-value",
            .message = concat(quote(word), " is not an option; ", advice, "; nothing is killed")};
}

} // namespace

Reading<bool> read_kill_switch(std::string_view text) {
    const std::optional<bool> value = parse_boolean(text);
    return {value, value ? "" : needs("yes or no", text)};
}

Reading<Names> read_users(std::string_view text) {
    if (text.empty()) return {Names()};
    const auto users = split(text, ',');
    if (std::ranges::all_of(users, is_user_name_or_id)) return {Names(users.begin(), users.end())};
    return {.fault = needs("user names or ids with only commas between", text)};
}

Reading<Names> read_controllers(std::string_view text) {
    return read_leniently(text, parse_controllers);
}

Reading<std::string> read_cgroup_root(std::string_view text) {
    return read_leniently(text, parse_cgroup_root);
}

Reading<std::uint64_t> read_memory(std::string_view text) {
    return read_leniently(text, parse_memory);
}

Reading<std::uint64_t> read_tasks(std::string_view text) {
    return read_leniently(text, parse_tasks);
}

Reading<std::string> read_identifier(std::string_view text) {
    return read_leniently(text, parse_identifier);
}

// Passing over a misspelt exclusion, as over other unknown words, would kill those it was meant to spare.
std::optional<Diagnostic> find_near_miss(const Settings& settings) {
    if (settings.unknown.words.empty()) return std::nullopt;
    Settings bare;
    const std::vector<std::string> spellings = spellings_of(OptionList(bare)).anywhere;
    const std::vector<std::string_view> options(spellings.begin(), spellings.end());
    for (const auto& [word, position] : settings.unknown.words) {
        const bool follows_users = settings.kill.only_users.each_given().contains(position - 1) ||
                                   settings.kill.exclude_users.each_given().contains(position - 1);
        if (follows_users && word.find('=') == std::string_view::npos)
            return near_miss(word, "a list of users has commas and no blanks");
        const std::string name = concat(to_lower(before(word, '=')), '=');
        const auto guess = closest_word(name, options);
        if (name.starts_with("kill") || (guess && guess->starts_with("kill")))
            return near_miss(word, suggest(guess, "see pam_systemd(8) for the kill options"));
    }
    return std::nullopt;
}

Result<KillPolicy> kill_policy_for(const Settings& settings, const Account& account) {
    const auto& [session, user, only_users, exclude_users] = settings.kill;
    if (!*session && !*user) return KillPolicy{};
    if (had_fault(session) || had_fault(user) || had_fault(only_users) || had_fault(exclude_users) ||
        find_near_miss(settings))
        return KillPolicy{};
    if (TRY(lists_account(excluded_users(exclude_users), account))) return KillPolicy{};
    if (!(*only_users).empty() && !TRY(lists_account(*only_users, account))) return KillPolicy{};
    return KillPolicy{*session, *user};
}

sessions::LoginOptions login_options(const Settings& settings) {
    Limits limits;
    limits.memory_bytes = settings.memory_max.get();
    limits.tasks = settings.tasks_max.get();
    if (const auto& weight = settings.cpu_weight.get()) limits.cpu_weight = static_cast<std::uint64_t>(*weight);
    return {.create_session = *settings.create_session,
            .limits = limits,
            .time_limit = std::chrono::seconds(*settings.timeout),
            .controllers = settings.controllers.get().value_or(Names()),
            .reset_controllers = *settings.reset_controllers,
            .cgroup_root = settings.cgroup_root.get().value_or("")};
}

} // namespace gatehouse::pam_systemd
