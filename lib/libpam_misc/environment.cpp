// Moving variables in and out of a handle.
#include <gatehouse/guard.hpp>
#include <gatehouse/secret.hpp>
#include <gatehouse/text.hpp>

#include <security/pam_misc.h>

using namespace gatehouse;

GATEHOUSE_EXPORT int pam_misc_paste_env(pam_handle_t* pamh, const char* const* variables) {
    for (; variables != nullptr && *variables != nullptr; ++variables)
        if (const int code = pam_putenv(pamh, *variables); code != PAM_SUCCESS) return code;
    return PAM_SUCCESS;
}

GATEHOUSE_EXPORT char** pam_misc_copy_env(pam_handle_t* pamh) {
    return pam_getenvlist(pamh);
}

GATEHOUSE_EXPORT char** pam_misc_drop_env(char** variables) {
    for (char** variable = variables; variable != nullptr && *variable != nullptr; ++variable) wipe_and_free(*variable);
    free(static_cast<void*>(variables));
    return nullptr;
}

GATEHOUSE_EXPORT int pam_misc_setenv(pam_handle_t* pamh, const char* name, const char* value, int readonly) {
    if (name == nullptr || value == nullptr) return PAM_PERM_DENIED;
    if (readonly != 0 && pam_getenv(pamh, name) != nullptr) return PAM_PERM_DENIED;
    return guarded([&] { return pam_putenv(pamh, concat(name, '=', value).c_str()); });
}
