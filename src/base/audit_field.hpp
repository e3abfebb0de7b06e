// Keeping users' text from forging the fields of an audit record.
#pragma once

#include <string>

namespace gatehouse {

/// libaudit encodes the user's name but copies the host and terminal, where a space would begin a forged field.
class AuditField {
public:
    explicit AuditField(const char* value) : is_set_(value != nullptr), text_(is_set_ ? value : "") {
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
