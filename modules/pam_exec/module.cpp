// Runs a command, whose exit status decides the result.
#include <gatehouse/module.hpp>

#include "environment.hpp"
#include "output.hpp"
#include "request.hpp"

#include <gatehouse/helper.hpp>
#include <gatehouse/print.hpp>

#include <security/pam_ext.h>
#include <unistd.h>

namespace gatehouse::pam_exec {
namespace {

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
        // Nor Call::ask_secret(): a null answer leaves the command without input, and it decides.
        char* answer = nullptr;
        const int code = pam_prompt(call.handle(), PAM_PROMPT_ECHO_OFF, &answer, "%s", translate("Password: "));
        const MallocText owned(answer);
        TRY(pam_result(code));
        if (owned) TRY(call.set_token(Token::current, owned.get()));
    }
    return call.token(Token::current).value_or("").substr(0, PAM_MAX_RESP_SIZE - 1);
}

Result<Ending> run_with_output(Call& call, const Request& request, Helper helper) {
    LineSender sender(call);
    Fd log;
    if (request.has("stdout")) {
        helper.output = CaptureOutput([&](std::string_view piece) { sender.add(piece); });
    } else if (const auto path = request.value_after("log=")) {
        if (auto opened = begin_log_entry(from_root(*path))) {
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

Status report_failure(Call& call, const Request& request, const Result<Ending>& result) {
    const char* const program = request.command.front().c_str();
    std::string text;
    if (result && result->kind != Ending::Kind::exited)
        text = printed(translate("%s failed: caught signal %d%s"), program, result->number, "");
    else if (result || result.error().code != 0) // As on Linux-PAM, the errno of a failed start shows as an exit code.
        text = printed(translate("%s failed: exit code %d"), program, result ? result->number : result.error().code);
    else
        text = concat(program, " failed: ", result.error().message);
    if (!result)
        call.log(result.error());
    else if (!request.has("quiet_log"))
        call.log(Level::error, program, " failed: ", result->to_string());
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

        TRY(call.user());
        Helper helper{.arguments = request.command};
        helper.arguments.front() = from_root(request.command.front());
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
