// Shows or clears the failures that pam_faillock has counted.
#include "settings.hpp"
#include "tally_file.hpp"

#include <gatehouse/audit_message.hpp>
#include <gatehouse/files.hpp>
#include <gatehouse/guard.hpp>

#include <cstdio>
#include <ctime>

namespace {

using namespace gatehouse;
using namespace gatehouse::pam_faillock;

constexpr int bad_usage = 1;
constexpr int bad_directory = 2;
constexpr int bad_tally = 3;
constexpr const char* usage =
    "Usage: faillock [--dir /path/to/tally-directory] [--conf /path/to/config] [--user username] [--reset]";

struct Request {
    std::optional<std::string> directory;
    std::optional<std::string> configuration;
    std::optional<std::string> user;
    bool resets = false;
    bool wants_help = false;
};

Result<Request> parse_request(std::span<char*> words) {
    Request request;
    for (std::size_t at = 1; at < words.size(); ++at) {
        const std::string_view word = words[at];
        const auto value = [&]() -> Result<std::string> {
            if (++at == words.size()) return fail(concat(word, " needs a value"));
            return words[at];
        };
        if (word == "--dir")
            request.directory = TRY(value());
        else if (word == "--conf")
            request.configuration = TRY(value());
        else if (word == "--user")
            request.user = TRY(value());
        else if (word == "--reset")
            request.resets = true;
        else if (word == "--help")
            request.wants_help = true;
        else
            return fail(concat("Unknown option: ", word));
    }
    return request;
}

void say(const Error& error) {
    std::ignore = std::fprintf(stderr, "faillock: %s\n", printable(error.to_string()).c_str());
}

Result<std::string> tally_directory(const Request& request) {
    if (request.directory) return *request.directory;
    Settings settings;
    if (request.configuration) {
        TRY(read_config(*request.configuration));
        settings.conf.assign(*request.configuration, 1);
    }
    // No fault stops it: the module goes on counting, so a lock must be liftable.
    Diagnostics findings;
    settings.read_file(Host(), findings);
    for (const Diagnostic& finding : findings)
        if (finding.severity == Severity::error) say(finding.to_failure().value());
    return *settings.directory;
}

std::string local_time(Seconds seconds) {
    const auto time = static_cast<std::time_t>(seconds);
    std::tm parts{};
    std::array<char, 64> text{};
    if (localtime_r(&time, &parts) == nullptr) return "?";
    return {text.data(), std::strftime(text.data(), text.size(), "%Y-%m-%d %H:%M:%S", &parts)};
}

const char* kind_of_source(const Attempt& attempt) {
    if ((attempt.flags & Attempt::from_host) != 0) return "RHOST";
    return (attempt.flags & Attempt::from_terminal) != 0 ? "TTY" : "SVC";
}

Result<> show(const std::string& directory, const std::string& name) {
    std::optional<Tally> tally;
    if (const auto file = TRY(TallyFile::open(directory, name, O_RDONLY)))
        tally = TRY(file->read(LockRule::greatest_deny));
    if (!tally) return {};
    std::printf("%s:\n%-19s %-5s %-48s %-5s\n", printable(name).c_str(), "When", "Type", "Source", "Valid");
    for (const Attempt& attempt : tally->attempts)
        std::printf("%-19s %-5s %-52s %s\n", local_time(attempt.time).c_str(), kind_of_source(attempt),
                    printable(attempt.source_text()).c_str(), attempt.is_valid() ? "V" : "I");
    return {};
}

Result<> reset(const std::string& directory, const std::string& name) {
    const auto file = TRY(TallyFile::open(directory, name, O_RDWR));
    if (!file) return {};
    TRY(file->clear());
    const auto account = TRY(find_account(name));
    if (!account) return {};
    return send_audit_message({AuditType::user_mgmt, concat("op=faillock-reset id=", account->uid)});
}

int complain(const Error& error, int code) {
    say(error);
    if (code == bad_usage) std::ignore = std::fprintf(stderr, "%s\n", usage);
    return code;
}

Result<std::vector<std::string>> chosen_users(const Request& request, const std::string& directory) {
    if (request.user) return std::vector{*request.user};
    return list_names(TRY(open_at(working_directory, directory, O_PATH | O_DIRECTORY)));
}

int run(std::span<char*> words) {
    const auto request = parse_request(words);
    if (!request) return complain(request.error(), bad_usage);
    if (request->wants_help) return std::puts(usage) < 0 ? bad_usage : 0;
    const auto directory = tally_directory(*request);
    if (!directory) return complain(directory.error(), bad_directory);
    const auto users = chosen_users(*request, *directory);
    if (!users) return complain(users.error(), bad_directory);

    int code = 0;
    for (const std::string& name : *users) {
        const auto done = request->resets ? reset(*directory, name) : show(*directory, name);
        // Whoever asks for everyone's is shown those that they may read.
        if (!done && (request->user || request->resets || done.error().code != EACCES))
            code = complain(done.error(), bad_tally);
    }
    if (std::fflush(stdout) != 0) return complain(fail_errno("cannot write").value(), bad_tally);
    return code;
}

} // namespace

int main(int argc, char** argv) {
    return guarded([&] { return run({argv, static_cast<std::size_t>(argc)}); }, bad_tally, bad_tally);
}
