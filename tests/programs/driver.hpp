// The families of commands that only an application has. Each returns nothing for a command that is not its own.
#pragma once

#include "handle_calls.hpp"

namespace script {

// Answers from a queue, and reports every message.
const pam_conv& scripted_conversation();
std::optional<Reply> call_conversation(pam_handle_t* handle, const Words& words);
std::optional<Reply> call_process(pam_handle_t* handle, const Words& words);
std::optional<Reply> call_misc(pam_handle_t* handle, const Words& words);

// LeakSanitizer traces the process at exit, which needs one identity throughout.
void settle_identity();

} // namespace script
