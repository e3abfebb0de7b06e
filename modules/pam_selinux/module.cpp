// Sets the SELinux contexts of the session's first program, its keys and its terminal.
#include <gatehouse/declaration.hpp>

#include "choice.hpp"
#include "terminal.hpp"

namespace gatehouse::pam_selinux {
namespace {

// Worked out once for a handle; later rules switch between its two sides.
struct Transition {
    Contexts context;
    std::string previous_exec_context;
    std::string previous_key_context;
    std::optional<TerminalLabels> terminal;
};
constexpr const char* transition_key = "gatehouse.pam_selinux.transition";

bool is_enforcing(const Selinux& selinux) {
    const auto get_mode = selinux.function<int()>("security_getenforce");
    return !get_mode || (*get_mode)() != 0;
}

Result<Transition> plan_transition(const Settings& settings, ModuleCall& call, const Selinux& selinux,
                                   std::string_view user) {
    auto context = choose_context(settings, call, selinux, user);
    if (!context) {
        const std::string name = printable(user);
        std::ignore =
            call.send(PAM_ERROR_MSG, printed(translate("A valid context for %s could not be obtained."), name.c_str()));
        // The name of an unknown user may be a password, and libselinux may take it for that of an SELinux user.
        if (!find_account(user).value_or(std::nullopt)) return fail("Unable to get valid context for an unknown user");
        return fail(concat("Unable to get valid context for ", name, ": ", context.error().message));
    }
    Transition transition{.context = std::move(*context)};
    transition.previous_exec_context = TRY(selinux.exec_context());
    transition.previous_key_context = TRY(selinux.key_creation_context());
    if (settings.nottys) return transition;
    auto terminal = plan_terminal_labels(call, selinux, transition.context.chosen);
    if (!terminal && is_enforcing(selinux)) return Failure(terminal.error());
    if (!terminal) call.log(terminal.error());
    transition.terminal = terminal.value_or(std::nullopt);
    return transition;
}

// Each step is tried whatever became of the others, so that a permissive system gets all that it can.
Result<> first_error(std::initializer_list<Result<>> steps) {
    for (const Result<>& step : steps)
        if (!step) return Failure(step.error());
    return {};
}

Result<> enter_session(const Settings& settings, ModuleCall& call, const Selinux& selinux,
                       const Transition& transition) {
    const auto& [usual, chosen] = transition.context;
    const auto& terminal = transition.terminal;
    auto labelled = terminal ? label_terminal(selinux, terminal->path, terminal->for_session) : Result<>();
    auto executes = selinux.set_exec_context(chosen);
    audit_role_change(call, usual, chosen, executes.has_value());
    TRY(first_error({std::move(labelled), std::move(executes), selinux.set_key_creation_context(chosen)}));
    call.log(Level::debug, "the next program runs as ", chosen);
    if (!settings.verbose) return {};
    const std::string shown = shown_context(selinux, chosen);
    call.show_info(printed(translate("Security context %s has been assigned."), shown.c_str()));
    call.show_info(printed(translate("Key creation context %s has been assigned."), shown.c_str()));
    return {};
}

Result<> leave_session(ModuleCall& call, const Selinux& selinux) {
    const auto* transition = call.kept<Transition>(transition_key);
    if (transition == nullptr) return {};
    const auto& terminal = transition->terminal;
    return first_error({terminal ? label_terminal(selinux, terminal->path, terminal->original) : Result<>(),
                        selinux.set_exec_context(transition->previous_exec_context),
                        selinux.set_key_creation_context(transition->previous_key_context)});
}

Result<> begin_session(const Settings& settings, ModuleCall& call, const Selinux& selinux) {
    if (settings.restore) return leave_session(call, selinux);
    if (call.kept<Transition>(transition_key) == nullptr) {
        const auto user = call.item(Item::user);
        if (!user) return fail(Status::user_unknown, "the application has named no user");
        TRY(call.keep(transition_key, TRY(plan_transition(settings, call, selinux, *user))));
    }
    return enter_session(settings, call, selinux, *call.kept<Transition>(transition_key));
}

// As in the kernel, a permissive system logs what an enforcing one refuses.
template <typename Action>
Outcome with_selinux(ModuleCall& call, Action action) {
    const auto selinux = TRY(with_status(Selinux::load_if_enabled(), Status::session_err));
    if (!selinux) return Status::success;
    const auto done = action(*selinux);
    if (done) return Status::success;
    call.log(done.error());
    return done.error().status.value_or(is_enforcing(*selinux) ? Status::session_err : Status::success);
}

} // namespace

struct SelinuxSession {
    static constexpr About about{.summary = "sets the SELinux context", .role = Role::helper};
    using Settings = pam_selinux::Settings;

    static void describe(const Settings& settings, Description& it) {
        it.always().returns(success_ignore_or_failure).returns(Operation::authenticate, {Status::auth_err});
        it.with(settings.close).does("restores the caller's SELinux context");
    }

    static Outcome authenticate(ModuleCall& /*call*/) { return Status::auth_err; }
    static Outcome setcred(ModuleCall& /*call*/) { return Status::success; }
    static Outcome open_session(const Settings& settings, ModuleCall& call) {
        if (settings.close) return Status::success;
        return with_selinux(call, [&](const Selinux& selinux) { return begin_session(settings, call, selinux); });
    }
    static Outcome close_session(const Settings& settings, ModuleCall& call) {
        if (settings.open) return Status::success;
        return with_selinux(call, [&](const Selinux& selinux) { return leave_session(call, selinux); });
    }
};

} // namespace gatehouse::pam_selinux

GATEHOUSE_DECLARE(pam_selinux, gatehouse::pam_selinux::SelinuxSession, authenticate, setcred, open_session,
                  close_session)
