// Commands for libpam_misc.
#include "driver.hpp"

#include <security/pam_misc.h>

#include <cstdlib>
#include <ctime>
#include <dlfcn.h>

namespace script {
namespace {

// "misc_conv STYLE TEXT [STYLE TEXT...]"
Reply converse_on_terminal(const Words& words) {
    std::vector<pam_message> messages;
    for (std::size_t index = 1; index + 1 < words.size(); index += 2) {
        messages.push_back({words.integer(index), words.text(index + 1)});
    }
    std::vector<const pam_message*> pointers;
    pointers.reserve(messages.size());
    for (const auto& message : messages) pointers.push_back(&message);

    pam_response* responses = nullptr;
    const int status = misc_conv(static_cast<int>(messages.size()), pointers.data(), &responses, nullptr);
    if (responses == nullptr) return {status};
    std::string list;
    for (std::size_t index = 0; index < messages.size(); ++index) {
        list += (index == 0 ? "" : ",") + json(responses[index].resp);
        std::free(responses[index].resp);
    }
    std::free(responses);
    return {status, "[" + list + "]"};
}

// "misc_deadlines WARN DIE [WARN_LINE DIE_LINE]", in seconds from now; null for none.
Reply set_deadlines(const Words& words) {
    static Words kept = words;
    kept = words;
    const auto deadline = [&](std::size_t index) {
        return words.text(index) != nullptr ? std::time(nullptr) + words.number(index) : 0;
    };
    pam_misc_conv_warn_time = deadline(1);
    pam_misc_conv_die_time = deadline(2);
    if (kept.text(3) != nullptr) pam_misc_conv_warn_line = kept.text(3);
    if (kept.text(4) != nullptr) pam_misc_conv_die_line = kept.text(4);
    return {};
}

// Answers a binary prompt with the same bytes under the next control number.
int echo_binary_prompt(void* /*appdata*/, pamc_bp_t* prompt) {
    ++reinterpret_cast<unsigned char*>(*prompt)[4];
    return PAM_SUCCESS;
}

Reply converse_in_binary(bool has_handler) {
    pam_binary_handler_fn = has_handler ? echo_binary_prompt : nullptr;
    constexpr std::string_view packet("\0\0\0\7\1hi", 7);
    const pam_message message{PAM_BINARY_PROMPT, packet.data()};
    const pam_message* messages = &message;
    pam_response* responses = nullptr;
    const int status = misc_conv(1, &messages, &responses, nullptr);
    if (responses == nullptr) return {status};
    Reply reply{status, json(std::string_view(responses->resp, packet.size()))};
    auto* answer = reinterpret_cast<pamc_bp_t>(responses->resp);
    pam_binary_handler_free(nullptr, &answer);
    std::free(responses);
    return reply;
}

// Linux-PAM no longer has this function.
Reply copy_environment(pam_handle_t* handle) {
    const auto copy = reinterpret_cast<char** (*)(pam_handle_t*)>(dlsym(RTLD_DEFAULT, "pam_misc_copy_env"));
    if (copy == nullptr) return {PAM_SYMBOL_ERR};
    char** list = copy(handle);
    Reply reply{0, json_list(list)};
    pam_misc_drop_env(list);
    return reply;
}

Reply describe_variables() {
    Object state;
    state.number("warn_time", pam_misc_conv_warn_time).number("die_time", pam_misc_conv_die_time);
    state.text("warn_line", pam_misc_conv_warn_line).text("die_line", pam_misc_conv_die_line);
    state.number("died", pam_misc_conv_died).number("has_binary_handler", pam_binary_handler_fn != nullptr);
    state.number("has_binary_free", pam_binary_handler_free != nullptr);
    return {0, state.str()};
}

} // namespace

std::optional<Reply> call_misc(pam_handle_t* handle, const Words& words) {
    const auto name = words.command();
    if (name == "misc_conv") return converse_on_terminal(words);
    if (name == "misc_binary") return converse_in_binary(words.integer(1) != 0);
    if (name == "misc_copy_env") return copy_environment(handle);
    if (name == "misc_deadlines") return set_deadlines(words);
    if (name == "misc_variables") return describe_variables();
    if (name == "misc_setenv") return Reply{pam_misc_setenv(handle, words.text(1), words.text(2), words.integer(3))};
    if (name == "misc_paste_env") return Reply{pam_misc_paste_env(handle, words.vector_from(1).data())};
    if (name == "misc_drop_env") return Reply{0, json_list(pam_misc_drop_env(pam_getenvlist(handle)))};
    return std::nullopt;
}

} // namespace script
