#include "conversation.hpp"

#include "log.hpp"

#include <cstdlib>

namespace gatehouse {

Reply converse(pam_handle& handle, int style, const char* message) {
    const pam_conv conversation = handle.items.conversation;
    if (conversation.conv == nullptr) return {misuse(&handle, "pam_prompt", "no conversation function")};

    const pam_message question{style, message};
    const pam_message* questions = &question;
    pam_response* responses = nullptr;
    Reply reply{conversation.conv(1, &questions, &responses, conversation.appdata_ptr)};
    if (responses != nullptr) reply.text.reset(responses->resp);
    std::free(responses);
    if (reply.code != PAM_SUCCESS) reply.text.reset();
    return reply;
}

} // namespace gatehouse
