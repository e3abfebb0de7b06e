// Returns what its arguments say, to try out a stack.
#include <gatehouse/declaration.hpp>

namespace gatehouse::pam_debug {
namespace {

Reading<Status> read_result(std::string_view text) {
    if (const auto status = status_named(text)) return {status};
    return {Status::service_err, concat("names no result: ", quote(text),
                                        "; pam.conf(5) lists them, and Linux-PAM takes any other word for success")};
}

Parsed<Status> result_option(const char* name, const char* help) {
    return {
        name, read_result, "", help, {.placeholder = "RESULT", .finding = "bad-option-value", .first_counts = true}};
}

} // namespace

struct Debug {
    static constexpr About about{.summary = "returns what its arguments say", .role = Role::helper};

    struct Settings {
        Parsed<Status> auth = result_option("auth", "The result of authenticate.");
        Parsed<Status> cred = result_option("cred", "The result of setcred.");
        Parsed<Status> acct = result_option("acct", "The result of acct_mgmt.");
        Parsed<Status> prechauthtok = result_option("prechauthtok", "The result of a password change's first pass.");
        Parsed<Status> chauthtok = result_option("chauthtok", "The result of a password change's second pass.");
        Parsed<Status> open_session = result_option("open_session", "The result of opening a session.");
        Parsed<Status> close_session = result_option("close_session", "The result of closing a session.");

        [[nodiscard]] const Parsed<Status>& option_for(Operation operation) const {
            switch (operation) {
            case Operation::authenticate: return auth;
            case Operation::setcred: return cred;
            case Operation::acct_mgmt: return acct;
            case Operation::open_session: return open_session;
            case Operation::close_session: return close_session;
            default: return chauthtok;
            }
        }
    };

    static void describe(const Settings& settings, Description& it) {
        DescriptionSection& section = it.always();
        for (const Operation operation : all_operations) {
            const Parsed<Status>& option = settings.option_for(operation);
            const Status status = option.get().value_or(Status::success);
            section.returns(operation, ResultSet::any().has(status) ? ResultSet{status} : ResultSet::any());
            if (option.is_faulty()) section.in_linux_pam_also_returns(operation, {Status::success});
        }
    }

    static Outcome run(const Settings& settings, ModuleCall& call) {
        const bool is_first_pass = call.operation() == Operation::chauthtok && call.has_flag(PAM_PRELIM_CHECK);
        const Parsed<Status>& option = is_first_pass ? settings.prechauthtok : settings.option_for(call.operation());
        if (!option.is_given()) return Status::success;
        if (!option.is_faulty()) call.show_info(concat(option.spelling(), name_of(*option)));
        return *option;
    }
};

} // namespace gatehouse::pam_debug

GATEHOUSE_DECLARE_FOR_ALL(pam_debug, gatehouse::pam_debug::Debug)
