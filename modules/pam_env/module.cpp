// Sets and unsets variables in the PAM environment.
#include <gatehouse/module.hpp>

#include "environment/user_variables.hpp"
#include "expansion.hpp"
#include "sources.hpp"

#include <gatehouse/findings.hpp>
#include <gatehouse/privilege_drop.hpp>
#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::pam_env {
namespace {

constexpr std::size_t largest_user_file = std::size_t{64} << 10U;
constexpr std::size_t most_faults_logged = 20;

// logind would believe these, and take a remote user to be at the console.
constexpr std::array<std::string_view, 2> kept_from_users{"XDG_SEAT", "XDG_VTNR"};

// As with pam_putenv(), a name that holds '=' carries its own value: NAME=VALUE alone on a line sets NAME.
Result<> put(Call& call, std::string_view name, const std::optional<std::string>& value) {
    const std::string entry = value ? concat(name, '=', *value) : std::string(name);
    const std::string_view variable = before(entry, '=');
    call.log(Level::debug, variable == entry ? "unsetting " : "setting ", variable);
    if (variable == entry) return call.unset_variable(variable);
    return call.set_variable(variable, std::string_view(entry).substr(variable.size() + 1));
}

Result<> apply_settings(Call& call, const TextFile& file, const Settings& read) {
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
Result<std::optional<TextFile>> read_system_file(const Call& call, const std::string& path, Level level_if_absent) {
    auto file = read_config_if_present(path);
    if (file && !*file) call.log(level_if_absent, "there is no ", path);
    if (file || file.error().code == EFBIG || file.error().code == ENOMEM) return file;
    call.log(file.error());
    if (file.error().code == 0 || file.error().code == EIO) return TextFile();
    return std::nullopt;
}

Result<> note_replacements(Call& call, const Settings& read) {
    if (call.kept<ReplacedVariables>(replaced_variables_key) == nullptr)
        TRY(call.keep(replaced_variables_key, ReplacedVariables()));
    auto& replaced = *call.kept<ReplacedVariables>(replaced_variables_key);
    for (const Setting& setting : read.settings) {
        const std::string_view name = before(setting.name, '=');
        replaced.try_emplace(std::string(name), call.variable(name));
    }
    return {};
}

Settings parse_user_rules(const TextFile& file) {
    Settings read = parse_rules(file);
    std::erase_if(read.settings, [&](const Setting& setting) {
        const std::string_view name = before(setting.name, '=');
        if (std::ranges::find(kept_from_users, name) == kept_from_users.end()) return false;
        read.faults.push_back({.where = setting.where, .message = concat("a user's file may not change ", name)});
        return true;
    });
    return read;
}

// A file that cannot be read with the user's rights is passed over: it is theirs to mend once logged in.
Result<> apply_user_file(Call& call, std::string_view name) {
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
    const Settings read = parse_user_rules(file);
    TRY(note_replacements(call, read));
    return apply_settings(call, file, read);
}

Outcome set_environment(Call& call) {
    const Sources sources = choose_sources(call);
    log_errors(call, sources.faults);
    const auto rules = TRY(read_system_file(call, sources.rules, Level::error));
    if (!rules) return Status::ignore;
    TRY(apply_settings(call, *rules, parse_rules(*rules)));
    if (sources.assignments)
        if (const auto assignments = TRY(read_system_file(call, *sources.assignments, Level::debug)))
            TRY(apply_settings(call, *assignments, parse_assignments(*assignments)));
    if (sources.user_rules) TRY(apply_user_file(call, *sources.user_rules));
    return Status::success;
}

} // namespace

struct Env {
    static constexpr Options options{"conffile=", "envfile=", "readenv=", "user_envfile=", "user_readenv="};

    static Outcome authenticate(Call& /*call*/) { return Status::ignore; }
    static Outcome setcred(Call& call) { return open_session(call); }
    static Outcome open_session(Call& call) { return with_status(set_environment(call), Status::abort); }
    static Outcome close_session(Call& /*call*/) { return Status::success; }
    static Outcome acct_mgmt(Call& /*call*/) {
        return fail(Status::service_err, "this module serves only auth and session rules");
    }
    static Outcome chauthtok(Call& call) { return acct_mgmt(call); }
};

} // namespace gatehouse::pam_env

GATEHOUSE_MODULE(gatehouse::pam_env::Env, authenticate, setcred, acct_mgmt, open_session, close_session, chauthtok)
