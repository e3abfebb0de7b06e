#include <gatehouse/call.hpp>

#include <gatehouse/logger.hpp>
#include <gatehouse/print.hpp>

#include <security/pam_ext.h>

namespace gatehouse {
namespace {

std::optional<std::string_view> text_item(const pam_handle_t* handle, int item) {
    const void* value = nullptr;
    if (pam_get_item(handle, item, &value) != PAM_SUCCESS || value == nullptr) return std::nullopt;
    return static_cast<const char*>(value);
}

Level level_for(const Error& error) {
    for (const int shortage : {ENOMEM, EMFILE, ENFILE, ENOSPC})
        if (error.code == shortage) return Level::critical;
    return error.where.file.empty() ? Level::error : Level::alert;
}

void write_to_syslog(void* handle, Level level, const char* line) {
    pam_syslog(static_cast<pam_handle_t*>(handle), static_cast<int>(level), "%s", line);
}

} // namespace

void detail::Logger::write(Level level, std::string_view text) const {
    writer_(destination_, level, printable(text).c_str());
}

void detail::Logger::log(const Error& error) const {
    if (!error.message.empty()) write(level_for(error), error.to_string());
}

ModuleCall::ModuleCall(pam_handle_t* handle, Operation operation, int flags, Arguments arguments)
    : Logger(write_to_syslog, handle, arguments.has("debug")), arguments_(arguments), handle_(handle),
      operation_(operation), flags_(static_cast<unsigned>(flags)) {}

Result<> pam_result(int code, std::string_view action) {
    if (code == PAM_SUCCESS) return {};
    if (code == PAM_CONV_AGAIN) return fail(Status::incomplete);
    const Status status = status_from_int(code).value_or(Status::system_err);
    return fail(status, action.empty() ? std::string() : concat(action, ": ", name_of(status)));
}

std::optional<std::string_view> ModuleCall::item(Item item) const {
    return text_item(handle_, static_cast<int>(item));
}

Result<> ModuleCall::set_item(Item item, std::string_view value) {
    return pam_result(pam_set_item(handle_, static_cast<int>(item), std::string(value).c_str()), "cannot set an item");
}

Result<std::string_view> ModuleCall::user() {
    const char* name = nullptr;
    TRY(pam_result(pam_get_user(handle_, &name, nullptr), "cannot determine user name"));
    if (name == nullptr) return fail(Status::user_unknown, "cannot determine user name");
    return name;
}

Result<Account> ModuleCall::account() {
    auto found = TRY(find_account(TRY(user())));
    if (!found) return fail(Status::user_unknown);
    return std::move(*found);
}

std::optional<std::string_view> ModuleCall::exposed_user() const {
    return arguments_.has("expose_account") ? item(Item::user) : std::nullopt;
}

std::optional<std::string_view> ModuleCall::token(Token token) const {
    return text_item(handle_, static_cast<int>(token));
}

Result<> ModuleCall::set_token(Token token, const char* value) {
    return pam_result(pam_set_item(handle_, static_cast<int>(token), value), "cannot store a password");
}

Result<std::string_view> ModuleCall::password(Token token, const char* prompt) {
    const char* value = nullptr;
    TRY(pam_result(pam_get_authtok(handle_, static_cast<int>(token), &value, prompt)));
    if (value == nullptr) return fail(Status::auth_err);
    return value;
}

void ModuleCall::show_info(std::string_view text) {
    if (!is_silent()) std::ignore = send(PAM_TEXT_INFO, text);
}

void ModuleCall::show_error(std::string_view text) {
    if (!is_silent()) std::ignore = send(PAM_ERROR_MSG, text);
}

void ModuleCall::show_warning(std::string_view text) {
    if (!arguments_.has("no_warn")) show_error(text);
}

Result<> ModuleCall::send(int style, std::string_view text) {
    return pam_result(pam_prompt(handle_, style, nullptr, "%s", std::string(text).c_str()));
}

Result<Secret> ModuleCall::converse(int style, std::string_view prompt) {
    char* reply = nullptr;
    const int code = pam_prompt(handle_, style, &reply, "%s", std::string(prompt).c_str());
    const MallocText owned(reply);
    TRY(pam_result(code));
    if (!owned) return fail(Status::conv_err, "the application gave no answer");
    return Secret(owned.get());
}

Result<std::string> ModuleCall::ask(std::string_view prompt) {
    const Secret reply = TRY(converse(PAM_PROMPT_ECHO_ON, prompt));
    return std::string(reply.view());
}

Result<Secret> ModuleCall::ask_secret(std::string_view prompt) {
    return converse(PAM_PROMPT_ECHO_OFF, prompt);
}

std::optional<std::string_view> ModuleCall::variable(std::string_view name) const {
    const char* value = pam_getenv(handle_, std::string(name).c_str());
    if (value == nullptr) return std::nullopt;
    return value;
}

Result<> ModuleCall::set_variable(std::string_view name, std::string_view value) {
    return pam_result(pam_putenv(handle_, concat(name, '=', value).c_str()), concat("cannot set ", name));
}

Result<> ModuleCall::unset_variable(std::string_view name) {
    if (!variable(name)) return {};
    return pam_result(pam_putenv(handle_, std::string(name).c_str()), concat("cannot unset ", name));
}

Result<> ModuleCall::set_data(const char* name, void* data, void (*cleanup)(pam_handle_t*, void*, int)) {
    return pam_result(pam_set_data(handle_, name, data, cleanup), "cannot keep data");
}

void* ModuleCall::data(const char* name) const {
    const void* value = nullptr;
    return pam_get_data(handle_, name, &value) == PAM_SUCCESS ? const_cast<void*>(value) : nullptr;
}

} // namespace gatehouse
