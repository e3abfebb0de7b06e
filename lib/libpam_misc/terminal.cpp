#include "terminal.hpp"

#include <gatehouse/scope_exit.hpp>
#include <gatehouse/text.hpp>

#include <poll.h>
#include <security/pam_misc.h>
#include <termios.h>

#include <algorithm>
#include <cerrno>
#include <csignal>

namespace gatehouse {
namespace {

// What a terminal's line buffer holds.
constexpr std::size_t longest_answer = 4095;

// Turns echo off if asked, and holds back Ctrl-Z, which would leave the shell without it.
class PromptMode {
public:
    explicit PromptMode(Echo echo) : is_terminal_(isatty(STDIN_FILENO) != 0) {
        if (!is_terminal_) return;
        is_ready_ = tcgetattr(STDIN_FILENO, &original_) == 0;
        if (!is_ready_) return;
        sigset_t suspend{};
        sigemptyset(&suspend);
        sigaddset(&suspend, SIGTSTP);
        pthread_sigmask(SIG_BLOCK, &suspend, &original_mask_);
        is_changed_ = true;
        termios wanted = original_;
        if (echo == Echo::off) wanted.c_lflag &= ~static_cast<tcflag_t>(ECHO);
        // What was typed ahead has been echoed, so it must not become the answer.
        is_ready_ = tcsetattr(STDIN_FILENO, TCSAFLUSH, &wanted) == 0;
    }
    PromptMode(const PromptMode&) = delete;
    PromptMode& operator=(const PromptMode&) = delete;
    ~PromptMode() {
        if (!is_changed_) return;
        const NoCancellation held;
        tcsetattr(STDIN_FILENO, TCSADRAIN, &original_);
        pthread_sigmask(SIG_SETMASK, &original_mask_, nullptr);
    }

    [[nodiscard]] bool is_terminal() const { return is_terminal_; }
    [[nodiscard]] bool is_ready() const { return is_ready_; }

private:
    bool is_terminal_;
    bool is_ready_ = true;
    bool is_changed_ = false;
    termios original_{};
    sigset_t original_mask_{};
};

void say(const char* text) {
    (void)fputs(text, stderr);
    (void)fflush(stderr);
}

// Gives the warning or the last word if its time has come. Returns false in the second case.
bool keep_time() {
    const time_t now = time(nullptr);
    if (pam_misc_conv_die_time != 0 && now >= pam_misc_conv_die_time) {
        say(translate(pam_misc_conv_die_line));
        pam_misc_conv_died = 1;
        return false;
    }
    if (pam_misc_conv_warn_time != 0 && now >= pam_misc_conv_warn_time) {
        say(translate(pam_misc_conv_warn_line));
        pam_misc_conv_warn_time = 0;
    }
    return true;
}

enum class Wait : std::uint8_t { ready, time_to_speak, interrupted };

// With poll, because the host owns SIGALRM.
Wait wait_for_input() {
    constexpr int recheck_milliseconds = 200;
    while (pam_misc_conv_warn_time != 0 || pam_misc_conv_die_time != 0) {
        const time_t now = time(nullptr);
        for (const time_t due : {pam_misc_conv_warn_time, pam_misc_conv_die_time})
            if (due != 0 && now >= due) return Wait::time_to_speak;
        pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
        if (const int ready = poll(&input, 1, recheck_milliseconds); ready != 0)
            return ready > 0 ? Wait::ready : Wait::interrupted;
    }
    return Wait::ready;
}

// A byte at a time, so that the next answer, or the input of the program that follows, stays unread.
// A signal that the host catches ends the prompt, which is how programs let Ctrl-C cancel it.
TypedLine read_answer(const char* prompt, Echo echo, bool is_terminal) {
    TypedLine line{.text = Secret::with_capacity(longest_answer)};
    bool fits = true;
    char byte = 0;
    const ScopeExit wipe([&] { explicit_bzero(&byte, 1); });
    while (true) {
        const Wait waited = wait_for_input();
        if (waited == Wait::time_to_speak) {
            say("\n");
            if (!keep_time()) return {};
            say(prompt);
            continue;
        }
        const ssize_t count = waited == Wait::ready ? read(STDIN_FILENO, &byte, 1) : -1;
        if (count == 1 && byte != '\n') {
            fits = line.text.append({&byte, 1}) && fits;
            continue;
        }
        // Move to the next line, unless the echo of the answer has.
        if (echo == Echo::off ? is_terminal : count == 0) say("\n");
        if (count < 0 || !fits) return {};
        line.kind = count == 0 && line.text.empty() ? TypedLine::Kind::end_of_input : TypedLine::Kind::text;
        return line;
    }
}

} // namespace

TypedLine read_typed_line(const char* prompt, Echo echo) {
    const PromptMode mode(echo);
    if (!mode.is_ready() || !keep_time()) return {};
    (void)fflush(stdout);
    say(prompt);
    return read_answer(prompt, echo, mode.is_terminal());
}

} // namespace gatehouse
