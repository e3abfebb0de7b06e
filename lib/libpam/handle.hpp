// One transaction. A handle belongs to one thread at a time.
#pragma once

#include "chosen_service.hpp"
#include "environment.hpp"
#include "items.hpp"
#include "module_data.hpp"

#include <gatehouse/arguments.hpp>

#include <security/gatehouse_trace.h>

namespace gatehouse {

/// A rule that ran, and what it returned.
struct RuleOutcome {
    RuleIndex rule = no_rule;
    ModuleResult result;
    Effect effect;
    ModuleResult control_result; ///< The result that chose the action: in setcred and close_session, the earlier one.
};

/// One pass through a stack. It outlives its call only when a module answers PAM_INCOMPLETE.
struct Run {
    Operation operation;
    std::shared_ptr<ChosenService> chosen;
    const Stack* stack = nullptr;
    State state;
    bool is_second_pass = false; ///< Of chauthtok.
    std::vector<RuleOutcome> outcomes;
};

/// The module that is running.
struct ActiveModule {
    const Module* module;
    Operation operation;
    Arguments arguments;
};

struct Tracer {
    void (*observer)(const gatehouse_trace_event*, void*) = nullptr;
    void* context = nullptr;
};

/// What pam_get_user remembers between calls.
struct UserQuestion {
    int failure = PAM_SUCCESS; ///< So that each module does not ask again.
    std::optional<std::string> pending_prompt;
};

} // namespace gatehouse

struct pam_handle {
    gatehouse::Items items;
    gatehouse::Environment environment;
    gatehouse::ModuleData data;
    /// Results of pam_modutil look-ups, which modules may use until pam_end.
    std::vector<std::shared_ptr<void>> lent;
    std::optional<std::string> login_name; ///< The first answer of pam_modutil_getlogin stands.

    std::optional<std::string> confdir;
    std::shared_ptr<gatehouse::ChosenService> chosen; ///< Null after a change to a service that did not load.
    /// Earlier choices whose modules ran, and may still point at their arguments or have data to clean up.
    std::vector<std::shared_ptr<gatehouse::ChosenService>> retired;
    std::optional<gatehouse::Run> suspended;

    bool is_in_module = false;
    const gatehouse::ActiveModule* active = nullptr; ///< Null in the clean-up functions of pam_end.

    unsigned longest_delay = 0;
    bool is_token_verified = false;
    bool has_terminal = true; ///< On a standard descriptor, as far as is known.
    bool has_audited = false;
    gatehouse::UserQuestion user_question;
    gatehouse::Tracer tracer;
};

namespace gatehouse {

/// Sets PAM_SERVICE, and loads that service's policy and modules now: later the process may have changed its root.
/// If they do not load it logs why and returns false, and every operation is refused.
bool choose_service(pam_handle& handle, std::string_view name);

} // namespace gatehouse
