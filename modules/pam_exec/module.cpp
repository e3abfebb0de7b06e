// Runs a command, whose exit status decides the result.
#include <gatehouse/declaration.hpp>

#include "environment/user_variables.hpp"
#include "output.hpp"

#include <gatehouse/helper.hpp>
#include <gatehouse/print.hpp>
#include <gatehouse/scope_exit.hpp>
#include <gatehouse/strings.hpp>

#include <security/pam_appl.h>
#include <security/pam_ext.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

namespace gatehouse::pam_exec {

// A relative path starts at "/", where daemons run: under su or passwd, the working directory is the user's choice.
std::string from_root(std::string_view path) {
    return concat(path.starts_with('/') ? "" : "/", path);
}

Reading<std::string> read_log_path(std::string_view text) {
    if (text.starts_with('/')) return {std::string(text)};
    return {from_root(text), concat("is taken as ", quote(from_root(text)), "; write an absolute path")};
}

// A misspelt type is kept, and so matches nothing: the command must not run for every operation instead.
Reading<std::string> read_type(std::string_view text) {
    constexpr std::array<std::string_view, 5> types{"auth", "account", "password", "open_session", "close_session"};
    if (std::ranges::count(types, text) > 0) return {std::string(text)};
    return {std::string(text), concat("names no operation with ", quote(text), ", so the command never runs; ",
                                      suggest(closest_word(text, types), concat("write one of ", join(types, ", "))))};
}

struct Settings {
    Parsed<std::string> type{"type", read_type, "", "Run only when `PAM_TYPE` would be TYPE.", {.placeholder = "TYPE"}};
    Flag expose_authtok{"expose_authtok",
                        "In authenticate, give the command the password as its input, with no newline, cut to 511 "
                        "bytes. It is asked for unless an earlier module has it."};
    Flag use_first_pass{"use_first_pass", "With `expose_authtok`, never ask.", {.is_not_in_linux_pam = true}};
    Flag shows_output{"stdout", "Show the user each line of the command's output and standard error."};
    Parsed<std::string> log{"log",
                            read_log_path,
                            "",
                            "Append them to FILE, under a line with the date. `stdout` overrides it.",
                            {.placeholder = "FILE"}};
    Flag seteuid{"seteuid",
                 "Make the command's real uid the application's effective one. Without it, under a setuid program such "
                 "as `passwd`(1), the command keeps the caller's real uid, and a shell drops to that."};
    Flag quiet{"quiet", "Do not show that the command failed."};
    Flag quiet_log{"quiet_log", "Do not log that the command failed. Why it could not be started is always logged."};
    Flag debug{"debug", "Log the command before it is run."};
    OtherWords command{"COMMAND [ARGUMENT]...", OtherWords::Extent::after_options,
                       "The first word that is no option, and all that follow it."};
    UnknownWords arguments;
};

namespace {

constexpr std::array<std::pair<const char*, Item>, 5> exported_items{{{"PAM_SERVICE", Item::service},
                                                                      {"PAM_USER", Item::user},
                                                                      {"PAM_TTY", Item::tty},
                                                                      {"PAM_RHOST", Item::remote_host},
                                                                      {"PAM_RUSER", Item::remote_user}}};

Result<std::vector<std::string>> pam_environment(const ModuleCall& call) {
    char** const list = pam_getenvlist(call.handle());
    if (list == nullptr) return fail_code(ENOMEM, "cannot list the PAM environment");
    std::size_t count = 0;
    while (list[count] != nullptr) ++count;
    const ScopeExit release([&] {
        for (char* entry : std::span(list, count)) wipe_and_free(entry);
        std::free(list);
    });
    return std::vector<std::string>(list, list + count);
}

// Defends against a user's variables steering a command that runs as root.
Result<std::vector<std::string>> command_environment(const ModuleCall& call, std::string_view type) {
    const auto* before_user_file = call.kept<ReplacedVariables>(replaced_variables_key);
    auto overrides = before_user_file != nullptr ? *before_user_file : ReplacedVariables();
    for (const auto& [name, item] : exported_items) overrides[name] = call.item(item);
    overrides["PAM_TYPE"] = type;

    std::vector<std::string> environment = TRY(pam_environment(call));
    std::erase_if(environment,
                  [&](std::string_view entry) { return overrides.contains(std::string(before(entry, '='))); });
    for (const auto& [name, value] : overrides)
        if (value) environment.push_back(concat(name, '=', *value));
    return environment;
}

std::string_view type_of(Operation operation) {
    switch (operation) {
    case Operation::authenticate: return "auth";
    case Operation::acct_mgmt: return "account";
    case Operation::chauthtok: return "password";
    default: return name_of(operation);
    }
}

// Not ModuleCall::password(), which would take the command's arguments for its own.
Result<std::string_view> input_for(const Settings& settings, ModuleCall& call) {
    if (!settings.expose_authtok) return std::string_view();
    if (call.operation() != Operation::authenticate) {
        call.log(Level::error, "expose_authtok not supported for type ", type_of(call.operation()));
        return std::string_view();
    }
    if (!call.token(Token::current)) {
        if (settings.use_first_pass) return fail(Status::auth_err, "no earlier module has a password");
        // Nor ModuleCall::ask_secret(): a null answer leaves the command without input, and it decides.
        char* answer = nullptr;
        const int code = pam_prompt(call.handle(), PAM_PROMPT_ECHO_OFF, &answer, "%s", translate("Password: "));
        const MallocText owned(answer);
        TRY(pam_result(code));
        if (owned) TRY(call.set_token(Token::current, owned.get()));
    }
    return call.token(Token::current).value_or("").substr(0, PAM_MAX_RESP_SIZE - 1);
}

Result<Ending> run_with_output(const Settings& settings, ModuleCall& call, Helper helper) {
    LineSender sender(call);
    Fd log;
    if (settings.shows_output) {
        helper.output = CaptureOutput([&](std::string_view piece) { sender.add(piece); });
    } else if (const auto& path = settings.log.get()) {
        if (auto opened = begin_log_entry(*path)) {
            log = std::move(*opened);
            helper.output = BorrowedFd(log);
        } else {
            call.log(Level::error, "the command's output is discarded: ", opened.error().message);
        }
    }
    const Ending ending = TRY(run_helper(helper));
    sender.finish();
    return ending;
}

Status report_failure(const Settings& settings, ModuleCall& call, const Result<Ending>& result) {
    const std::string program(settings.command.get().front());
    std::string text;
    if (result && result->kind != Ending::Kind::exited)
        text = printed(translate("%s failed: caught signal %d%s"), program.c_str(), result->number, "");
    else if (result || result.error().code != 0) // As on Linux-PAM, the errno of a failed start shows as an exit code.
        text = printed(translate("%s failed: exit code %d"), program.c_str(),
                       result ? result->number : result.error().code);
    else
        text = concat(program, " failed: ", result.error().message);
    if (!result)
        call.log(result.error());
    else if (!settings.quiet_log)
        call.log(Level::error, program, " failed: ", result->to_string());
    if (!settings.quiet) std::ignore = call.send(PAM_ERROR_MSG, text);
    return Status::system_err;
}

std::string help_for_relative(std::string_view command) {
    Settings bare;
    const std::vector<std::string> spellings = spellings_of(OptionList(bare)).anywhere;
    std::vector<std::string_view> options(spellings.begin(), spellings.end());
    std::erase(options, "*");
    return suggest(closest_word(command, options), "write the command's absolute path");
}

} // namespace

struct Exec {
    static constexpr About about{.summary = "runs a program", .role = Role::selector, .ignores_case = true};
    using Settings = pam_exec::Settings;

    static void describe(const Settings& settings, Description& it) {
        it.always().returns(success_or_failure).returns(Operation::setcred, {Status::ignore});
        it.with(settings.expose_authtok).is(Role::credential).does("has a program check the password");
        it.with(settings.type).returns(success_ignore_or_failure).returns(Operation::setcred, {Status::ignore});
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& rule) {
        Diagnostics found;
        const auto add = [&](std::string message, std::string help) {
            found.push_back(
                {.name = "bad-argument", .where = rule, .message = std::move(message), .help = std::move(help)});
        };
        if (!settings.command.is_given())
            add("the rule names no command, so it fails", "add the command's absolute path");
        else if (const std::string_view command = settings.command.get().front(); !command.starts_with('/'))
            add(concat(quote(command), " is taken as the command ", quote(from_root(command))),
                help_for_relative(command));
        const std::span words(settings.arguments.among);
        for (const std::string_view word : words.first(words.size() - settings.command.get().size()))
            if (word != "debug" && is_known_argument(word, {}))
                found.push_back({.severity = Severity::warning,
                                 .name = reads_differently,
                                 .message = concat("Linux-PAM takes ", quote(word), " for the command, and fails"),
                                 .help = "remove it, unless this host uses only Gatehouse"});

        const auto& log = settings.log.get();
        if (!log || settings.shows_output || !host.has_files() || !host.root().is_this_machine()) return found;
        if (const auto usable = require_usable_log(*log); !usable && usable.error().code != EACCES)
            add(concat("the command runs without its log ", quote(*log), ": ", usable.error().message),
                "name a file of root's, or one in a directory that only root can write to");
        return found;
    }

    static Outcome run(const Settings& settings, ModuleCall& call) {
        if (call.operation() == Operation::setcred) return Status::ignore;
        if (call.operation() == Operation::chauthtok && call.has_flag(PAM_PRELIM_CHECK)) return Status::success;
        const std::vector<std::string_view>& command = settings.command.get();
        const std::string_view type = type_of(call.operation());
        if (settings.type.is_given() && *settings.type != type) return Status::ignore;
        if (command.empty()) return fail(Status::service_err, "the rule names no command");

        TRY(call.user());
        Helper helper{.arguments = {command.begin(), command.end()}};
        helper.arguments.front() = from_root(command.front());
        helper.input = TRY(input_for(settings, call));
        helper.environment = TRY(command_environment(call, type));
        if (settings.seteuid) helper.uid = geteuid();
        call.log(Level::debug, "running ", command.front());
        const auto ending = run_with_output(settings, call, std::move(helper));
        return ending && ending->is_success() ? Status::success : report_failure(settings, call, ending);
    }
};

} // namespace gatehouse::pam_exec

GATEHOUSE_DECLARE_FOR_ALL(pam_exec, gatehouse::pam_exec::Exec)
