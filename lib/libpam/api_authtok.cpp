// Asking for passwords on a module's behalf, as its arguments direct.
#include "boundary.hpp"
#include "conversation.hpp"

#include <security/pam_ext.h>

using namespace gatehouse;

namespace {

enum class Retype : std::uint8_t { no, yes };

class TokenRequest {
public:
    TokenRequest(pam_handle& handle, int item, const char* prompt) : handle_(handle), item_(item), prompt_(prompt) {
        if (handle.active == nullptr) return;
        arguments_ = handle.active->arguments;
        is_changing_ = handle.active->operation == Operation::chauthtok;
    }

    int obtain(Retype retype) {
        if (const auto type = arguments_.option("authtok_type"); type && is_changing_)
            handle_.items.set_text(PAM_AUTHTOK_TYPE, std::string(*type).c_str());
        if (handle_.items.text(item_) != nullptr) return PAM_SUCCESS;
        if (is_given("use_first_pass") || (is_new_password() && is_given("use_authtok")))
            return is_new_password() ? PAM_AUTHTOK_ERR : PAM_AUTH_ERR;

        const Reply reply = ask(first_prompt());
        if (!reply.text) return unanswered(reply);
        const bool verifies = is_new_password() && retype == Retype::yes;
        if (const int code = verifies ? confirm(reply.text.get()) : PAM_SUCCESS; code != PAM_SUCCESS) return code;
        store(reply.text.get(), verifies);
        return PAM_SUCCESS;
    }

    int verify(const char* typed) {
        if (!is_changing_ || typed == nullptr) return PAM_SYSTEM_ERR;
        if (handle_.is_token_verified) return PAM_SUCCESS;
        const int code = confirm(typed);
        if (code != PAM_CONV_AGAIN) store(code == PAM_SUCCESS ? typed : nullptr, code == PAM_SUCCESS);
        return code;
    }

private:
    [[nodiscard]] bool is_given(std::string_view name) const { return arguments_.has(name) || arguments_.option(name); }
    [[nodiscard]] bool is_new_password() const { return is_changing_ && item_ == PAM_AUTHTOK; }

    // The word in "New UNIX password: ", or null.
    [[nodiscard]] const char* type() const {
        const char* word = is_changing_ ? handle_.items.text(PAM_AUTHTOK_TYPE) : nullptr;
        return word != nullptr && *word != '\0' ? word : nullptr;
    }

    [[nodiscard]] std::string first_prompt() const {
        if (prompt_ != nullptr) return prompt_;
        if (is_new_password())
            return type() != nullptr ? printed(translate("New %s password: "), type()) : translate("New password: ");
        if (item_ != PAM_OLDAUTHTOK) return translate("Password: ");
        return type() != nullptr ? printed(translate("Current %s password: "), type())
                                 : translate("Current password: ");
    }

    [[nodiscard]] std::string second_prompt() const {
        if (prompt_ != nullptr) return printed(translate("Retype %s"), prompt_);
        return type() != nullptr ? printed(translate("Retype new %s password: "), type())
                                 : translate("Retype new password: ");
    }

    Reply ask(const std::string& prompt) {
        Reply reply;
        char* text = nullptr;
        reply.code = pam_prompt(&handle_, PAM_PROMPT_ECHO_OFF, &text, "%s", prompt.c_str());
        reply.text.reset(text);
        return reply;
    }

    int confirm(std::string_view typed) {
        const Reply reply = ask(second_prompt());
        if (!reply.text) return unanswered(reply);
        if (equal_in_constant_time(reply.text.get(), typed)) return PAM_SUCCESS;
        pam_error(&handle_, "%s", translate("Sorry, passwords do not match."));
        return PAM_TRY_AGAIN;
    }

    int unanswered(const Reply& reply) {
        if (reply.code == PAM_CONV_AGAIN) return PAM_CONV_AGAIN;
        if (is_new_password()) pam_error(&handle_, "%s", translate("Password change has been aborted."));
        return PAM_AUTHTOK_ERR;
    }

    void store(const char* token, bool is_verified) {
        handle_.items.set_text(item_, token);
        if (item_ == PAM_AUTHTOK) handle_.is_token_verified = is_verified;
    }

    pam_handle& handle_;
    int item_;
    const char* prompt_;
    Arguments arguments_;
    bool is_changing_ = false;
};

int obtain_token(const char* function, pam_handle_t* pamh, int item, const char** token, const char* prompt,
                 Retype retype) {
    return entry_point(function, pamh, Caller::anyone, [&] {
        if (token == nullptr) return PAM_SYSTEM_ERR;
        *token = nullptr;
        if (!pamh->is_in_module || !Items::is_token(item)) return PAM_BAD_ITEM;
        const int code = TokenRequest(*pamh, item, prompt).obtain(retype);
        if (code == PAM_SUCCESS) *token = pamh->items.text(item);
        return code;
    });
}

} // namespace

GATEHOUSE_EXPORT int pam_get_authtok(pam_handle_t* pamh, int item, const char** authtok, const char* prompt) {
    return obtain_token(__func__, pamh, item, authtok, prompt, Retype::yes);
}

GATEHOUSE_EXPORT int pam_get_authtok_noverify(pam_handle_t* pamh, const char** authtok, const char* prompt) {
    return obtain_token(__func__, pamh, PAM_AUTHTOK, authtok, prompt, Retype::no);
}

GATEHOUSE_EXPORT int pam_get_authtok_verify(pam_handle_t* pamh, const char** authtok, const char* prompt) {
    return entry_point(__func__, pamh, Caller::module, [&] {
        if (authtok == nullptr) return PAM_SYSTEM_ERR;
        const int code = TokenRequest(*pamh, PAM_AUTHTOK, prompt).verify(*authtok);
        *authtok = code == PAM_SUCCESS ? pamh->items.text(PAM_AUTHTOK) : nullptr;
        return code;
    });
}
