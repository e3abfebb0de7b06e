// The items of a handle. Each is a copy, wiped when it is replaced.
#pragma once

#include <gatehouse/secret.hpp>

#include <security/_pam_types.h>

#include <array>
#include <optional>

namespace gatehouse {

using DelayFunction = void (*)(int result, unsigned microseconds, void* appdata);

class Items {
public:
    static bool is_text(int item);
    static bool is_token(int item) { return item == PAM_AUTHTOK || item == PAM_OLDAUTHTOK; }

    /// Null if it is unset.
    [[nodiscard]] const char* text(int item) const;
    void set_text(int item, const char* value);
    void wipe_tokens();

    [[nodiscard]] const pam_xauth_data& x_authority() const { return x_authority_; }
    /// False if a length is negative.
    bool set_x_authority(const pam_xauth_data& value);

    pam_conv conversation{};
    DelayFunction delay_function = nullptr;

private:
    std::array<std::optional<Secret>, PAM_AUTHTOK_TYPE + 1> texts_;
    Secret x_name_;
    Secret x_data_;
    pam_xauth_data x_authority_{};
};

} // namespace gatehouse
