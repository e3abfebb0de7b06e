#include "handle_calls.hpp"

#include <security/pam_ext.h>
#include <security/pam_modules.h>

#include <cerrno>
#include <cstdarg>
#include <cstdlib>
#include <cstring>

namespace script {
namespace {

std::optional<Reply> call_operation(pam_handle_t* handle, const Words& words) {
    const auto name = words.command();
    if (name == "authenticate") return Reply{pam_authenticate(handle, words.integer(1))};
    if (name == "setcred") return Reply{pam_setcred(handle, words.integer(1))};
    if (name == "acct_mgmt") return Reply{pam_acct_mgmt(handle, words.integer(1))};
    if (name == "open_session") return Reply{pam_open_session(handle, words.integer(1))};
    if (name == "close_session") return Reply{pam_close_session(handle, words.integer(1))};
    if (name == "chauthtok") return Reply{pam_chauthtok(handle, words.integer(1))};
    if (name == "end") return Reply{pam_end(handle, words.integer(1))};
    return std::nullopt;
}

std::string describe_xauth(const pam_xauth_data& xauth) {
    const auto bytes = [](const char* data, int length) {
        return data != nullptr ? json(std::string_view(data, static_cast<std::size_t>(length))) : "null";
    };
    return "[" + bytes(xauth.name, xauth.namelen) + "," + bytes(xauth.data, xauth.datalen) + "]";
}

Reply get_item(pam_handle_t* handle, int item) {
    const void* value = nullptr;
    const int status = pam_get_item(handle, item, &value);
    if (value == nullptr) return {status};
    if (item == PAM_CONV || item == PAM_FAIL_DELAY) return {status, "true"};
    if (item == PAM_XAUTHDATA) return {status, describe_xauth(*static_cast<const pam_xauth_data*>(value))};
    return {status, json(static_cast<const char*>(value))};
}

Reply set_xauth(pam_handle_t* handle, std::string name, std::string data) {
    const pam_xauth_data xauth{static_cast<int>(name.size()), name.data(), static_cast<int>(data.size()), data.data()};
    return {pam_set_item(handle, PAM_XAUTHDATA, &xauth)};
}

// Passes the library its own pointer back, as modules that "refresh" an item do.
Reply set_item_to_itself(pam_handle_t* handle, int item) {
    const void* value = nullptr;
    pam_get_item(handle, item, &value);
    return {pam_set_item(handle, item, value)};
}

Reply list_environment(pam_handle_t* handle) {
    char** list = pam_getenvlist(handle);
    Reply reply{0, json_list(list)};
    for (char** entry = list; entry != nullptr && *entry != nullptr; ++entry) std::free(*entry);
    std::free(static_cast<void*>(list));
    return reply;
}

void clean_up_data(pam_handle_t* /*handle*/, void* data, int status) {
    report(event("cleanup").text("value", static_cast<const char*>(data)).number("status", status));
    std::free(data);
}

Reply set_data(pam_handle_t* handle, const char* name, const char* value) {
    char* copy = value != nullptr ? strdup(value) : nullptr;
    const int status = pam_set_data(handle, name, copy, clean_up_data);
    if (status != PAM_SUCCESS) std::free(copy);
    return {status};
}

Reply get_data(pam_handle_t* handle, const char* name) {
    const void* value = nullptr;
    const int status = pam_get_data(handle, name, &value);
    return {status, json(static_cast<const char*>(value))};
}

std::optional<Reply> call_state(pam_handle_t* handle, const Words& words) {
    const auto name = words.command();
    if (name == "set_item") return Reply{pam_set_item(handle, words.integer(1), words.text(2))};
    if (name == "set_item_to_itself") return set_item_to_itself(handle, words.integer(1));
    if (name == "set_xauth") return set_xauth(handle, words.text(1), words.text(2));
    if (name == "get_item") return get_item(handle, words.integer(1));
    if (name == "get_item_into_null") return Reply{pam_get_item(handle, words.integer(1), nullptr)};
    if (name == "putenv") return Reply{pam_putenv(handle, words.text(1))};
    if (name == "getenv") return Reply{0, json(pam_getenv(handle, words.text(1)))};
    if (name == "getenvlist") return list_environment(handle);
    if (name == "set_data") return set_data(handle, words.text(1), words.text(2));
    if (name == "set_data_without_cleanup") return Reply{pam_set_data(handle, words.text(1), nullptr, nullptr)};
    if (name == "get_data") return get_data(handle, words.text(1));
    if (name == "strerror") return Reply{0, json(pam_strerror(handle, words.integer(1)))};
    if (name == "fail_delay") return Reply{pam_fail_delay(handle, words.natural(1))};
    return std::nullopt;
}

__attribute__((format(printf, 4, 5))) int prompt_by_list(pam_handle_t* handle, int style, char** response,
                                                         const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int status = pam_vprompt(handle, style, response, format, arguments);
    va_end(arguments);
    return status;
}

__attribute__((format(printf, 3, 4))) void log_by_list(pam_handle_t* handle, int priority, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    pam_vsyslog(handle, priority, format, arguments);
    va_end(arguments);
}

Reply prompt(pam_handle_t* handle, const Words& words) {
    char* response = nullptr;
    const auto ask = words.command() == "prompt" ? pam_prompt : prompt_by_list;
    const int status = ask(handle, words.integer(1), &response, "%s", words.text(2));
    Reply reply{status, json(response)};
    std::free(response);
    return reply;
}

// pam_get_authtok_verify compares the answer with the token that its caller passes in.
Reply verify_token(pam_handle_t* handle, const char* prompt_text) {
    const void* item = nullptr;
    pam_get_item(handle, PAM_AUTHTOK, &item);
    const auto* token = static_cast<const char*>(item);
    const int status = pam_get_authtok_verify(handle, &token, prompt_text);
    return {status, json(status == PAM_SUCCESS ? token : nullptr)};
}

std::optional<Reply> call_dialogue(pam_handle_t* handle, const Words& words) {
    const auto name = words.command();
    const char* text = nullptr;
    const auto with_text = [&](int status) { return Reply{status, json(status == PAM_SUCCESS ? text : nullptr)}; };
    if (name == "get_user") return with_text(pam_get_user(handle, &text, words.text(1)));
    if (name == "get_authtok") return with_text(pam_get_authtok(handle, words.integer(1), &text, words.text(2)));
    if (name == "get_authtok_unreported") return Reply{pam_get_authtok(handle, PAM_AUTHTOK, &text, nullptr)};
    if (name == "get_authtok_noverify") return with_text(pam_get_authtok_noverify(handle, &text, words.text(1)));
    if (name == "get_authtok_verify") return verify_token(handle, words.text(1));
    if (name == "prompt" || name == "vprompt") return prompt(handle, words);
    if (name == "tell") return Reply{pam_prompt(handle, words.integer(1), nullptr, "%s", words.text(2))};
    return std::nullopt;
}

std::optional<Reply> call_log(pam_handle_t* handle, const Words& words) {
    const auto name = words.command();
    if (name == "syslog") {
        pam_syslog(handle, words.integer(1), "%s", words.text(2));
    } else if (name == "vsyslog") {
        log_by_list(handle, words.integer(1), "%s", words.text(2));
    } else if (name == "syslog_errno") {
        errno = words.integer(2);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat"
#pragma GCC diagnostic ignored "-Wpedantic"
        pam_syslog(handle, words.integer(1), "%m");
#pragma GCC diagnostic pop
    } else {
        return std::nullopt;
    }
    return Reply{};
}

} // namespace

std::optional<Reply> call_on_handle(pam_handle_t* handle, const Words& words) {
    for (const auto family : {call_operation, call_state, call_dialogue, call_log, call_modutil}) {
        if (auto reply = family(handle, words)) return reply;
    }
    return std::nullopt;
}

} // namespace script
