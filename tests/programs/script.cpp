#include "script.hpp"

#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <unistd.h>

namespace script {
namespace {

constexpr int hexadecimal = 16;

std::optional<std::string> decode_word(std::string_view word) {
    if (word == "!") return std::nullopt;
    std::string decoded;
    for (std::size_t at = 0; at < word.size(); ++at) {
        unsigned byte = static_cast<unsigned char>(word[at]);
        if (byte == '%' && at + 2 < word.size()) {
            std::from_chars(word.data() + at + 1, word.data() + at + 3, byte, hexadecimal);
            at += 2;
        }
        decoded += static_cast<char>(byte);
    }
    return decoded;
}

} // namespace

Words::Words(std::string_view line, char separator) {
    for (;;) {
        const auto end = line.find(separator);
        words_.push_back(decode_word(line.substr(0, end)));
        if (end == std::string_view::npos) return;
        line.remove_prefix(end + 1);
    }
}

std::string_view Words::command() const {
    const char* name = text(0);
    return name != nullptr ? name : "";
}

const char* Words::text(std::size_t index) const {
    if (index >= words_.size()) return nullptr;
    const auto& word = words_[index];
    return word ? word->c_str() : nullptr;
}

long Words::number(std::size_t index) const {
    const char* digits = text(index);
    return digits != nullptr ? std::strtol(digits, nullptr, 0) : 0;
}

std::vector<const char*> Words::vector_from(std::size_t first) const {
    std::vector<const char*> texts;
    for (auto index = first; index < size(); ++index) texts.push_back(text(index));
    texts.push_back(nullptr);
    return texts;
}

std::string json(std::string_view text) {
    constexpr std::string_view digits = "0123456789abcdef";
    std::string quoted = "\"";
    for (const char character : text) {
        const auto byte = static_cast<unsigned char>(character);
        if (byte < ' ' || byte == '"' || byte == '\\') {
            quoted += {'\\', 'u', '0', '0', digits[byte / digits.size()], digits[byte % digits.size()]};
        } else {
            quoted += character;
        }
    }
    return quoted + '"';
}

std::string json(const char* text) {
    return text != nullptr ? json(std::string_view(text)) : "null";
}

std::string json_list(const char* const* texts) {
    if (texts == nullptr) return "null";
    std::string list = "[";
    for (const auto* text = texts; *text != nullptr; ++text) list += (text == texts ? "" : ",") + json(*text);
    return list + "]";
}

Object& Object::raw(const char* key, const std::string& encoded) {
    members_ += (members_.empty() ? "" : ",") + json(key) + ":" + encoded;
    return *this;
}

Object reply_event(const char* kind, const Words& words, const Reply& reply) {
    return event(kind).text("command", words.text(0)).number("status", reply.status).raw("value", reply.value);
}

void write_all(int descriptor, std::string_view bytes) {
    while (!bytes.empty()) {
        const auto written = ::write(descriptor, bytes.data(), bytes.size());
        if (written < 0 && errno == EINTR) continue;
        if (written <= 0) return;
        bytes.remove_prefix(static_cast<std::size_t>(written));
    }
}

} // namespace script
