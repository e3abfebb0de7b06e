// Runs a command, whose exit status decides the result.
#include <gatehouse/module.hpp>

#include "base/strings.hpp"
#include "os/helper.hpp"
#include "pam_exec/environment.hpp"
#include "pam_exec/output.hpp"

#include <unistd.h>

#include <algorithm>

namespace gatehouse::pam_exec {
namespace {

// Only before the command, whose own arguments may be anything; so the SDK is not given them to check.
constexpr Options leading_options{"expose_authtok", "seteuid", "quiet", "quiet_log", "stdout", "log=", "type="};

struct Request {
    std::vector<std::string> options; ///< With their names in lower case.
    std::vector<std::string> command;

    [[nodiscard]] bool has(std::string_view word) const { return std::ranges::find(options, word) != options.end(); }
    [[nodiscard]] std::optional<std::string_view> value_after(std::string_view prefix) const {
        std::optional<std::string_view> last;
        for (const std::string& option : options)
            if (const auto value = after_prefix(option, prefix)) last = value;
        return last;
    }
};

Request read_request(const Call& call) {
    Request request;
    for (const std::string_view word : call.words()) {
        const std::string_view name = before(word, '=');
        std::string option = concat(to_lower(name), word.substr(name.size()));
        if (request.command.empty() && is_known_argument(option, leading_options))
            request.options.push_back(std::move(option));
        else
            request.command.emplace_back(word);
    }
    return request;
}

std::string_view type_of(Operation operation) {
    switch (operation) {
    case Operation::authenticate: return "auth";
    case Operation::acct_mgmt: return "account";
    case Operation::chauthtok: return "password";
    default: return name_of(operation);
    }
}

// Not Call::password(), which would take the command's arguments for its own.
Result<std::string_view> input_for(Call& call, const Request& request) {
    if (!request.has("expose_authtok")) return std::string_view();
    if (call.operation() != Operation::authenticate) {
        call.log(Level::error, "expose_authtok not supported for type ", type_of(call.operation()));
        return std::string_view();
    }
    if (!call.token(Token::current)) {
        if (request.has("use_first_pass")) return fail(Status::auth_err, "no earlier module has a password");
        TRY(call.set_token(Token::current, TRY(call.ask_secret(translate("Password: "))).c_str()));
    }
    return call.token(Token::current).value_or("").substr(0, PAM_MAX_RESP_SIZE - 1);
}

Result<Ending> run_with_output(Call& call, const Request& request, Helper helper) {
    LineSender sender(call);
    Fd log;
    if (request.has("stdout")) {
        helper.output = CaptureOutput([&](std::string_view piece) { sender.add(piece); });
    } else if (const auto path = request.value_after("log=")) {
        log = TRY(begin_log_entry(*path));
        helper.output = BorrowedFd(log);
    }
    const Ending ending = TRY(run_helper(helper));
    sender.finish();
    return ending;
}

Status report_failure(Call& call, const Request& request, const Result<Ending>& result) {
    if (!result) call.log(result.error());
    // As on Linux-PAM, a command that could not be started shows its errno as an exit code.
    const Ending ending = result ? *result : Ending{Ending::Kind::exited, result.error().code};
    const char* const program = request.command.front().c_str();
    if (!request.has("quiet_log")) call.log(Level::error, program, " failed: ", ending.to_string());
    const std::string text = ending.kind == Ending::Kind::exited
                                 ? printed(translate("%s failed: exit code %d"), program, ending.number)
                                 : printed(translate("%s failed: caught signal %d%s"), program, ending.number, "");
    if (!request.has("quiet")) std::ignore = call.send(PAM_ERROR_MSG, text);
    return Status::system_err;
}

} // namespace

struct Exec {
    static Outcome run(Call& call) {
        if (call.operation() == Operation::setcred) return Status::ignore;
        if (call.operation() == Operation::chauthtok && call.has_flag(PAM_PRELIM_CHECK)) return Status::success;
        const Request request = read_request(call);
        const std::string_view type = type_of(call.operation());
        if (request.value_after("type=").value_or(type) != type) return Status::ignore;
        if (request.command.empty()) return fail(Status::service_err, "the rule names no command");
        // Under su or passwd, the working directory is the user's choice.
        if (!request.command.front().starts_with('/'))
            return fail(concat("the command ", quote(request.command.front()), " is not an absolute path"));

        TRY(call.user());
        Helper helper{.arguments = request.command};
        helper.input = TRY(input_for(call, request));
        helper.environment = TRY(command_environment(call, type));
        if (request.has("seteuid")) helper.uid = geteuid();
        if (request.has("debug")) call.log(Level::debug, "running ", request.command.front());
        const auto ending = run_with_output(call, request, std::move(helper));
        return ending && ending->is_success() ? Status::success : report_failure(call, request, ending);
    }
};

} // namespace gatehouse::pam_exec

GATEHOUSE_UNIFORM_MODULE(gatehouse::pam_exec::Exec)
