// The words of a script and the JSON of its report, shared by the driver and the probe module.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace script {

// A command and its arguments. In the text each word is percent-encoded, and a lone "!" is a null pointer.
class Words {
public:
    Words(std::string_view line, char separator);

    [[nodiscard]] std::size_t size() const { return words_.size(); }
    [[nodiscard]] std::string_view command() const;
    // Null for a null or absent word.
    [[nodiscard]] const char* text(std::size_t index) const;
    [[nodiscard]] long number(std::size_t index) const;
    [[nodiscard]] int integer(std::size_t index) const { return static_cast<int>(number(index)); }
    [[nodiscard]] unsigned natural(std::size_t index) const { return static_cast<unsigned>(number(index)); }
    // The words from `first` on, then a null pointer.
    [[nodiscard]] std::vector<const char*> vector_from(std::size_t first) const;

private:
    std::vector<std::optional<std::string>> words_;
};

std::string json(std::string_view text);
std::string json(const char* text);
std::string json_list(const char* const* texts);

class Object {
public:
    Object& text(const char* key, const char* value) { return raw(key, json(value)); }
    Object& number(const char* key, long value) { return raw(key, std::to_string(value)); }
    Object& raw(const char* key, const std::string& encoded);
    [[nodiscard]] std::string str() const { return "{" + members_ + "}"; }

private:
    std::string members_;
};

inline Object event(const char* kind) {
    return Object().text("event", kind);
}

struct Reply {
    int status = 0;
    std::string value = "null"; // JSON
};

Object reply_event(const char* kind, const Words& words, const Reply& reply);
void write_all(int descriptor, std::string_view bytes);

} // namespace script

// Defined and exported by the driver, so that a module's events fall in order among the application's.
extern "C" __attribute__((visibility("default"))) void pam_driver_report(const char* line);
