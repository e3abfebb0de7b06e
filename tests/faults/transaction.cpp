// The application: one transaction, with a conversation that may misbehave.
#include "faults.hpp"

#include <pthread.h>

#include <cstdlib>
#include <cstring>
#include <optional>

namespace faults {
namespace {

enum class Misbehaviour : std::uint8_t { no_array, null_text, huge_text, error, again, nonsense, count };

struct Dialogue {
    const Scenario* scenario;
    std::size_t answered = 0;
};

std::optional<Misbehaviour> next_misbehaviour() {
    std::optional<Misbehaviour> chosen;
    for (int each = 0; each < static_cast<int>(Misbehaviour::count); ++each)
        if (trial().strikes(Kind::conversation)) chosen = static_cast<Misbehaviour>(each);
    return chosen;
}

char* huge_text() {
    constexpr std::size_t size = std::size_t{1} << 20U;
    auto* text = static_cast<char*>(std::calloc(size + 1, 1));
    return static_cast<char*>(std::memset(text, 'A', size));
}

int converse_badly(int count, const pam_message** messages, pam_response** responses, void* context) {
    pthread_testcancel();
    auto& [scenario, answered] = *static_cast<Dialogue*>(context);
    const auto misbehaviour = next_misbehaviour();
    if (misbehaviour == Misbehaviour::no_array) return PAM_SUCCESS;
    if (misbehaviour == Misbehaviour::error || count != 1) return PAM_CONV_ERR;
    if (misbehaviour == Misbehaviour::again) return PAM_CONV_AGAIN;
    if (misbehaviour == Misbehaviour::nonsense) return -1;

    const bool is_prompt =
        messages[0]->msg_style == PAM_PROMPT_ECHO_OFF || messages[0]->msg_style == PAM_PROMPT_ECHO_ON;
    if (is_prompt && answered == scenario->answers.size()) return PAM_CONV_ERR;
    auto* response = static_cast<pam_response*>(std::calloc(1, sizeof(pam_response)));
    if (response == nullptr) return PAM_BUF_ERR;
    if (misbehaviour == Misbehaviour::huge_text) response->resp = huge_text();
    if (is_prompt && !misbehaviour) response->resp = strdup(scenario->answers[answered++].c_str());
    *responses = response;
    return PAM_SUCCESS;
}

void skip_delay(int /*status*/, unsigned /*microseconds*/, void* /*context*/) {}

class Handle {
public:
    explicit Handle(const Scenario& scenario) : dialogue_{&scenario} {
        const pam_conv conversation{converse_badly, &dialogue_};
        const char* user = scenario.user.empty() ? nullptr : scenario.user.c_str();
        status = pam_start(scenario.service.c_str(), user, &conversation, &pamh);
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

int run_transaction(const Scenario& scenario) {
    Handle handle(scenario);
    int& status = handle.status;
    if (status == PAM_SUCCESS) status = pam_set_item(handle.pamh, PAM_FAIL_DELAY, reinterpret_cast<void*>(skip_delay));
    for (const auto& [item, value] : scenario.items)
        if (status == PAM_SUCCESS) status = pam_set_item(handle.pamh, item, value.c_str());
    for (const auto operation : scenario.operations)
        if (status == PAM_SUCCESS) status = operation(handle.pamh, 0);
    if (status != PAM_SUCCESS) return status;

    char** variables = pam_getenvlist(handle.pamh);
    for (char** variable = variables; variable != nullptr && *variable != nullptr; ++variable) std::free(*variable);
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

} // namespace faults
