#include "driver.hpp"

#include <cstdlib>
#include <deque>

namespace script {
namespace {

struct Answer {
    std::optional<std::string> text;
    // With a status the conversation returns at once, and gives no array of responses.
    std::optional<int> status;
    // The response is the text this many times, so that the whole of it exists nowhere else in memory.
    std::size_t repeats = 1;
};

using Answers = std::deque<Answer>;

Answer next_answer(Answers& answers) {
    if (answers.empty()) return {std::nullopt, PAM_CONV_ERR};
    Answer answer = answers.front();
    answers.pop_front();
    return answer;
}

char* repeated(const std::string& text, std::size_t times) {
    auto* whole = static_cast<char*>(std::calloc((text.size() * times) + 1, 1));
    for (std::size_t index = 0; index < times; ++index) text.copy(whole + (index * text.size()), text.size());
    return whole;
}

int converse(int count, const pam_message** messages, pam_response** responses, void* queue) {
    std::vector<Answer> given(static_cast<std::size_t>(count));
    for (std::size_t index = 0; index < given.size(); ++index) {
        const int style = messages[index]->msg_style;
        report(event("message").number("style", style).text("text", messages[index]->msg));
        if (style == PAM_TEXT_INFO || style == PAM_ERROR_MSG) continue;
        given[index] = next_answer(*static_cast<Answers*>(queue));
        if (const auto status = given[index].status) return *status;
    }
    if (responses == nullptr) return PAM_SUCCESS;
    *responses = static_cast<pam_response*>(std::calloc(given.size(), sizeof(pam_response)));
    for (std::size_t index = 0; index < given.size(); ++index) {
        if (const auto& text = given[index].text) (*responses)[index].resp = repeated(*text, given[index].repeats);
    }
    return PAM_SUCCESS;
}

void report_delay(int status, unsigned microseconds, void* application_data) {
    const bool own_data = application_data == scripted_conversation().appdata_ptr;
    report(event("delay").number("status", status).number("microseconds", microseconds).number("own_data", own_data));
}

Reply set_conversation_without_function(pam_handle_t* handle) {
    const pam_conv empty{nullptr, nullptr};
    return {pam_set_item(handle, PAM_CONV, &empty)};
}

} // namespace

const pam_conv& scripted_conversation() {
    static Answers answers;
    static const pam_conv conversation{converse, &answers};
    return conversation;
}

std::optional<Reply> call_conversation(pam_handle_t* handle, const Words& words) {
    auto& answers = *static_cast<Answers*>(scripted_conversation().appdata_ptr);
    const auto name = words.command();
    if (name == "answer") {
        const char* text = words.text(1);
        answers.push_back({text != nullptr ? std::optional<std::string>(text) : std::nullopt, std::nullopt});
        return Reply{};
    }
    if (name == "answer_by_repeating") {
        answers.push_back({words.text(1), std::nullopt, words.natural(2)});
        return Reply{};
    }
    if (name == "answer_status") {
        answers.push_back({std::nullopt, words.integer(1)});
        return Reply{};
    }
    if (name == "set_conversation_without_function") return set_conversation_without_function(handle);
    if (name == "report_delays") {
        return Reply{pam_set_item(handle, PAM_FAIL_DELAY, reinterpret_cast<const void*>(report_delay))};
    }
    return std::nullopt;
}

} // namespace script
