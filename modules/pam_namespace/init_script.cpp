#include "pam_namespace/init_script.hpp"

#include "os/helper.hpp"
#include "pam_namespace/config_files.hpp"

#include <unistd.h>

namespace gatehouse::pam_namespace {
namespace {

Result<bool> is_script_present(const std::string& path, const Root& root) {
    struct stat status{};
    if (stat(root.locate(path).c_str(), &status) != 0) {
        if (is_absence(errno)) return false;
        return fail_errno("cannot examine the init script ", quote(path));
    }
    if (S_ISREG(status.st_mode) && (status.st_mode & (S_IXUSR | S_IXGRP | S_IXOTH)) != 0) return true;
    return fail(Status::session_err, concat("the init script ", quote(path), " is not executable"));
}

// The exec context is the one that the user's session is to have.
Result<Ending> run_in_own_domain(const Login& login, const Helper& helper) {
    const std::string of_session = login.selinux ? TRY(login.selinux->exec_context()) : "";
    if (of_session.empty()) return run_helper(helper);
    TRY(login.selinux->set_exec_context(""));
    auto ending = run_helper(helper);
    TRY(login.selinux->set_exec_context(of_session));
    return ending;
}

} // namespace

Result<std::optional<std::string>> find_init_script(const Rule& rule, const Root& root) {
    if (rule.no_init) return std::nullopt;
    if (!rule.init_script.empty()) {
        if (!TRY(is_script_present(rule.init_script, root))) return std::nullopt;
        return rule.init_script;
    }
    for (const std::string_view directory : config_directories)
        if (std::string path = concat(directory, "/namespace.init"); TRY(is_script_present(path, root))) return path;
    return std::nullopt;
}

Result<> run_init_script(const Login& login, const std::string& script, const InitArguments& arguments) {
    const auto digit = [](bool flag) { return flag ? "1" : "0"; };
    const Helper helper{.arguments = {script, arguments.polydir, arguments.instance, digit(arguments.is_new),
                                      login.user.name, digit(arguments.polydir_is_safe),
                                      digit(arguments.instance_is_safe)},
                        .output = InheritOutput{},
                        .patience = std::chrono::seconds(login.init_seconds),
                        .uid = geteuid()};
    const Ending ending = TRY(run_in_own_domain(login, helper));
    if (ending.is_success()) return {};
    std::string account = concat("the init script ", quote(script), " failed: ", ending.to_string());
    if (ending.kind != Ending::Kind::exited) return fail(Status::session_err, std::move(account));
    login.call.log(Level::error, account);
    return {};
}

} // namespace gatehouse::pam_namespace
