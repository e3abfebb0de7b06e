// The functions that read and write a handle: items, module data and the environment.
#include "boundary.hpp"

using namespace gatehouse;

namespace {

bool may_touch_item(const pam_handle& handle, int item) {
    return handle.is_in_module || !Items::is_token(item);
}

int store_text_item(pam_handle& handle, int item, const char* value) {
    if (item == PAM_SERVICE) {
        if (value == nullptr) return PAM_BAD_ITEM;
        choose_service(handle, value);
        return PAM_SUCCESS;
    }
    if (item == PAM_AUTHTOK && value != handle.items.text(item)) handle.is_token_verified = false;
    if (item == PAM_USER) handle.user_question.failure = PAM_SUCCESS;
    handle.items.set_text(item, value);
    return PAM_SUCCESS;
}

int store_item(pam_handle& handle, int item, const void* value) {
    switch (item) {
    case PAM_CONV:
        if (value == nullptr)
            return misuse(&handle, "pam_set_item", "the conversation cannot be null", PAM_PERM_DENIED);
        handle.items.conversation = *static_cast<const pam_conv*>(value);
        return PAM_SUCCESS;
    case PAM_FAIL_DELAY:
        handle.items.delay_function = reinterpret_cast<DelayFunction>(const_cast<void*>(value));
        return PAM_SUCCESS;
    case PAM_XAUTHDATA:
        if (value == nullptr) return PAM_BAD_ITEM;
        return handle.items.set_x_authority(*static_cast<const pam_xauth_data*>(value)) ? PAM_SUCCESS : PAM_BAD_ITEM;
    default:
        if (!Items::is_text(item) || !may_touch_item(handle, item)) return PAM_BAD_ITEM;
        return store_text_item(handle, item, static_cast<const char*>(value));
    }
}

std::optional<const void*> lend_item(const pam_handle& handle, int item) {
    switch (item) {
    case PAM_CONV: return &handle.items.conversation;
    case PAM_FAIL_DELAY: return reinterpret_cast<const void*>(handle.items.delay_function);
    case PAM_XAUTHDATA: return &handle.items.x_authority();
    default:
        if (!Items::is_text(item) || !may_touch_item(handle, item)) return std::nullopt;
        return handle.items.text(item);
    }
}

} // namespace

GATEHOUSE_EXPORT int pam_set_item(pam_handle_t* pamh, int item_type, const void* item) {
    return entry_point(__func__, pamh, Caller::anyone, [&] { return store_item(*pamh, item_type, item); });
}

GATEHOUSE_EXPORT int pam_get_item(const pam_handle_t* pamh, int item_type, const void** item) {
    return entry_point(__func__, pamh, Caller::anyone, [&] {
        if (item == nullptr) return misuse(pamh, "pam_get_item", "nowhere to put the item", PAM_PERM_DENIED);
        const auto value = lend_item(*pamh, item_type);
        *item = value.value_or(nullptr);
        return value ? PAM_SUCCESS : PAM_BAD_ITEM;
    });
}

GATEHOUSE_EXPORT int pam_set_data(pam_handle_t* pamh, const char* name, void* data,
                                  void (*cleanup)(pam_handle_t*, void*, int)) {
    return entry_point(__func__, pamh, Caller::module, [&] {
        if (name == nullptr) return PAM_SYSTEM_ERR;
        pamh->data.set(pamh, name, data, cleanup);
        return PAM_SUCCESS;
    });
}

GATEHOUSE_EXPORT int pam_get_data(const pam_handle_t* pamh, const char* name, const void** data) {
    return entry_point(__func__, pamh, Caller::module, [&] {
        if (name == nullptr || data == nullptr) return PAM_SYSTEM_ERR;
        const auto found = pamh->data.find(name);
        if (!found) return PAM_NO_MODULE_DATA;
        *data = *found;
        return PAM_SUCCESS;
    });
}

GATEHOUSE_EXPORT int pam_putenv(pam_handle_t* pamh, const char* name_value) {
    if (pamh == nullptr) return PAM_ABORT;
    return guarded([&] {
        if (name_value == nullptr) return misuse(pamh, "pam_putenv", "no variable was given", PAM_PERM_DENIED);
        const std::string_view entry = name_value;
        if (entry.empty() || entry.starts_with('='))
            return misuse(pamh, "pam_putenv", "the name is empty", PAM_BAD_ITEM);
        if (entry.find('=') == std::string_view::npos)
            return pamh->environment.remove(entry) ? PAM_SUCCESS : PAM_BAD_ITEM;
        pamh->environment.set(entry);
        return PAM_SUCCESS;
    });
}

GATEHOUSE_EXPORT const char* pam_getenv(pam_handle_t* pamh, const char* name) {
    return pamh != nullptr && name != nullptr ? pamh->environment.find(name) : nullptr;
}

GATEHOUSE_EXPORT char** pam_getenvlist(pam_handle_t* pamh) {
    return pamh != nullptr ? pamh->environment.copy() : nullptr;
}
