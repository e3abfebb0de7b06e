// A module without a declaration, of which pamctl knows nothing. <gatehouse/declaration.hpp> is the better start.
//
//     struct Nologin {
//         static constexpr Options options{"file=", "successok"}; // optional: others are logged as unknown
//         static Outcome authenticate(Call& call) { ... }
//         static Outcome setcred(Call&) { return Status::ignore; }
//     };
//     GATEHOUSE_MODULE(Nologin, authenticate, setcred)
//
// An error that a function returns is logged and becomes its status. No exception reaches the library.
#pragma once

#include <gatehouse/call.hpp>

#include <array>

namespace gatehouse {

using Outcome = Result<Status>;

/// The arguments that a module takes besides the generic ones; "name=" is an option with a value.
template <std::size_t Count>
struct Options : std::array<std::string_view, Count> {
    template <typename... Names>
    constexpr explicit Options(const Names&... names) : std::array<std::string_view, Count>{names...} {}
};
template <typename... Names>
Options(const Names&...) -> Options<sizeof...(Names)>;

namespace detail {

using KnownArguments = std::optional<std::span<const std::string_view>>;

/// What a module returns for an error, which is never success.
Status status_for(const Error& error);
/// Runs an entry point's work. An error is logged and becomes the status, and no exception leaves it.
int run_guarded(ModuleCall& call, Outcome (*function)(void* context), void* context);
int run_module(Outcome (*function)(Call&), KnownArguments known, Call call);

template <typename Module, auto Function, Operation Which>
int enter(pam_handle_t* handle, int flags, int argc, const char** argv) {
    KnownArguments known;
    if constexpr (requires { Module::options; }) known.emplace(Module::options.data(), Module::options.size());
    const Arguments arguments({argv, static_cast<std::size_t>(argc)});
    return run_module([](Call& call) -> Outcome { return Function(call); }, known, {handle, Which, flags, arguments});
}

} // namespace detail
} // namespace gatehouse

/// Defines the entry points that it lists, and no others. Use it outside any namespace.
#define GATEHOUSE_MODULE(Module, ...)                                                                                  \
    GATEHOUSE_EACH_1(GATEHOUSE_ENTRY_POINT, Module, __VA_ARGS__)                                                       \
    GATEHOUSE_STATIC_MODULE(Module, __VA_ARGS__)

#define GATEHOUSE_ENTER(Module, function)                                                                              \
    ::gatehouse::detail::enter<Module, &Module::function, ::gatehouse::Operation::function>

// Weak, so that the same object file also links into libpam beside other modules.
#define GATEHOUSE_ENTRY_POINT(Module, function)                                                                        \
    extern "C" __attribute__((weak, visibility("default"))) int pam_sm_##function(pam_handle_t* pamh, int flags,       \
                                                                                  int argc, const char** argv) {       \
        return GATEHOUSE_ENTER(Module, function)(pamh, flags, argc, argv);                                             \
    }

#ifdef GATEHOUSE_MODULE_NAME
#define GATEHOUSE_STRING(word) GATEHOUSE_STRING_EXPANDED(word)
#define GATEHOUSE_STRING_EXPANDED(word) #word
#define GATEHOUSE_TABLE_ENTRY(Module, function) table.pam_sm_##function = GATEHOUSE_ENTER(Module, function);
#define GATEHOUSE_STATIC_MODULE(Module, ...)                                                                           \
    extern "C" {                                                                                                       \
    extern constexpr pam_module GATEHOUSE_PASTE(GATEHOUSE_PASTE(_, GATEHOUSE_MODULE_NAME), _modstruct) = [] {          \
        pam_module table{.name = GATEHOUSE_STRING(GATEHOUSE_MODULE_NAME)};                                             \
        GATEHOUSE_EACH_1(GATEHOUSE_TABLE_ENTRY, Module, __VA_ARGS__)                                                   \
        return table;                                                                                                  \
    }();                                                                                                               \
    }
#else
#define GATEHOUSE_STATIC_MODULE(Module, ...)
#endif

#define GATEHOUSE_EACH_1(X, M, first, ...) X(M, first) __VA_OPT__(GATEHOUSE_EACH_2(X, M, __VA_ARGS__))
#define GATEHOUSE_EACH_2(X, M, first, ...) X(M, first) __VA_OPT__(GATEHOUSE_EACH_3(X, M, __VA_ARGS__))
#define GATEHOUSE_EACH_3(X, M, first, ...) X(M, first) __VA_OPT__(GATEHOUSE_EACH_4(X, M, __VA_ARGS__))
#define GATEHOUSE_EACH_4(X, M, first, ...) X(M, first) __VA_OPT__(GATEHOUSE_EACH_5(X, M, __VA_ARGS__))
#define GATEHOUSE_EACH_5(X, M, first, ...) X(M, first) __VA_OPT__(X(M, __VA_ARGS__))

/// For a module whose `static Outcome run(Call&)` serves all six operations.
#define GATEHOUSE_UNIFORM_MODULE(Module)                                                                               \
    GATEHOUSE_MODULE(::gatehouse::Uniform<Module>, authenticate, setcred, acct_mgmt, open_session, close_session,      \
                     chauthtok)

namespace gatehouse {

template <typename Module>
struct Uniform : Module {
    static Outcome authenticate(Call& call) { return Module::run(call); }
    static Outcome setcred(Call& call) { return Module::run(call); }
    static Outcome acct_mgmt(Call& call) { return Module::run(call); }
    static Outcome open_session(Call& call) { return Module::run(call); }
    static Outcome close_session(Call& call) { return Module::run(call); }
    static Outcome chauthtok(Call& call) { return Module::run(call); }
};

} // namespace gatehouse
