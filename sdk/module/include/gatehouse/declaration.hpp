// The header that a module starts from. The module declares itself once, in one struct:
//
//     struct Nologin {
//         static constexpr About about{.summary = "keeps users out during maintenance", .role = Role::gate};
//         struct Settings {
//             Path file{"file", "/run/nologin", "The notice, whose presence shuts users out."};
//         };
//         static Verdict decide(const Settings& settings, const Login& login, const Host& host) { ... }
//         static Outcome setcred(ModuleCall& /*call*/) { return Status::ignore; }
//     };
//     GATEHOUSE_DECLARE(pam_nologin, Nologin, authenticate, setcred, acct_mgmt)
//
// Each operation that the macro lists is served by the first of these that the struct has:
//
//     Outcome OPERATION([const Settings&,] ModuleCall&)    It may return a Verdict instead, which is then enforced.
//     Outcome run([const Settings&,] ModuleCall&)          The same, for all operations without a function.
//     Verdict decide(const Settings&, const Login&, const Host& [, const Logger&])
//
// Besides `about`, everything is optional:
//
//     Result<Login> login(const Settings&, ModuleCall&)    Gathers what `decide` gets; by default, login_of().
//     void complete(Settings&, const Host&, Diagnostics&)  Fills in what files say, and reports how options clash.
//     Diagnostics check(const Settings&, const Host&, const Location& rule)    What else `pamctl check` should say.
//         It may take a fourth argument, `std::string_view type`: the rule's, such as "password", or empty if unknown.
//     void describe(const Settings&, Description&)         Without it, the prover expects any result.
//
// A login logs the errors that parsing and `complete` find, and goes on. `complete` is left out for a function that
// takes no Settings.
#pragma once

#include <gatehouse/description.hpp>
#include <gatehouse/findings.hpp>
#include <gatehouse/host.hpp>
#include <gatehouse/verdict.hpp>

namespace gatehouse {

struct About {
    const char* summary = ""; ///< Completes "it ...".
    Role role = Role::unknown;
    bool ignores_case = false;      ///< Of its options' names.
    bool ignores_arguments = false; ///< A login logs no unknown one.
};

/// A module with the arguments of one rule, for a program that asks about it and does not run it.
class ConfiguredModule {
public:
    ConfiguredModule() = default;
    ConfiguredModule(const ConfiguredModule&) = delete;
    ConfiguredModule& operator=(const ConfiguredModule&) = delete;
    virtual ~ConfiguredModule() = default;

    [[nodiscard]] virtual const OptionList& options() const = 0;
    /// What is wrong with its values and its files. Unknown arguments are not among them.
    [[nodiscard]] virtual Diagnostics check(const Location& rule, std::string_view type) const = 0;
    [[nodiscard]] Diagnostics check(const Location& rule) const { return check(rule, {}); }
    [[nodiscard]] virtual Description describe() const = 0;
    /// Nothing if the module is no gate.
    [[nodiscard]] virtual std::optional<Verdict> decide(const Login& login, const Logger& logger) const = 0;
};

struct Declaration {
    std::string_view name;
    About about;
    std::array<bool, operation_count> serves{};
    /// The arguments' text must outlast the result.
    std::unique_ptr<ConfiguredModule> (*configure)(const Arguments& arguments, const Host& host) = nullptr;

    /// The types of rule that it serves: "auth", "account", "password" and "session".
    [[nodiscard]] std::vector<std::string_view> types() const;
};

/// As a catalogue lists them: "name=" takes a value, and "*" stands for any other word.
struct OptionSpellings {
    std::vector<std::string> anywhere;
    std::vector<std::string> for_passwords;
};
OptionSpellings spellings_of(const OptionList& options);

namespace detail {

struct NoSettings {};
template <typename Module>
struct SettingsType : std::type_identity<NoSettings> {};
template <typename Module>
    requires requires { typename Module::Settings; }
struct SettingsType<Module> : std::type_identity<typename Module::Settings> {};
template <typename Module>
using SettingsOf = typename SettingsType<Module>::type;

/// Parses for a login, and logs the faults.
void parse_and_log(const OptionList& options, const Arguments& arguments, const About& about, const Logger& logger);

template <typename Module>
Diagnostics completed(SettingsOf<Module>& settings, const Host& host) {
    Diagnostics findings;
    if constexpr (requires { &Module::complete; }) Module::complete(settings, host, findings);
    return findings;
}

template <typename Module>
Verdict decided(const SettingsOf<Module>& settings, const Login& login, const Host& host, const Logger& logger) {
    if constexpr (requires { Module::decide(settings, login, host, logger); })
        return Module::decide(settings, login, host, logger);
    else
        return Module::decide(settings, login, host);
}

template <typename Module>
Verdict decide_for_call(const SettingsOf<Module>& settings, ModuleCall& call) {
    if constexpr (requires { &Module::login; })
        return decided<Module>(settings, TRY(Module::login(settings, call)), Host(), call);
    else
        return decided<Module>(settings, TRY(login_of(call)), Host(), call);
}

// A name in both bases is ambiguous. That shows a member which is overloaded, and so has no address.
template <typename Module, typename Decoy>
struct WithDecoy : Module, Decoy {};
struct RunDecoy {
    int run;
};

/// `Own` is a lambda that, given a Module*, points to the function with the operation's name if there is one.
template <typename Module, typename Own, bool HasName, Operation Which>
constexpr auto function_for() {
    if constexpr (std::is_invocable_v<Own, Module*>) {
        return Own()(static_cast<Module*>(nullptr));
    } else if constexpr (HasName) {
        static_assert(!HasName, "an operation's function must be public, and may not be overloaded");
    } else if constexpr (!requires { &WithDecoy<Module, RunDecoy>::run; }) {
        return &Module::run;
    } else {
        static_assert(Which != Operation::authenticate || Module::about.role != Role::credential,
                      "`decide` sees no credential, so this module needs a function named authenticate");
        static_assert(requires { &Module::decide; }, "the module has no function for an operation that it lists");
        return &decide_for_call<Module>;
    }
}

template <typename Returned>
Outcome outcome_of(Returned&& returned, ModuleCall& call, const char* module) {
    static_assert(std::is_same_v<Returned, Outcome> || std::is_same_v<Returned, Verdict>,
                  "return an Outcome or a Verdict: as a bare Status, `return {};` would be a silent success");
    if constexpr (std::is_same_v<Returned, Verdict>)
        return returned.enforce(call, module);
    else
        return std::forward<Returned>(returned);
}

struct EntryContext {
    ModuleCall call;
    Arguments arguments;
    const char* module;
};

template <typename Module, auto Function>
Outcome serve(void* erased) {
    auto& [call, arguments, module] = *static_cast<EntryContext*>(erased);
    SettingsOf<Module> settings{};
    if (!arguments.words().empty()) parse_and_log(OptionList(settings), arguments, Module::about, call);
    if constexpr (std::is_invocable_v<decltype(Function), ModuleCall&>) {
        return outcome_of(Function(call), call, module);
    } else {
        if constexpr (requires { &Module::complete; }) log_errors(call, completed<Module>(settings, Host()));
        return outcome_of(Function(std::as_const(settings), call), call, module);
    }
}

int enter_declared(Outcome (*serve)(void*), const char* module, Operation operation, pam_handle_t* handle, int flags,
                   int argc, const char** argv);

template <typename Module>
class Configured final : public ConfiguredModule {
public:
    Configured(const Arguments& arguments, Host host)
        : host_(std::move(host)), options_(settings_),
          findings_(options_.parse(arguments, Module::about.ignores_case).bad_values) {
        for (Diagnostic& finding : completed<Module>(settings_, host_)) findings_.push_back(std::move(finding));
    }

    [[nodiscard]] const OptionList& options() const override { return options_; }
    [[nodiscard]] Diagnostics check(const Location& rule, [[maybe_unused]] std::string_view type) const override {
        Diagnostics own;
        if constexpr (requires { Module::check(settings_, host_, rule, type); })
            own = Module::check(settings_, host_, rule, type);
        else if constexpr (requires { &Module::check; })
            own = Module::check(settings_, host_, rule);
        Diagnostics found = findings_;
        for (Diagnostic& finding : own) found.push_back(std::move(finding));
        for (Diagnostic& finding : found)
            if (finding.where.file.empty()) finding.where = rule;
        return found;
    }
    [[nodiscard]] Description describe() const override {
        Description description;
        description.always().is(Module::about.role).does(Module::about.summary);
        if constexpr (requires { &Module::describe; }) Module::describe(settings_, description);
        return description;
    }
    [[nodiscard]] std::optional<Verdict> decide([[maybe_unused]] const Login& login,
                                                [[maybe_unused]] const Logger& logger) const override {
        if constexpr (requires { &Module::decide; }) return decided<Module>(settings_, login, host_, logger);
        return std::nullopt;
    }

private:
    Host host_;
    SettingsOf<Module> settings_{};
    OptionList options_;
    Diagnostics findings_;
};

template <typename Module>
Declaration declare(const char* name, std::initializer_list<Operation> operations) {
    Declaration declaration{.name = name, .about = Module::about};
    for (const Operation operation : operations) declaration.serves[static_cast<std::size_t>(operation)] = true;
    declaration.configure = [](const Arguments& arguments, const Host& host) -> std::unique_ptr<ConfiguredModule> {
        return std::make_unique<Configured<Module>>(arguments, host);
    };
    return declaration;
}

} // namespace detail

/// The declaration of the one module that a test or a describing program is linked with.
Declaration linked_declaration();

} // namespace gatehouse

/// Defines the entry points that it lists, and no others, for the file NAME.so. Use it outside any namespace.
/// The linker drops from that file whatever only pamctl needs.
#define GATEHOUSE_DECLARE(NAME, Module, ...)                                                                           \
    namespace gatehouse::declared::NAME {                                                                              \
    using Declared = ::Module;                                                                                         \
    constexpr const char* declared_name = #NAME;                                                                       \
    GATEHOUSE_EACH_1(GATEHOUSE_DECLARED_FUNCTION, NAME, __VA_ARGS__)                                                   \
    Declaration declaration() {                                                                                        \
        using enum Operation;                                                                                          \
        return detail::declare<Declared>(declared_name, {__VA_ARGS__});                                                \
    }                                                                                                                  \
    }                                                                                                                  \
    __attribute__((weak)) ::gatehouse::Declaration gatehouse::linked_declaration() {                                   \
        return ::gatehouse::declared::NAME::declaration();                                                             \
    }                                                                                                                  \
    GATEHOUSE_EACH_1(GATEHOUSE_DECLARED_ENTRY_POINT, NAME, __VA_ARGS__)                                                \
    extern "C" {                                                                                                       \
    extern constexpr pam_module _##NAME##_modstruct = [] {                                                             \
        pam_module table{};                                                                                            \
        table.name = #NAME;                                                                                            \
        GATEHOUSE_EACH_1(GATEHOUSE_DECLARED_TABLE_ENTRY, NAME, __VA_ARGS__)                                            \
        return table;                                                                                                  \
    }();                                                                                                               \
    }

/// For a module that serves all six operations.
#define GATEHOUSE_DECLARE_FOR_ALL(NAME, Module)                                                                        \
    GATEHOUSE_DECLARE(NAME, Module, authenticate, setcred, acct_mgmt, open_session, close_session, chauthtok)

#define GATEHOUSE_DECLARED_FUNCTION(NAME, function)                                                                    \
    struct Decoy_##function {                                                                                          \
        int function;                                                                                                  \
    };                                                                                                                 \
    template <typename M>                                                                                              \
    constexpr bool names_##function = !requires { &detail::WithDecoy<M, Decoy_##function>::function; };                \
    static int enter_##function(pam_handle_t* handle, int flags, int argc, const char** argv) {                        \
        constexpr auto own = []<typename M>(M*) -> decltype(&M::function) { return &M::function; };                    \
        constexpr auto chosen =                                                                                        \
            detail::function_for<Declared, decltype(own), names_##function<Declared>, Operation::function>();          \
        return detail::enter_declared(&detail::serve<Declared, chosen>, declared_name, Operation::function, handle,    \
                                      flags, argc, argv);                                                              \
    }
// Weak, so that the same object file also links into libpam and pamctl beside other modules.
#define GATEHOUSE_DECLARED_ENTRY_POINT(NAME, function)                                                                 \
    extern "C" __attribute__((weak, visibility("default"))) int pam_sm_##function(pam_handle_t* pamh, int flags,       \
                                                                                  int argc, const char** argv) {       \
        return ::gatehouse::declared::NAME::enter_##function(pamh, flags, argc, argv);                                 \
    }
#define GATEHOUSE_DECLARED_TABLE_ENTRY(NAME, function)                                                                 \
    table.pam_sm_##function = ::gatehouse::declared::NAME::enter_##function;
