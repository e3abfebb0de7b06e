// The administrator's script that prepares an instance once it is mounted.
#pragma once

#include "pam_namespace/plan.hpp"

namespace gatehouse::pam_namespace {

/// The script for a line, if there is one. One that cannot be run is an error.
Result<std::optional<std::string>> find_init_script(const Rule& rule, const Root& root = {});

struct InitArguments {
    std::string polydir;
    std::string instance;
    bool is_new = false;
    // Whether only root can change what each path leads to.
    bool polydir_is_safe = false;
    bool instance_is_safe = false;
};

/// An exit status other than 0 is logged. Death by a signal, or running out of time, is an error.
Result<> run_init_script(const Login& login, const std::string& script, const InitArguments& arguments);

} // namespace gatehouse::pam_namespace
