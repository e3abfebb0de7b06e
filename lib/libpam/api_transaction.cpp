// The application's functions: beginning and ending a transaction, and the six operations.
#include "audit.hpp"
#include "boundary.hpp"
#include "dispatch.hpp"

#include <gatehouse/scope_exit.hpp>

#include <security/pam_appl.h>

using namespace gatehouse;

namespace {

int operation_entry(const char* function, pam_handle_t* pamh, Operation operation, int flags) {
    return entry_point(function, pamh, Caller::application, [&] {
        if (operation == Operation::chauthtok && (flags & (PAM_PRELIM_CHECK | PAM_UPDATE_AUTHTOK)) != 0)
            return misuse(pamh, function, "PAM_PRELIM_CHECK and PAM_UPDATE_AUTHTOK are the library's to set");
        return perform(*pamh, operation, flags);
    });
}

} // namespace

GATEHOUSE_EXPORT int pam_start_confdir(const char* service, const char* user, const pam_conv* conversation,
                                       const char* confdir, pam_handle_t** pamh) {
    return guarded([&] {
        if (pamh != nullptr) *pamh = nullptr;
        if (pamh == nullptr || service == nullptr || conversation == nullptr)
            return misuse(nullptr, "pam_start", "a service, a conversation and a place for the handle are needed");
        auto handle = std::make_unique<pam_handle>();
        handle->items.conversation = *conversation;
        handle->items.set_text(PAM_USER, user);
        if (confdir != nullptr) handle->confdir = confdir;
        if (!choose_service(*handle, canonical_service_name(service))) return PAM_ABORT;
        *pamh = handle.release();
        return PAM_SUCCESS;
    });
}

GATEHOUSE_EXPORT int pam_start(const char* service, const char* user, const pam_conv* conversation,
                               pam_handle_t** pamh) {
    return pam_start_confdir(service, user, conversation, nullptr, pamh);
}

GATEHOUSE_EXPORT int pam_end(pam_handle_t* pamh, int status) {
    return entry_point(__func__, pamh, Caller::application, [&] {
        const NoCancellation until_all_is_freed;
        const std::unique_ptr<pam_handle> handle(pamh);
        if (!handle->has_audited) guarded([&] { return audit_abandonment(*handle); }, false, false);
        handle->is_in_module = true;
        handle->data.clear(pamh, status);
        return PAM_SUCCESS;
    });
}

GATEHOUSE_EXPORT int pam_authenticate(pam_handle_t* pamh, int flags) {
    return operation_entry(__func__, pamh, Operation::authenticate, flags);
}

GATEHOUSE_EXPORT int pam_setcred(pam_handle_t* pamh, int flags) {
    return operation_entry(__func__, pamh, Operation::setcred, flags == 0 ? int{PAM_ESTABLISH_CRED} : flags);
}

GATEHOUSE_EXPORT int pam_acct_mgmt(pam_handle_t* pamh, int flags) {
    return operation_entry(__func__, pamh, Operation::acct_mgmt, flags);
}

GATEHOUSE_EXPORT int pam_open_session(pam_handle_t* pamh, int flags) {
    return operation_entry(__func__, pamh, Operation::open_session, flags);
}

GATEHOUSE_EXPORT int pam_close_session(pam_handle_t* pamh, int flags) {
    return operation_entry(__func__, pamh, Operation::close_session, flags);
}

GATEHOUSE_EXPORT int pam_chauthtok(pam_handle_t* pamh, int flags) {
    return operation_entry(__func__, pamh, Operation::chauthtok, flags);
}

GATEHOUSE_EXPORT int pam_fail_delay(pam_handle_t* pamh, unsigned int microseconds) {
    return entry_point(__func__, pamh, Caller::anyone, [&] {
        pamh->longest_delay = std::max(pamh->longest_delay, microseconds);
        return PAM_SUCCESS;
    });
}

GATEHOUSE_EXPORT int gatehouse_set_trace(pam_handle_t* pamh, void (*observer)(const gatehouse_trace_event*, void*),
                                         void* context) {
    return entry_point(__func__, pamh, Caller::application, [&] {
        pamh->tracer = {observer, context};
        return PAM_SUCCESS;
    });
}
