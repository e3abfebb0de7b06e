// The application: one transaction, with a conversation that may misbehave.
#include "faults.hpp"

#include <pthread.h>

#include <cstdlib>
#include <cstring>
#include <optional>

namespace gatehouse::test_kit {
namespace {

enum class Misbehaviour : std::uint8_t { no_array, null_text, huge_text, error, again, nonsense, count };

struct Dialogue {
    const Transaction* script;
    Report* report;
    std::size_t answered = 0;
};

std::optional<Misbehaviour> next_misbehaviour() {
    std::optional<Misbehaviour> chosen;
    for (int each = 0; each < static_cast<int>(Misbehaviour::count); ++each)
        if (trial().strikes(Fault::conversation)) chosen = static_cast<Misbehaviour>(each);
    return chosen;
}

char* huge_text() {
    constexpr std::size_t size = std::size_t{1} << 20U;
    auto* text = static_cast<char*>(std::calloc(size + 1, 1));
    return static_cast<char*>(std::memset(text, 'A', size));
}

int converse_badly(int count, const pam_message** messages, pam_response** responses, void* context) {
    pthread_testcancel();
    auto& [script, report, answered] = *static_cast<Dialogue*>(context);
    const auto misbehaviour = next_misbehaviour();
    if (misbehaviour == Misbehaviour::no_array) return PAM_SUCCESS;
    if (misbehaviour == Misbehaviour::error || count != 1) return PAM_CONV_ERR;
    if (misbehaviour == Misbehaviour::again) return PAM_CONV_AGAIN;
    if (misbehaviour == Misbehaviour::nonsense) return -1;

    const bool is_prompt =
        messages[0]->msg_style == PAM_PROMPT_ECHO_OFF || messages[0]->msg_style == PAM_PROMPT_ECHO_ON;
    if (report != nullptr) (is_prompt ? report->prompts : report->messages).emplace_back(messages[0]->msg);
    if (is_prompt && answered == script->answers.size()) return PAM_CONV_ERR;
    auto* response = static_cast<pam_response*>(std::calloc(1, sizeof(pam_response)));
    if (response == nullptr) return PAM_BUF_ERR;
    if (misbehaviour == Misbehaviour::huge_text) response->resp = huge_text();
    if (is_prompt && !misbehaviour) response->resp = strdup(script->answers[answered++].c_str());
    *responses = response;
    return PAM_SUCCESS;
}

void skip_delay(int /*status*/, unsigned /*microseconds*/, void* /*context*/) {}

class Handle {
public:
    explicit Handle(const Scenario& scenario, Report* report = nullptr) : dialogue_{&scenario.transaction, report} {
        const pam_conv conversation{converse_badly, &dialogue_};
        const auto or_null = [](const std::string& text) { return text.empty() ? nullptr : text.c_str(); };
        status = pam_start_confdir(scenario.service.c_str(), or_null(scenario.transaction.user), &conversation,
                                   or_null(scenario.policy_directory), &pamh);
    }
    Handle(const Handle&) = delete;
    Handle& operator=(const Handle&) = delete;
    ~Handle() noexcept(false) {
        if (pamh != nullptr) pam_end(pamh, status);
    }

    pam_handle_t* pamh = nullptr;
    int status = PAM_SUCCESS;

private:
    Dialogue dialogue_;
};

void* transaction_thread(void* scenario) {
    trial().is_armed = true;
    trial().status = run_transaction(*static_cast<const Scenario*>(scenario));
    trial().is_armed = false;
    return nullptr;
}

} // namespace

Scenario scenario_for(const TemporaryPolicy& policy, const Transaction& transaction) {
    return {.transaction = transaction, .service = TemporaryPolicy::service, .policy_directory = policy.directory()};
}

Report run(const TemporaryPolicy& policy, const Transaction& transaction) {
    Report report;
    report.status =
        status_from_int(run_transaction(scenario_for(policy, transaction), &report)).value_or(Status::abort);
    return report;
}

int run_transaction(const Scenario& scenario, Report* report) {
    constexpr std::array functions{pam_authenticate, pam_setcred,       pam_acct_mgmt,
                                   pam_open_session, pam_close_session, pam_chauthtok};
    Handle handle(scenario, report);
    int& status = handle.status;
    if (status == PAM_SUCCESS) status = pam_set_item(handle.pamh, PAM_FAIL_DELAY, reinterpret_cast<void*>(skip_delay));
    for (const auto& [item, value] : scenario.transaction.items)
        if (status == PAM_SUCCESS) status = pam_set_item(handle.pamh, static_cast<int>(item), value.c_str());
    for (const auto operation : scenario.transaction.operations)
        if (status == PAM_SUCCESS) status = functions.at(static_cast<std::size_t>(operation))(handle.pamh, 0);
    if (status != PAM_SUCCESS) return status;

    char** variables = pam_getenvlist(handle.pamh);
    for (char** variable = variables; variable != nullptr && *variable != nullptr; ++variable) {
        if (report != nullptr) report->environment.emplace_back(*variable);
        std::free(*variable);
    }
    std::free(static_cast<void*>(variables));
    return status;
}

int run_cancellable_transaction(const Scenario& scenario) {
    trial().status = PAM_ABORT;
    pthread_t thread{};
    // NOLINTNEXTLINE(*-const-cast)
    if (pthread_create(&thread, nullptr, transaction_thread, const_cast<Scenario*>(&scenario)) != 0) std::abort();
    pthread_join(thread, nullptr);
    trial().is_armed = false;
    return trial().status;
}

void start_and_end(const Scenario& scenario) {
    const Handle handle(scenario);
}

} // namespace gatehouse::test_kit
