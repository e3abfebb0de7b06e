#include "transaction.hpp"

#include "style.hpp"

#include <gatehouse/account.hpp>
#include <gatehouse/fd.hpp>
#include <gatehouse/names.hpp>

#include <fmt/core.h>
#include <grp.h>
#include <security/gatehouse_trace.h>
#include <security/pam_misc.h>
#include <sys/wait.h>

#include <algorithm>

namespace gatehouse::pamctl {
namespace {

void print_trace_event(const gatehouse_trace_event* event, void* /*context*/) {
    const std::string_view result = event->result;
    const Style style = result == "success" ? Style::good : result == "ignore" ? Style::faint : Style::bad;
    const std::string place = concat(std::string(2 * std::size_t{event->depth}, ' '), event->file, ':', event->line);
    const std::string remark = *event->remark == '\0' ? "" : concat("  (", printable(event->remark), ')');
    fmt::print("  {:<13} {:<34} {:<18} {} -> {}{}\n", event->operation, printable(place), printable(event->module),
               styled(style, result), event->action, styled(Style::faint, remark));
    (void)fflush(stdout);
}

void print_result(const char* step, int code) {
    const auto status = status_from_int(code);
    fmt::print("{}: {} ({})\n", step,
               styled(code == PAM_SUCCESS ? Style::good : Style::bad, status ? name_of(*status) : "unknown"),
               pam_strerror(nullptr, code));
    (void)fflush(stdout);
}

// The groups are the account's and those that modules added to this process, as pam_group does.
Result<> become(const Account& account, const std::vector<gid_t>& added_groups) {
    if (geteuid() == account.uid) return {};
    std::vector<gid_t> groups = TRY(groups_of(account));
    groups.insert(groups.end(), added_groups.begin(), added_groups.end());
    if (setgroups(groups.size(), groups.data()) != 0 || setresgid(account.gid, account.gid, account.gid) != 0 ||
        setresuid(account.uid, account.uid, account.uid) != 0)
        return fail_errno("cannot become ", account.name);
    return {};
}

std::vector<gid_t> process_groups() {
    std::vector<gid_t> groups(static_cast<std::size_t>(std::max(getgroups(0, nullptr), 0)));
    groups.resize(static_cast<std::size_t>(std::max(getgroups(static_cast<int>(groups.size()), groups.data()), 0)));
    return groups;
}

Result<> execute(pam_handle_t* handle, const Account& account, std::vector<std::string> command) {
    for (const auto& [name, value] : {std::pair("HOME", account.home.c_str()),
                                      {"USER", account.name.c_str()},
                                      {"LOGNAME", account.name.c_str()},
                                      {"SHELL", account.shell.c_str()},
                                      {"PATH", "/usr/local/bin:/usr/bin:/bin"}})
        pam_misc_setenv(handle, name, value, 1);
    environ = pam_getenvlist(handle);
    std::vector<char*> words;
    words.reserve(command.size() + 1);
    for (std::string& word : command) words.push_back(word.data());
    words.push_back(nullptr);
    execvp(words.front(), words.data());
    return fail_errno("cannot run ", command.front());
}

} // namespace

Transaction::~Transaction() {
    if (handle_ != nullptr) pam_end(handle_, last_result_);
}

bool Transaction::start(const std::string& service, const std::string& user, const std::string& confdir) {
    const pam_conv conversation{misc_conv, nullptr};
    inherited_groups_ = process_groups();
    last_result_ = pam_start_confdir(service.c_str(), user.empty() ? nullptr : user.c_str(), &conversation,
                                     confdir.empty() ? nullptr : confdir.c_str(), &handle_);
    if (last_result_ != PAM_SUCCESS) print_result("start", last_result_);
    return last_result_ == PAM_SUCCESS;
}

void Transaction::trace() {
    gatehouse_set_trace(handle_, print_trace_event, nullptr);
}

Result<> Transaction::set_item(int item, const std::string& value) {
    const int code = pam_set_item(handle_, item, value.c_str());
    if (code != PAM_SUCCESS) return fail(concat("cannot set an item: ", pam_strerror(handle_, code)));
    return {};
}

Result<> Transaction::put_variable(const std::string& entry) {
    if (pam_putenv(handle_, entry.c_str()) != PAM_SUCCESS)
        return fail(concat("--env needs NAME=VALUE, not ", quote(entry)));
    return {};
}

bool Transaction::perform(Operation operation, int flags) {
    constexpr std::array functions{pam_authenticate, pam_setcred,       pam_acct_mgmt,
                                   pam_open_session, pam_close_session, pam_chauthtok};
    last_result_ = functions[index_of(operation)](handle_, flags);
    print_result(name_of(operation), last_result_);
    return last_result_ == PAM_SUCCESS;
}

Result<bool> Transaction::run_as_user(const std::vector<std::string>& command) {
    const void* user = nullptr;
    pam_get_item(handle_, PAM_USER, &user);
    const auto account = TRY(find_account(user != nullptr ? static_cast<const char*>(user) : ""));
    if (!account) return fail("cannot run the command: the user has no account");
    std::vector<gid_t> added = process_groups();
    std::erase_if(added, [&](gid_t group) { return std::ranges::count(inherited_groups_, group) > 0; });

    (void)fflush(nullptr);
    const pid_t child = fork();
    if (child < 0) return fail_errno("cannot fork");
    if (child == 0) {
        const Result<> failure = become(*account, added).and_then([&] { return execute(handle_, *account, command); });
        fmt::print(stderr, "pamctl: {}\n", printable(failure.error().message));
        _exit(127);
    }
    int status = 0;
    if (retry_interrupted([&] { return waitpid(child, &status, 0); }) < 0)
        return fail_errno("cannot wait for the command");
    return status == 0;
}

} // namespace gatehouse::pamctl
