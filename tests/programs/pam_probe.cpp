// A module that reports each call and does what its arguments say. Other arguments are only reported.
//
//   id=NAME              names the rule in the report
//   result=N[,N...]      what every entry point returns; a list is used up call by call, and its last stays;
//                        "last" is the status of the last command
//   ENTRY=N[,N...]       the same for one of authenticate, setcred, acct_mgmt, open_session, close_session,
//                        prelim and update (the two passes of chauthtok)
//   do=COMMAND,WORD...   runs a command of handle_calls.cpp in every entry point; do:ENTRY=... in one
//   log=FILE             appends the report to a file, for hosts other than the driver
#include "handle_calls.hpp"

#include <security/pam_modules.h>

#include <algorithm>
#include <cstdlib>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#pragma weak pam_driver_report

namespace {

using script::Words;

thread_local const char* log_file = nullptr;

std::optional<std::string_view> value_of(std::string_view argument, std::string_view key) {
    if (!argument.starts_with(key) || !argument.substr(key.size()).starts_with('=')) return std::nullopt;
    return argument.substr(key.size() + 1);
}

void free_counter(pam_handle_t* /*handle*/, void* counter, int /*status*/) {
    delete static_cast<std::size_t*>(counter);
}

std::size_t count_call(pam_handle_t* handle, const std::string& key) {
    const void* earlier = nullptr;
    pam_get_data(handle, key.c_str(), &earlier);
    const std::size_t count = earlier != nullptr ? *static_cast<const std::size_t*>(earlier) : 0;
    pam_set_data(handle, key.c_str(), new std::size_t(count + 1), free_counter);
    return count;
}

int run_command(pam_handle_t* handle, std::string_view text) {
    const Words words(text, ',');
    const auto reply = script::call_on_handle(handle, words);
    if (!reply) std::abort();
    script::report(script::reply_event("module_reply", words, *reply));
    return reply->status;
}

int probe(pam_handle_t* handle, const std::string& entry, int flags, int argc, const char** argv) {
    std::vector<const char*> arguments(argv, argv + argc);
    const auto option = [&](std::string_view key) -> std::optional<std::string_view> {
        for (const char* argument : arguments) {
            if (const auto value = value_of(argument, key)) return value;
        }
        return std::nullopt;
    };
    const std::string id(option("id").value_or(""));
    const std::string log(option("log").value_or(""));
    const Words results(option(entry).value_or(option("result").value_or("0")), ',');
    log_file = log.empty() ? nullptr : log.c_str();

    arguments.push_back(nullptr);
    auto call = script::event("call").text("id", id.c_str()).text("entry", entry.c_str()).number("flags", flags);
    script::report(call.raw("arguments", script::json_list(arguments.data())));
    arguments.pop_back();

    int last = PAM_SUCCESS;
    for (const char* argument : arguments) {
        if (const auto command = value_of(argument, "do")) last = run_command(handle, *command);
        if (const auto command = value_of(argument, "do:" + entry)) last = run_command(handle, *command);
    }
    log_file = nullptr;

    const std::size_t calls = results.size() > 1 ? count_call(handle, "probe " + id + " " + entry) : 0;
    const std::size_t index = std::min(calls, results.size() - 1);
    return std::string_view(results.text(index)) == "last" ? last : results.integer(index);
}

} // namespace

void script::report(const Object& event) {
    if (log_file != nullptr) {
        const int file = ::open(log_file, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
        write_all(file, event.str() + "\n");
        ::close(file);
    } else if (pam_driver_report != nullptr) {
        pam_driver_report(event.str().c_str());
    }
}

#define PROBE_ENTRY(function, entry)                                                                                   \
    extern "C" __attribute__((visibility("default"))) int pam_sm_##function(pam_handle_t* pamh, int flags, int argc,   \
                                                                            const char** argv) {                       \
        return probe(pamh, entry, flags, argc, argv);                                                                  \
    }

PROBE_ENTRY(authenticate, "authenticate")
PROBE_ENTRY(open_session, "open_session")
#ifndef LACKS_ENTRY_POINTS
PROBE_ENTRY(setcred, "setcred")
PROBE_ENTRY(acct_mgmt, "acct_mgmt")
PROBE_ENTRY(close_session, "close_session")
PROBE_ENTRY(chauthtok, (flags & PAM_PRELIM_CHECK) != 0 ? "prelim" : "update")
#endif
