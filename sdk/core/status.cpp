#include <gatehouse/status.hpp>

#include <gatehouse/names.hpp>

namespace gatehouse {
namespace {

constexpr std::array<const char*, status_count> status_names{"success",
                                                             "open_err",
                                                             "symbol_err",
                                                             "service_err",
                                                             "system_err",
                                                             "buf_err",
                                                             "perm_denied",
                                                             "auth_err",
                                                             "cred_insufficient",
                                                             "authinfo_unavail",
                                                             "user_unknown",
                                                             "maxtries",
                                                             "new_authtok_reqd",
                                                             "acct_expired",
                                                             "session_err",
                                                             "cred_unavail",
                                                             "cred_expired",
                                                             "cred_err",
                                                             "no_module_data",
                                                             "conv_err",
                                                             "authtok_err",
                                                             "authtok_recover_err",
                                                             "authtok_lock_busy",
                                                             "authtok_disable_aging",
                                                             "try_again",
                                                             "ignore",
                                                             "abort",
                                                             "authtok_expired",
                                                             "module_unknown",
                                                             "bad_item",
                                                             "conv_again",
                                                             "incomplete"};

constexpr std::array<const char*, operation_count> operation_names{"authenticate", "setcred",       "acct_mgmt",
                                                                   "open_session", "close_session", "chauthtok"};

} // namespace

const char* name_of(Status status) {
    return status_names[index_of(status)];
}

std::optional<Status> status_named(std::string_view name) {
    return enumerator_named<Status>(status_names, name);
}

const char* name_of(Operation operation) {
    return operation_names[index_of(operation)];
}

std::optional<Operation> operation_named(std::string_view name) {
    return enumerator_named<Operation>(operation_names, name);
}

} // namespace gatehouse
