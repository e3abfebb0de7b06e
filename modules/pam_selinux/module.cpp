// Sets the SELinux contexts of the session's first program, its keys and its terminal.
#include <gatehouse/module.hpp>

#include "choice.hpp"
#include "role_audit.hpp"
#include "terminal.hpp"

namespace gatehouse::pam_selinux {
namespace {

// Worked out once for a handle; later rules switch between its two sides.
struct Transition {
    Choice context;
    std::string previous_exec_context;
    std::string previous_key_context;
    std::optional<TerminalLabels> terminal;
};
constexpr const char* transition_key = "gatehouse.pam_selinux.transition";

bool is_enforcing(const Selinux& selinux) {
    const auto get_mode = selinux.function<int()>("security_getenforce");
    return !get_mode || (*get_mode)() != 0;
}

Result<Transition> plan_transition(Call& call, const Selinux& selinux, std::string_view user) {
    auto context = choose_context(call, selinux, user);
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
    if (call.has("nottys")) return transition;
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

Result<> enter_session(Call& call, const Selinux& selinux, const Transition& transition) {
    const auto& [usual, chosen] = transition.context;
    const auto& terminal = transition.terminal;
    auto labelled = terminal ? label_terminal(selinux, terminal->path, terminal->for_session) : Result<>();
    auto executes = selinux.set_exec_context(chosen);
    audit_role_change(call, usual, chosen, executes.has_value());
    TRY(first_error({std::move(labelled), std::move(executes), selinux.set_key_creation_context(chosen)}));
    call.log(Level::debug, "the next program runs as ", chosen);
    if (!call.has("verbose")) return {};
    const std::string shown = shown_context(selinux, chosen);
    call.show_info(printed(translate("Security context %s has been assigned."), shown.c_str()));
    call.show_info(printed(translate("Key creation context %s has been assigned."), shown.c_str()));
    return {};
}

Result<> leave_session(Call& call, const Selinux& selinux) {
    const auto* transition = call.kept<Transition>(transition_key);
    if (transition == nullptr) return {};
    const auto& terminal = transition->terminal;
    return first_error({terminal ? label_terminal(selinux, terminal->path, terminal->original) : Result<>(),
                        selinux.set_exec_context(transition->previous_exec_context),
                        selinux.set_key_creation_context(transition->previous_key_context)});
}

Result<> begin_session(Call& call, const Selinux& selinux) {
    if (call.has("restore")) return leave_session(call, selinux);
    if (call.kept<Transition>(transition_key) == nullptr) {
        const auto user = call.item(Item::user);
        if (!user) return fail(Status::user_unknown, "the application has named no user");
        TRY(call.keep(transition_key, TRY(plan_transition(call, selinux, *user))));
    }
    return enter_session(call, selinux, *call.kept<Transition>(transition_key));
}

// As in the kernel, a permissive system logs what an enforcing one refuses.
Outcome with_selinux(Call& call, Result<> (*action)(Call&, const Selinux&)) {
    const auto selinux = TRY(with_status(Selinux::load_if_enabled(), Status::session_err));
    if (!selinux) return Status::success;
    const auto done = action(call, *selinux);
    if (done) return Status::success;
    call.log(done.error());
    return done.error().status.value_or(is_enforcing(*selinux) ? Status::session_err : Status::success);
}

} // namespace

struct SelinuxSession {
    // `multiple` does nothing, but policies in the field still carry it.
    static constexpr Options options{"open",           "close",      "restore",           "nottys",  "verbose",
                                     "select_context", "env_params", "use_current_range", "multiple"};

    static Outcome authenticate(Call& /*call*/) { return Status::auth_err; }
    static Outcome setcred(Call& /*call*/) { return Status::success; }
    static Outcome open_session(Call& call) {
        return call.has("close") ? Status::success : with_selinux(call, begin_session);
    }
    static Outcome close_session(Call& call) {
        return call.has("open") ? Status::success : with_selinux(call, leave_session);
    }
};

} // namespace gatehouse::pam_selinux

GATEHOUSE_MODULE(gatehouse::pam_selinux::SelinuxSession, authenticate, setcred, open_session, close_session)
