// Keeping users' text from forging the fields of an audit record, or crowding them out.
#pragma once

#include <string>
#include <string_view>

namespace gatehouse {

/// A record over about 8,500 bytes is refused, or loses the result at its end, so each part of one has a limit.
inline constexpr std::size_t longest_audit_text = 4096;
inline constexpr std::size_t longest_audit_field = 1024;

inline std::string shortened_for_audit(std::string_view text, std::size_t limit) {
    return text.size() <= limit ? std::string(text) : std::string(text.substr(0, limit - 3)) + "...";
}

/// libaudit encodes the user's name but copies the host and terminal, where a space would begin a forged field.
class AuditField {
public:
    explicit AuditField(const char* value)
        : is_set_(value != nullptr), text_(shortened_for_audit(is_set_ ? value : "", longest_audit_field)) {
        for (char& letter : text_)
            if (static_cast<unsigned char>(letter) <= ' ' || letter == '\x7f' || letter == '\'' || letter == '"')
                letter = '?';
    }
    [[nodiscard]] const char* c_str() const { return is_set_ ? text_.c_str() : nullptr; }

private:
    bool is_set_;
    std::string text_;
};

} // namespace gatehouse
