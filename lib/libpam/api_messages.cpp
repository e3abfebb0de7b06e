// The functions that speak to the user and to the log.
#include "boundary.hpp"
#include "conversation.hpp"

#include <gatehouse/scope_exit.hpp>

#include <security/pam_ext.h>

using namespace gatehouse;

namespace {

// These are the keys of the system's message catalogues, so not a letter may differ.
constexpr std::array<const char*, status_count> status_texts{
    "Success",
    "Failed to load module",
    "Symbol not found",
    "Error in service module",
    "System error",
    "Memory buffer error",
    "Permission denied",
    "Authentication failure",
    "Insufficient credentials to access authentication data",
    "Authentication service cannot retrieve authentication info",
    "User not known to the underlying authentication module",
    "Have exhausted maximum number of retries for service",
    "Authentication token is no longer valid; new one required",
    "User account has expired",
    "Cannot make/remove an entry for the specified session",
    "Authentication service cannot retrieve user credentials",
    "User credentials expired",
    "Failure setting user credentials",
    "No module specific data is present",
    "Conversation error",
    "Authentication token manipulation error",
    "Authentication information cannot be recovered",
    "Authentication token lock busy",
    "Authentication token aging disabled",
    "Failed preliminary check by password service",
    "The return value should be ignored by PAM dispatch",
    "Critical error - immediate abort",
    "Authentication token expired",
    "Module is unknown",
    "Bad item passed to pam_*_item()",
    "Conversation is waiting for event",
    "Application needs to call libpam again",
};

int ask_for_user(pam_handle& handle, const char* prompt) {
    UserQuestion& question = handle.user_question;
    if (question.failure != PAM_SUCCESS) return question.failure;
    if (prompt == nullptr) prompt = handle.items.text(PAM_USER_PROMPT);
    // A copy, because the conversation may set the item that it came from.
    const std::string asked = prompt != nullptr ? prompt : translate("login:");
    if (question.pending_prompt && question.pending_prompt != asked)
        return misuse(&handle, "pam_get_user", "resumed with another prompt", PAM_ABORT);
    question.pending_prompt.reset();

    const Reply reply = converse(handle, PAM_PROMPT_ECHO_ON, asked.c_str());
    if (reply.code == PAM_CONV_AGAIN) {
        question.pending_prompt = asked;
        return PAM_CONV_AGAIN;
    }
    if (!reply.text) return question.failure = reply.code == PAM_BUF_ERR ? PAM_BUF_ERR : PAM_CONV_ERR;
    handle.items.set_text(PAM_USER, reply.text.get());
    return PAM_SUCCESS;
}

} // namespace

GATEHOUSE_EXPORT const char* pam_strerror(pam_handle_t* /*pamh*/, int errnum) {
    const auto status = status_from_int(errnum);
    return translate(status ? status_texts[index_of(*status)] : "Unknown PAM error");
}

GATEHOUSE_EXPORT int pam_get_user(pam_handle_t* pamh, const char** user, const char* prompt) {
    return entry_point(__func__, pamh, Caller::anyone, [&] {
        if (user == nullptr) return misuse(pamh, "pam_get_user", "nowhere to put the name");
        *user = nullptr;
        const int code = pamh->items.text(PAM_USER) != nullptr ? PAM_SUCCESS : ask_for_user(*pamh, prompt);
        if (code == PAM_SUCCESS) *user = pamh->items.text(PAM_USER);
        return code;
    });
}

GATEHOUSE_EXPORT int pam_vprompt(pam_handle_t* pamh, int style, char** response, const char* format,
                                 va_list arguments) {
    if (response != nullptr) *response = nullptr;
    return entry_point(__func__, pamh, Caller::anyone, [&] {
        const MallocText message = print_allocated(format, arguments);
        if (!message) return PAM_BUF_ERR;
        Reply reply = converse(*pamh, style, message.get());
        if (reply.code != PAM_SUCCESS && reply.code != PAM_CONV_AGAIN) log_for(pamh, LOG_ERR, "conversation failed");
        if (response != nullptr) *response = reply.text.release();
        return reply.code;
    });
}

GATEHOUSE_EXPORT int pam_prompt(pam_handle_t* pamh, int style, char** response, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int code = pam_vprompt(pamh, style, response, format, arguments);
    va_end(arguments);
    return code;
}

GATEHOUSE_EXPORT void pam_vsyslog(const pam_handle_t* pamh, int priority, const char* format, va_list arguments) {
    const ScopeExit keep_errno([saved = errno] { errno = saved; });
    const MallocText message = print_allocated(format, arguments);
    const auto write = [&] {
        log_for(pamh, priority, message.get());
        return true;
    };
    if (!message || !guarded(write, false, false)) log_verbatim(LOG_CRIT, "PAM out of memory for a log line");
}

GATEHOUSE_EXPORT void pam_syslog(const pam_handle_t* pamh, int priority, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    pam_vsyslog(pamh, priority, format, arguments);
    va_end(arguments);
}
