// One call of a module, and all that it may ask of the library. Only the public ABI is used.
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

// logger.hpp gives it its name, which a module that includes only this header may have for a class of its own.
namespace detail {
class Logger {
public:
    using Writer = void (*)(void* destination, Level level, const char* line);

    Logger(Writer writer, void* destination, bool is_debugging)
        : writer_(writer), destination_(destination), is_debugging_(is_debugging) {}

    /// Joins the parts as concat() does, and escapes control characters.
    template <typename... Parts>
    void log(Level level, const Parts&... parts) const {
        if (level != Level::debug || is_debugging_) write(level, concat(parts...));
    }
    /// Logs an error at the level that its kind calls for.
    void log(const Error& error) const;

    /// Whether the rule says `debug`.
    [[nodiscard]] bool is_debugging() const { return is_debugging_; }

private:
    void write(Level level, std::string_view text) const;

    Writer writer_;
    void* destination_;
    bool is_debugging_;
};
} // namespace detail

// Views of items, tokens and variables are null-terminated, and last until that value is next set.
class ModuleCall : public detail::Logger {
public:
    ModuleCall(pam_handle_t* handle, Operation operation, int flags, Arguments arguments);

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
        const bool may_ask_again =
            arguments_.has("try_first_pass") && !arguments_.has("use_first_pass") && token(Token::current);
        const auto ask_and_test = [&]() -> Result<bool> {
            auto answer = accepts(TRY(password(Token::current, prompt)));
            if constexpr (std::is_base_of_v<tl::expected<bool, Error>, decltype(answer)>)
                return answer;
            else
                return static_cast<bool>(answer);
        };
        if (TRY(ask_and_test())) return true;
        if (!may_ask_again) return false;
        TRY(set_token(Token::current, nullptr));
        return ask_and_test();
    }
    /// The same, where a wrong password is the error auth_err, so that no way of writing it lets one pass.
    template <typename Accepts>
    Result<> require_password(Accepts accepts, const char* prompt = nullptr) {
        using Accepted = std::invoke_result_t<Accepts, std::string_view>;
        static_assert(
            std::is_same_v<Accepted, bool> || std::is_same_v<Accepted, Result<bool>>,
            "the test must return bool or Result<bool>: to compare() or strcmp(), 0 means the right password");
        if (!TRY(check_password(std::move(accepts), prompt))) return fail(Status::auth_err);
        return {};
    }

    // Nothing is shown under PAM_SILENT, and no warning under `no_warn`. A failure to show is not the module's.
    void show_info(std::string_view text);
    void show_error(std::string_view text);
    void show_warning(std::string_view text);
    /// Sends a message of any style, silent or not.
    Result<> send(int style, std::string_view text);
    Result<std::string> ask(std::string_view prompt);
    Result<Secret> ask_secret(std::string_view prompt);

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
    Result<Secret> converse(int style, std::string_view prompt);
    Result<> set_data(const char* name, void* data, void (*cleanup)(pam_handle_t*, void*, int));
    [[nodiscard]] void* data(const char* name) const;

    Arguments arguments_;
    pam_handle_t* handle_;
    Operation operation_;
    unsigned flags_;
};

/// For a module without a declaration, which looks its arguments up by name.
class Call : public ModuleCall, public Arguments {
public:
    Call(pam_handle_t* handle, Operation operation, int flags, Arguments arguments)
        : ModuleCall(handle, operation, flags, arguments), Arguments(arguments) {}
};

/// The result of a libpam function as a Result. PAM_CONV_AGAIN becomes incomplete, as a module must return it.
Result<> pam_result(int code, std::string_view action = {});

} // namespace gatehouse
