// Every function of libpam that takes a handle, as a script command named after it without "pam_" or "pam_modutil_".
// The driver runs them as an application and the probe runs them as a module.
#pragma once

#include "script.hpp"

#include <security/pam_appl.h>

namespace script {

// Empty when there is no such command.
std::optional<Reply> call_on_handle(pam_handle_t* handle, const Words& words);
std::optional<Reply> call_modutil(pam_handle_t* handle, const Words& words);

// Each program says where its events go.
void report(const Object& event);

} // namespace script
