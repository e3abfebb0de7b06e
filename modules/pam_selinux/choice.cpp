#include "choice.hpp"

#include <gatehouse/audit_field.hpp>
#include <gatehouse/audit_message.hpp>
#include <gatehouse/scope_exit.hpp>
#include <gatehouse/strings.hpp>

#include <cstdlib>

namespace gatehouse::pam_selinux {
namespace {

// An application that always answers the same must not keep a login asking for ever.
constexpr int most_rounds_of_questions = 10;

class Chooser {
public:
    Chooser(const Settings& settings, ModuleCall& call, const Selinux& selinux, std::string usual)
        : settings_(settings), call_(call), selinux_(selinux), usual_(std::move(usual)) {}

    Result<std::string> from_environment(bool reads_variables) {
        const auto requested = [&](const char* name) {
            return std::string(reads_variables ? call_.variable(name).value_or("") : "");
        };
        const bool keeps_range = settings_.use_current_range || requested("SELINUX_USE_CURRENT_RANGE") == "1";
        const std::string range = keeps_range ? TRY(current_range()) : requested("SELINUX_LEVEL_REQUESTED");
        const std::string role = requested("SELINUX_ROLE_REQUESTED");
        const auto in_role = TRY(with_role(role));
        if (!in_role) return refuse({}, concat("there is no default type for the role ", quote(role)));
        const std::string context = TRY(with_range(*in_role, range));
        if (!TRY(is_valid(context))) return refuse(context, concat(quote(context), " is not a valid context"));
        return require_within_clearance(context);
    }

    Result<std::string> from_answers() {
        const std::string shown = shown_context(selinux_, usual_);
        std::ignore =
            call_.send(PAM_TEXT_INFO, printed(translate("The default security context is %s."), shown.c_str()));
        for (int round = 0; round < most_rounds_of_questions; ++round) {
            const std::string wish = ask(translate("Would you like to enter a different role or level?"), "n");
            if (!wish.starts_with('y') && !wish.starts_with('Y')) return usual_;
            if (const auto context = TRY(ask_for_context(shown))) return require_within_clearance(*context);
        }
        return fail("the user gave no valid role and level");
    }

private:
    // Empty, which stands for the default, also when the application cannot ask.
    std::string ask(std::string_view question, std::string_view usual) {
        return call_.ask(concat(question, " [", usual, "] ")).value_or("");
    }

    Result<std::optional<std::string>> ask_for_context(std::string_view shown) {
        const std::string role = ask(translate("role:"), split(usual_, ':').at(1));
        const auto in_role = TRY(with_role(role));
        if (!in_role) {
            const std::string name = printable(role);
            std::ignore =
                call_.send(PAM_ERROR_MSG, printed(translate("There is no default type for role %s."), name.c_str()));
            return std::nullopt;
        }
        std::string range;
        if (has_levels())
            range =
                settings_.use_current_range ? TRY(current_range()) : ask(translate("level:"), range_of_context(shown));
        std::string context = TRY(with_range(*in_role, range));
        if (TRY(is_valid(context))) return context;
        audit_role_change(call_, usual_, context, false);
        std::ignore = call_.send(PAM_TEXT_INFO, translate("This is not a valid security context."));
        return std::nullopt;
    }

    [[nodiscard]] bool has_levels() const { return !range_of_context(usual_).empty(); }

    [[nodiscard]] Result<std::string> current_range() const {
        return std::string(range_of_context(TRY(selinux_.current_context())));
    }

    // Nothing for a role that has no default type.
    [[nodiscard]] Result<std::optional<std::string>> with_role(const std::string& role) const {
        if (role.empty()) return usual_;
        char* found = nullptr;
        auto* const find_type = TRY(selinux_.function<int(const char*, char**)>("get_default_type"));
        if (role.find(':') != std::string::npos || find_type(role.c_str(), &found) != 0) return std::nullopt;
        const std::string type = Selinux::take(found);
        return context_with_range(concat(before(usual_, ':'), ':', role, ':', type), range_of_context(usual_));
    }

    [[nodiscard]] Result<std::string> with_range(const std::string& context, std::string_view range) const {
        if (range.empty() || !has_levels()) return context;
        return selinux_.to_raw(context_with_range(context, range));
    }

    [[nodiscard]] Result<bool> is_valid(const std::string& context) const {
        return TRY(selinux_.function<int(const char*)>("security_check_context_raw"))(context.c_str()) == 0;
    }

    // The policy bounds a level by the SELinux user's range; a login's own range may be narrower.
    Result<std::string> require_within_clearance(const std::string& context) {
        if (context == usual_ || !has_levels()) return context;
        auto* const check = TRY(
            selinux_.function<int(const char*, const char*, const char*, const char*, void*)>("selinux_check_access"));
        if (check(usual_.c_str(), context.c_str(), "context", "contains", nullptr) == 0) return context;
        return refuse(context, concat(quote(context), " is not allowed for ", usual_));
    }

    Failure refuse(std::string_view context, std::string reason) {
        audit_role_change(call_, usual_, context, false);
        return fail(std::move(reason));
    }

    const Settings& settings_;
    ModuleCall& call_;
    const Selinux& selinux_;
    std::string usual_;
};

// Unlike Selinux::user_for_login(), this follows the per-service mappings that SSSD writes.
Result<SelinuxUser> user_for_service(const ModuleCall& call, const Selinux& selinux, const std::string& login) {
    auto* const find = TRY(selinux.function<int(const char*, const char*, char**, char**)>("getseuser"));
    char* name = nullptr;
    char* level = nullptr;
    if (find(login.c_str(), call.item(Item::service).value_or("").data(), &name, &level) != 0)
        return fail("no SELinux user is mapped to this login");
    const ScopeExit release([level] { std::free(level); });
    return SelinuxUser{Selinux::take(name), level != nullptr ? level : ""};
}

} // namespace

Result<Contexts> choose_context(const Settings& settings, ModuleCall& call, const Selinux& selinux,
                                std::string_view user) {
    Contexts choice{.usual = TRY(selinux.default_context(TRY(user_for_service(call, selinux, std::string(user)))))};
    const bool reads_variables = settings.env_params;
    const bool asks = settings.select_context;
    if (asks && reads_variables) call.log(Level::error, "select_context cannot be used with env_params");

    Chooser chooser(settings, call, selinux, choice.usual);
    choice.chosen = TRY(asks && !reads_variables ? chooser.from_answers() : chooser.from_environment(reads_variables));
    return choice;
}

void audit_role_change(const ModuleCall& call, std::string_view usual, std::string_view chosen, bool is_granted) {
    const auto item = [&](Item which) { return call.item(which).value_or(std::string_view()).data(); };
    const std::string text = shortened_for_audit(
        concat("pam: default-context=", usual, " selected-context=", plain_audit_value(chosen)), longest_audit_text);
    const auto sent =
        send_audit_message({AuditType::user_role_change, text, item(Item::remote_host), item(Item::tty), is_granted});
    if (!sent) call.log(sent.error());
}

std::string shown_context(const Selinux& selinux, const std::string& raw) {
    const auto translate_context = selinux.function<int(const char*, char**)>("selinux_raw_to_trans_context");
    char* shown = nullptr;
    return translate_context && (*translate_context)(raw.c_str(), &shown) == 0 ? Selinux::take(shown) : raw;
}

} // namespace gatehouse::pam_selinux
