// Sets and unsets variables in the PAM environment.
#include <gatehouse/declaration.hpp>

#include "environment/user_variables.hpp"
#include "expansion.hpp"

#include <gatehouse/privilege_drop.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <algorithm>

namespace gatehouse::pam_env {

// As on Linux-PAM, a value that is no number, even "yes", turns the switch off.
Reading<bool> read_switch(std::string_view text) {
    const Reading<long long> read = read_number(text, INT_MIN, INT_MAX);
    const long long number = read.value.value_or(0);
    if (read.fault.empty() && number >= 0) return {number != 0};
    return {number != 0, concat("needs a number, 0 or 1; ", quote(text), " is read as ", number != 0 ? 1 : 0)};
}
constexpr OptionMarks switch_marks{.placeholder = "0|1", .finding = "bad-option-value"};

struct Settings {
    Path conffile{"conffile", "/etc/security/pam_env.conf", "The first file."};
    Path envfile{"envfile", "/etc/environment", "The second file."};
    Parsed<bool> readenv{"readenv", read_switch, "1", "Whether to read the second file.", switch_marks};
    Parsed<bool> user_readenv{
        "user_readenv", read_switch, "0",
        "Whether to read the user's own file. Later modules see what it sets, so put such a rule last.", switch_marks};
    Text user_envfile{"user_envfile",
                      ".pam_environment",
                      "The user's file, relative to their home directory.",
                      {.placeholder = "NAME"}};
    Flag debug{"debug", "Log the name of each variable that is set or unset."};
};

namespace {

constexpr std::size_t largest_user_file = std::size_t{64} << 10U;
constexpr std::size_t most_faults_logged = 20;

// logind would believe these, and take a remote user to be at the console.
constexpr std::array<std::string_view, 2> kept_from_users{"XDG_SEAT", "XDG_VTNR"};

// As with pam_putenv(), a name that holds '=' carries its own value: NAME=VALUE alone on a line sets NAME.
Result<> put(ModuleCall& call, std::string_view name, const std::optional<std::string>& value) {
    const std::string entry = value ? concat(name, '=', *value) : std::string(name);
    const std::string_view variable = before(entry, '=');
    call.log(Level::debug, variable == entry ? "unsetting " : "setting ", variable);
    if (variable == entry) return call.unset_variable(variable);
    return call.set_variable(variable, std::string_view(entry).substr(variable.size() + 1));
}

Result<> apply_settings(ModuleCall& call, const TextFile& file, const ParsedFile& read) {
    std::size_t faults = 0;
    const auto log_fault = [&](const std::string& text) {
        if (++faults <= most_faults_logged) call.log(Level::error, text);
    };
    if (file.damage) log_fault(file.damage->to_string());
    for (const Diagnostic& fault : read.faults) log_fault(fault.to_string());
    Expander expander(call);
    for (const Setting& setting : read.settings) {
        if (const auto value = expander.value_for(setting))
            TRY(put(call, setting.name, *value));
        else
            log_fault(value.error().to_string());
    }
    return {};
}

// One that cannot be opened counts as absent, and a directory or the like as empty.
Result<std::optional<TextFile>> read_system_file(const ModuleCall& call, const std::string& path,
                                                 Level level_if_absent) {
    auto file = read_config_if_present(path);
    if (file && !*file) call.log(level_if_absent, "there is no ", path);
    if (file || file.error().code == EFBIG || file.error().code == ENOMEM) return file;
    call.log(file.error());
    if (file.error().code == 0 || file.error().code == EIO) return TextFile();
    return std::nullopt;
}

Result<> note_replacements(ModuleCall& call, const ParsedFile& read) {
    if (call.kept<ReplacedVariables>(replaced_variables_key) == nullptr)
        TRY(call.keep(replaced_variables_key, ReplacedVariables()));
    auto& replaced = *call.kept<ReplacedVariables>(replaced_variables_key);
    for (const Setting& setting : read.settings) {
        const std::string_view name = before(setting.name, '=');
        replaced.try_emplace(std::string(name), call.variable(name));
    }
    return {};
}

ParsedFile parse_user_rules(const TextFile& file) {
    ParsedFile read = parse_rules(file);
    std::erase_if(read.settings, [&](const Setting& setting) {
        const std::string_view name = before(setting.name, '=');
        if (std::ranges::find(kept_from_users, name) == kept_from_users.end()) return false;
        read.faults.push_back({.where = setting.where, .message = concat("a user's file may not change ", name)});
        return true;
    });
    return read;
}

// A file that cannot be read with the user's rights is passed over: it is theirs to mend once logged in.
Result<> apply_user_file(ModuleCall& call, std::string_view name) {
    const auto pass_over = [&](const Error& error) {
        call.log(Level::error, "the user's file is not read: ", error.to_string());
    };
    const auto user = call.item(Item::user);
    const auto found = user ? find_account(*user) : std::nullopt;
    if (!found) {
        pass_over(found.error());
        return {};
    }
    const std::optional<Account>& account = *found;
    if (!account || !can_act_as(*account)) {
        call.log(Level::notice, "the user's file is not read: ", account ? "the caller is not root" : "unknown user");
        return {};
    }
    const std::string path = concat(account->home, '/', name);
    Result<std::optional<std::string>> bytes;
    TRY(as_user_or_else(*account, [&] { bytes = read_if_present(path, {}, largest_user_file); }, pass_over));
    if (!bytes) pass_over(bytes.error());
    if (!bytes || !*bytes) return {};
    const TextFile file = decode_config(path, **bytes);
    const ParsedFile read = parse_user_rules(file);
    TRY(note_replacements(call, read));
    return apply_settings(call, file, read);
}

std::string path_in(const Text& option) {
    return option.text().empty() ? option.usual_text() : option.text();
}

Outcome set_environment(const Settings& settings, ModuleCall& call) {
    const auto rules = TRY(read_system_file(call, path_in(settings.conffile), Level::error));
    if (!rules) return Status::ignore;
    TRY(apply_settings(call, *rules, parse_rules(*rules)));
    if (*settings.readenv)
        if (const auto assignments = TRY(read_system_file(call, path_in(settings.envfile), Level::debug)))
            TRY(apply_settings(call, *assignments, parse_assignments(*assignments)));
    if (*settings.user_readenv) TRY(apply_user_file(call, path_in(settings.user_envfile)));
    return Status::success;
}

void warn(Location where, std::string message, std::string help, Diagnostics& found) {
    found.push_back({.severity = Severity::warning,
                     .name = reads_differently,
                     .where = std::move(where),
                     .message = std::move(message),
                     .help = std::move(help)});
}

void warn_of_item_names(const ParsedFile& read, Diagnostics& found) {
    constexpr std::array<std::string_view, 6> kept_for_items{"PAM_SERVICE", "PAM_USER",  "PAM_TTY",
                                                             "PAM_RHOST",   "PAM_RUSER", "PAM_TYPE"};
    for (const Setting& setting : read.settings)
        if (std::ranges::count(kept_for_items, before(setting.name, '=')) > 0)
            warn(setting.where, "Linux-PAM's pam_exec passes this variable to its command; Gatehouse's passes the item",
                 "choose another name", found);
}

// Returns whether the file is there.
bool check_file(const std::string& path, const Root& root, ParsedFile (*parse)(const TextFile&), Diagnostics& found) {
    const auto bytes = read_if_present(path, root, long_file_limit);
    if (!bytes) found.push_back(unreadable_file(path, bytes.error()));
    if (!bytes || !*bytes) return !bytes;
    const TextFile file = decode_config(path, **bytes);
    const ParsedFile read = parse(file);
    if (parse == parse_rules && !file.damage && (*bytes)->ends_with('\0'))
        warn({path}, "Linux-PAM fails on the NUL bytes at the end of this file; Gatehouse leaves them out",
             "remove them", found);
    warn_of_item_names(read, found);
    for (const Diagnostics& more : {encoding_differences(file), read.faults, read.advice})
        found.insert(found.end(), more.begin(), more.end());
    return true;
}

} // namespace

struct Env {
    static constexpr About about{.summary = "sets environment variables", .role = Role::helper};
    using Settings = pam_env::Settings;

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always()
            .returns(success_ignore_or_failure)
            .returns(Operation::authenticate, {Status::ignore})
            .returns(Operation::acct_mgmt, {Status::service_err})
            .returns(Operation::chauthtok, {Status::service_err});
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& rule) {
        Diagnostics found;
        if (!host.has_files()) return found;
        if (const std::string rules = path_in(settings.conffile); !check_file(rules, host.root(), parse_rules, found))
            found.push_back({.severity = Severity::warning,
                             .name = "missing-file",
                             .where = rule,
                             .message = concat("without ", rules, ", this rule reads no file at all"),
                             .help = "create it; it may be empty"});
        if (*settings.readenv) check_file(path_in(settings.envfile), host.root(), parse_assignments, found);
        return found;
    }

    static Outcome authenticate(ModuleCall& /*call*/) { return Status::ignore; }
    static Outcome setcred(const Settings& settings, ModuleCall& call) { return open_session(settings, call); }
    static Outcome open_session(const Settings& settings, ModuleCall& call) {
        return with_status(set_environment(settings, call), Status::abort);
    }
    static Outcome close_session(ModuleCall& /*call*/) { return Status::success; }
    static Outcome acct_mgmt(ModuleCall& /*call*/) {
        return fail(Status::service_err, "this module serves only auth and session rules");
    }
    static Outcome chauthtok(ModuleCall& call) { return acct_mgmt(call); }
};

} // namespace gatehouse::pam_env

GATEHOUSE_DECLARE_FOR_ALL(pam_env, gatehouse::pam_env::Env)
