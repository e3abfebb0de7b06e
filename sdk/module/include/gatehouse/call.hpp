// One call of a module: its arguments, and all that it may ask of the library. Only the public ABI is used.
#pragma once

#include <gatehouse/account.hpp>
#include <gatehouse/arguments.hpp>
#include <gatehouse/result.hpp>
#include <gatehouse/secret.hpp>

#include <security/pam_modules.h>
#include <syslog.h>

#include <memory>

namespace gatehouse {

enum class Item : std::uint8_t {
    service = PAM_SERVICE,
    user = PAM_USER,
    tty = PAM_TTY,
    remote_host = PAM_RHOST,
    remote_user = PAM_RUSER,
    user_prompt = PAM_USER_PROMPT,
    x_display = PAM_XDISPLAY,
    token_type = PAM_AUTHTOK_TYPE,
};

/// Apart from Item, so that a search finds every use of a password.
enum class Token : std::uint8_t { current = PAM_AUTHTOK, old = PAM_OLDAUTHTOK };

/// Log levels, for what the Module Writers' Guide gives them to.
enum class Level : std::uint8_t {
    alert = LOG_ALERT,     ///< A configuration or system file is unusable.
    critical = LOG_CRIT,   ///< A resource ran out.
    error = LOG_ERR,       ///< Any other error, and unknown arguments.
    warning = LOG_WARNING, ///< Something to mend that changed no result.
    notice = LOG_NOTICE,   ///< A refusal, such as of a wrong password.
    info = LOG_INFO,
    debug = LOG_DEBUG, ///< Dropped unless the rule says `debug`.
};

// Views of items, tokens and variables are null-terminated, and last until that value is next set.
class Call : public Arguments {
public:
    Call(pam_handle_t* handle, Operation operation, int flags, Arguments arguments)
        : Arguments(arguments), handle_(handle), operation_(operation), flags_(static_cast<unsigned>(flags)) {}

    [[nodiscard]] pam_handle_t* handle() const { return handle_; }
    [[nodiscard]] Operation operation() const { return operation_; }
    [[nodiscard]] unsigned flags() const { return flags_; }
    /// For PAM_PRELIM_CHECK, PAM_DELETE_CRED and the like.
    [[nodiscard]] bool has_flag(unsigned flag) const { return (flags_ & flag) != 0; }
    [[nodiscard]] bool is_silent() const { return has_flag(PAM_SILENT); }

    [[nodiscard]] std::optional<std::string_view> item(Item item) const;
    Result<> set_item(Item item, std::string_view value);
    /// The user's name, asked for if it is unset.
    Result<std::string_view> user();
    /// That user's account. An unknown one is the error user_unknown, with no message: it may be a password.
    Result<Account> account();
    /// The user's name if the rule says `expose_account`, for use in prompts.
    [[nodiscard]] std::optional<std::string_view> exposed_user() const;

    [[nodiscard]] std::optional<std::string_view> token(Token token) const;
    /// Null clears it.
    Result<> set_token(Token token, const char* value);
    /// The token of an earlier module, or else asks; `use_first_pass` and `use_authtok` forbid asking.
    Result<std::string_view> password(Token token = Token::current, const char* prompt = nullptr);
    /// Whether `accepts` takes the user's password. With `try_first_pass`, a refused earlier one is asked for anew.
    template <typename Accepts>
    Result<bool> check_password(Accepts accepts, const char* prompt = nullptr) {
        const bool may_ask_again = has("try_first_pass") && !has("use_first_pass") && token(Token::current);
        if (accepts(TRY(password(Token::current, prompt)))) return true;
        if (!may_ask_again) return false;
        TRY(set_token(Token::current, nullptr));
        return accepts(TRY(password(Token::current, prompt)));
    }

    // Nothing is shown under PAM_SILENT, and no warning under `no_warn`. A failure to show is not the module's.
    void show_info(std::string_view text);
    void show_error(std::string_view text);
    void show_warning(std::string_view text);
    /// Sends a message of any style, silent or not.
    Result<> send(int style, std::string_view text);
    Result<std::string> ask(std::string_view prompt);
    Result<Secret> ask_secret(std::string_view prompt);

    /// Joins the parts as concat() does, and escapes control characters.
    template <typename... Parts>
    void log(Level level, const Parts&... parts) const {
        if (level != Level::debug || has("debug")) write_log(level, concat(parts...));
    }
    /// Logs an error at the level that its kind calls for.
    void log(const Error& error) const;

    [[nodiscard]] std::optional<std::string_view> variable(std::string_view name) const;
    Result<> set_variable(std::string_view name, std::string_view value);
    Result<> unset_variable(std::string_view name);

    /// Keeps a value on the handle, for a later call. It is destroyed when replaced, and at pam_end, which forked
    /// children call too: its destructor should touch nothing outside the process.
    template <typename T>
    Result<> keep(const char* name, T value) {
        auto owned = std::make_unique<T>(std::move(value));
        TRY(set_data(name, owned.get(), [](pam_handle_t*, void* data, int) { delete static_cast<T*>(data); }));
        std::ignore = owned.release();
        return {};
    }
    /// What keep() stored under that name, which must have been a T; or null.
    template <typename T>
    [[nodiscard]] T* kept(const char* name) const {
        return static_cast<T*>(data(name));
    }
    Result<> forget(const char* name) { return set_data(name, nullptr, nullptr); }

private:
    void write_log(Level level, std::string_view text) const;
    Result<Secret> converse(int style, std::string_view prompt);
    Result<> set_data(const char* name, void* data, void (*cleanup)(pam_handle_t*, void*, int));
    [[nodiscard]] void* data(const char* name) const;

    pam_handle_t* handle_;
    Operation operation_;
    unsigned flags_;
};

/// The result of a libpam function as a Result. PAM_CONV_AGAIN becomes incomplete, as a module must return it.
Result<> pam_result(int code, std::string_view action = {});

} // namespace gatehouse
