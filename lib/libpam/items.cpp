#include "items.hpp"

namespace gatehouse {

bool Items::is_text(int item) {
    return item >= PAM_SERVICE && item <= PAM_AUTHTOK_TYPE && item != PAM_CONV && item != PAM_FAIL_DELAY &&
           item != PAM_XAUTHDATA;
}

const char* Items::text(int item) const {
    const auto& value = texts_[static_cast<std::size_t>(item)];
    return value ? value->c_str() : nullptr;
}

void Items::set_text(int item, const char* value) {
    // Callers set an item to the pointer that they were lent, and go on using that pointer.
    if (value == text(item)) return;
    texts_[static_cast<std::size_t>(item)] = value != nullptr ? std::optional(Secret(value)) : std::nullopt;
}

void Items::wipe_tokens() {
    set_text(PAM_AUTHTOK, nullptr);
    set_text(PAM_OLDAUTHTOK, nullptr);
}

bool Items::set_x_authority(const pam_xauth_data& value) {
    if (&value == &x_authority_) return true;
    if (value.namelen < 0 || value.datalen < 0 || (value.data == nullptr && value.datalen > 0)) return false;
    Secret name(value.name != nullptr ? value.name : "");
    Secret data({value.data, static_cast<std::size_t>(value.datalen)});
    x_authority_ = {value.namelen, name.buffer().data(), value.datalen, data.buffer().data()};
    x_name_ = std::move(name);
    x_data_ = std::move(data);
    return true;
}

} // namespace gatehouse
