// misc_conv, and the variables that steer it.
#include "terminal.hpp"

#include <gatehouse/guard.hpp>
#include <gatehouse/scope_exit.hpp>
#include <gatehouse/text.hpp>

#include <security/pam_misc.h>

using namespace gatehouse;

namespace {

void free_binary_prompt(void* /*appdata*/, pamc_bp_t* prompt) {
    if (*prompt != nullptr) explicit_bzero(*prompt, PAM_BP_SIZE(*prompt));
    free(*prompt);
    *prompt = nullptr;
}

bool answer_prompt(const pam_message& message, pam_response& response) {
    const TypedLine line = read_typed_line(message.msg, message.msg_style == PAM_PROMPT_ECHO_ON ? Echo::on : Echo::off);
    if (line.kind != TypedLine::Kind::text) return line.kind == TypedLine::Kind::end_of_input;
    response.resp = strdup(line.text.c_str());
    return response.resp != nullptr;
}

bool answer_binary_prompt(const pam_message& message, pam_response& response, void* appdata) {
    const std::size_t size = PAM_BP_SIZE(message.msg);
    if (pam_binary_handler_fn == nullptr || size < PAM_BP_MIN_SIZE || size > PAM_BP_MAX_LENGTH) return false;
    auto* prompt = static_cast<pamc_bp_t>(calloc(1, size + 1));
    if (prompt == nullptr) return false;
    memcpy(prompt, message.msg, size);
    const int code = pam_binary_handler_fn(appdata, &prompt);
    response.resp = reinterpret_cast<char*>(prompt);
    return code == PAM_SUCCESS && prompt != nullptr;
}

bool answer_message(const pam_message& message, pam_response& response, void* appdata) {
    if (message.msg == nullptr) return false;
    switch (message.msg_style) {
    case PAM_PROMPT_ECHO_OFF:
    case PAM_PROMPT_ECHO_ON: return answer_prompt(message, response);
    case PAM_ERROR_MSG: return fprintf(stderr, "%s\n", message.msg) >= 0;
    case PAM_TEXT_INFO: return fprintf(stdout, "%s\n", message.msg) >= 0;
    case PAM_BINARY_PROMPT: return answer_binary_prompt(message, response, appdata);
    default: (void)fprintf(stderr, translate("erroneous conversation (%d)\n"), message.msg_style); return false;
    }
}

void discard_responses(std::span<const pam_message*> messages, pam_response* responses, void* appdata) {
    for (std::size_t index = 0; index < messages.size(); ++index) {
        char* text = responses[index].resp;
        auto* binary = reinterpret_cast<pamc_bp_t>(text);
        if (text != nullptr && messages[index]->msg_style == PAM_BINARY_PROMPT)
            pam_binary_handler_free(appdata, &binary);
        else
            wipe_and_free(text);
    }
    free(responses);
}

} // namespace

#pragma GCC visibility push(default)
time_t pam_misc_conv_warn_time = 0;
time_t pam_misc_conv_die_time = 0;
const char* pam_misc_conv_warn_line = "...Time is running out...\n";
const char* pam_misc_conv_die_line = "...Sorry, your time is up!\n";
int pam_misc_conv_died = 0;
int (*pam_binary_handler_fn)(void* appdata, pamc_bp_t* prompt) = nullptr;
void (*pam_binary_handler_free)(void* appdata, pamc_bp_t* prompt) = free_binary_prompt;
#pragma GCC visibility pop

GATEHOUSE_EXPORT int misc_conv(int count, const pam_message** messages, pam_response** responses, void* appdata) {
    if (count <= 0 || messages == nullptr || responses == nullptr) return PAM_CONV_ERR;
    const std::span questions(messages, static_cast<std::size_t>(count));
    auto* answers = static_cast<pam_response*>(calloc(questions.size(), sizeof(pam_response)));
    if (answers == nullptr) return PAM_CONV_ERR;
    ScopeExit discard([&] { discard_responses(questions, answers, appdata); });

    const auto answer_all = [&] {
        for (std::size_t index = 0; index < questions.size(); ++index)
            if (questions[index] == nullptr || !answer_message(*questions[index], answers[index], appdata))
                return false;
        return true;
    };
    if (!guarded(answer_all, false, false)) return PAM_CONV_ERR;
    discard.dismiss();
    *responses = answers;
    return PAM_SUCCESS;
}
