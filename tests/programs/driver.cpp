// A PAM application that obeys a script, one command a line, and reports what happens as JSON lines: any events,
// then one "reply". LD_LIBRARY_PATH chooses the library. tests/support/driver.py is the other end.
//
//   pam_driver                 script on stdin, report on stdout; modules see /dev/null and stderr in their place
//   pam_driver SCRIPT REPORT   leaves the standard descriptors alone
#include "driver.hpp"

#include "capture.hpp"

#include <cstdio>
#include <cstdlib>
#include <fcntl.h>
#include <map>
#include <sys/stat.h>
#include <unistd.h>

namespace {

using script::Reply;
using script::Words;

// Clear of the descriptors that modules and their helpers use.
constexpr int first_private_descriptor = 200;

int report_descriptor = -1;
int audit_error = 0;

class Application {
public:
    std::optional<Reply> obey(const Words& words) {
        const auto name = words.command();
        if (name == "start") return start(words, &script::scripted_conversation());
        if (name == "start_without_conversation") return start(words, nullptr);
        if (name == "select") {
            selected_ = words.integer(1);
            return Reply{};
        }
        if (name == "refuse_audit") {
            audit_error = words.integer(1);
            return Reply{};
        }
        for (const auto family :
             {script::call_on_handle, script::call_conversation, script::call_process, script::call_misc}) {
            auto reply = family(handles_[selected_], words);
            if (reply && name == "end") handles_[selected_] = nullptr;
            if (reply) return reply;
        }
        return std::nullopt;
    }

    void end_open_handles() {
        for (const auto& [number, handle] : handles_) {
            if (handle != nullptr) pam_end(handle, PAM_SUCCESS);
        }
    }

private:
    // "start SERVICE USER [DIRECTORY]"
    Reply start(const Words& words, const pam_conv* conversation) {
        pam_handle_t* handle = nullptr;
        const int status = words.size() > 3
                               ? pam_start_confdir(words.text(1), words.text(2), conversation, words.text(3), &handle)
                               : pam_start(words.text(1), words.text(2), conversation, &handle);
        handles_[selected_] = status == PAM_SUCCESS ? handle : nullptr;
        return {status};
    }

    std::map<int, pam_handle_t*> handles_;
    int selected_ = 0;
};

int move_aside(int descriptor) {
    const int moved = ::fcntl(descriptor, F_DUPFD_CLOEXEC, first_private_descriptor);
    ::close(descriptor);
    return moved;
}

int open_channels(int argc, char** argv) {
    if (argc == 3) {
        report_descriptor = move_aside(::open(argv[2], O_WRONLY | O_CREAT | O_APPEND, S_IRUSR | S_IWUSR));
        return move_aside(::open(argv[1], O_RDONLY));
    }
    const int commands = move_aside(STDIN_FILENO);
    report_descriptor = move_aside(STDOUT_FILENO);
    ::open("/dev/null", O_RDONLY);
    ::dup2(STDERR_FILENO, STDOUT_FILENO);
    return commands;
}

// Not stdio, whose buffer a module's forked child could rewind.
std::optional<std::string> read_line(int descriptor, std::string& pending) {
    std::size_t end = 0;
    while ((end = pending.find('\n')) == std::string::npos) {
        std::string block(BUFSIZ, '\0');
        const auto got = ::read(descriptor, block.data(), block.size());
        if (got <= 0) return std::nullopt;
        pending.append(block, 0, static_cast<std::size_t>(got));
    }
    std::string line = pending.substr(0, end);
    pending.erase(0, end + 1);
    return line;
}

} // namespace

void pam_driver_report(const char* line) {
    script::write_all(report_descriptor, std::string(line) + "\n");
}

void script::report(const Object& event) {
    pam_driver_report(event.str().c_str());
}

void capture::on_log(int priority, const char* line) {
    script::report(script::event("log").number("priority", priority).text("text", line));
}

int capture::on_audit(int type, std::string_view record) {
    script::report(script::event("audit").number("type", type).raw("text", script::json(record)));
    return audit_error;
}

int main(int argc, char** argv) {
    const int commands = open_channels(argc, argv);
    Application application;
    std::string pending;
    while (const auto line = read_line(commands, pending)) {
        const Words words(*line, ' ');
        const auto reply = application.obey(words);
        if (!reply) {
            script::write_all(STDERR_FILENO, "pam_driver: unknown command: " + *line + "\n");
            return 2;
        }
        script::report(script::reply_event("reply", words, *reply));
    }
    application.end_open_handles();
    script::settle_identity();
    return EXIT_SUCCESS;
}
