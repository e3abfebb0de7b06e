// Plays the same logins against one set of files after another. Each line of its input is a command and its
// arguments, which are in hexadecimal and separated by blanks:
//
//   login OPERATION SERVICE USER TTY RHOST RUSER CLOCK ANSWER CALLER    adds a login to those that are played
//   write PATH CONTENT, remove PATH
//   play           prints a line with "STATUS,SETTINGS" for each login; the settings are in hexadecimal
//   run COMMAND... prints a line with the exit status
//   show PATH      prints a line with "MODE,CONTENT", which is empty if there is no such file
#include "stand_ins.hpp"

#include <security/pam_appl.h>

#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <array>
#include <cstdlib>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <set>
#include <spawn.h>
#include <sstream>
#include <string>
#include <unistd.h>
#include <vector>

namespace {

using Words = std::vector<std::string>;

constexpr std::string_view hex_digits = "0123456789abcdef";
constexpr unsigned seconds_for_a_play = 60;

struct Login {
    std::string operation, service, user, tty, rhost, ruser, clock, answer, caller;
};

std::string to_hex(const std::string& text) {
    std::string hex;
    for (const char letter : text) {
        const auto byte = static_cast<unsigned char>(letter);
        hex += hex_digits[byte / 16U];
        hex += hex_digits[byte % 16U];
    }
    return hex;
}

Words words_of(const std::string& line) {
    Words words(1);
    for (std::size_t at = 0; at < line.size(); ++at) {
        if (line[at] == ' ') {
            words.emplace_back();
        } else if (words.size() == 1) {
            words.back() += line[at];
        } else {
            words.back() += static_cast<char>((hex_digits.find(line[at]) * 16) + hex_digits.find(line[at + 1]));
            ++at;
        }
    }
    return words;
}

// NOLINTBEGIN(*-no-malloc, *-owning-memory): the library frees the answers.
int converse(int count, const pam_message** messages, pam_response** responses, void* answer) {
    *responses = static_cast<pam_response*>(std::calloc(static_cast<std::size_t>(count), sizeof(pam_response)));
    for (int index = 0; index < count; ++index)
        if (messages[index]->msg_style == PAM_PROMPT_ECHO_OFF)
            (*responses)[index].resp = ::strdup(static_cast<char*>(answer));
    return PAM_SUCCESS;
}
// NOLINTEND(*-no-malloc, *-owning-memory)

std::string process_settings(pam_handle_t* handle) {
    std::ostringstream text;
    text << "umask " << std::oct << ::umask(0) << std::dec << "\npriority " << ::getpriority(PRIO_PROCESS, 0)
         << "\nno new privileges " << ::prctl(PR_GET_NO_NEW_PRIVS, 0, 0, 0, 0) << "\ndelay "
         << stand_ins::longest_delay;
    for (std::size_t resource = 0; const rlimit& limit : stand_ins::limits())
        text << "\nlimit " << resource++ << ' ' << limit.rlim_cur << ' ' << limit.rlim_max;
    std::array<gid_t, 64> groups{};
    const int count = ::getgroups(groups.size(), groups.data());
    for (const gid_t group : std::set(groups.begin(), groups.begin() + count)) text << "\ngroup " << group;
    for (char** variable = pam_getenvlist(handle); *variable != nullptr; ++variable) text << "\nvariable " << *variable;
    return text.str();
}

bool changes_the_process(const Login& login) {
    return login.operation != "authenticate" && login.operation != "acct_mgmt";
}

int operate(pam_handle_t* handle, const std::string& operation) {
    if (operation == "authenticate") return pam_authenticate(handle, 0);
    if (operation == "acct_mgmt") return pam_acct_mgmt(handle, 0);
    if (operation == "setcred") return pam_setcred(handle, PAM_ESTABLISH_CRED);
    if (operation == "chauthtok") return pam_chauthtok(handle, 0);
    if (operation == "open_session") return pam_open_session(handle, 0);
    const int status = pam_authenticate(handle, 0);
    return status == PAM_SUCCESS ? pam_open_session(handle, 0) : status;
}

void log_in(Login login) {
    stand_ins::clock = std::stoll(login.clock);
    stand_ins::longest_delay = 0;
    const pam_conv conversation{converse, login.answer.data()};
    pam_handle_t* handle = nullptr;
    if (pam_start(login.service.c_str(), login.user.c_str(), &conversation, &handle) != PAM_SUCCESS) std::abort();
    pam_set_item(handle, PAM_TTY, login.tty.c_str());
    if (!login.rhost.empty()) pam_set_item(handle, PAM_RHOST, login.rhost.c_str());
    if (!login.ruser.empty()) pam_set_item(handle, PAM_RUSER, login.ruser.c_str());
    if (::setresuid(static_cast<uid_t>(std::stoul(login.caller)), 0, 0) != 0) std::abort();
    const int status = operate(handle, login.operation);
    const std::string settings =
        changes_the_process(login) ? process_settings(handle) : "delay " + std::to_string(stand_ins::longest_delay);
    pam_end(handle, status);
    std::cout << status << ',' << to_hex(settings) << ' ' << std::flush;
}

template <typename Work>
void in_child(Work work) {
    const pid_t child = ::fork();
    if (child == 0) {
        ::alarm(seconds_for_a_play);
        work();
        ::_exit(0);
    }
    int status = 0;
    if (::waitpid(child, &status, 0) != child || status != 0) std::cout << "crashed, " << std::flush;
}

void play(const std::vector<Login>& logins) {
    // While this handle is open the modules stay loaded, which is most of what a login would cost.
    static pam_handle_t* keeper = nullptr;
    static const pam_conv conversation{converse, nullptr};
    if (keeper == nullptr) pam_start(logins.at(0).service.c_str(), "root", &conversation, &keeper);
    in_child([&] {
        for (const Login& login : logins) {
            if (changes_the_process(login))
                in_child([&] { log_in(login); });
            else
                log_in(login);
        }
    });
}

int run(Words command) {
    std::vector<char*> arguments;
    for (std::string& word : command) arguments.push_back(word.data());
    arguments.push_back(nullptr);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child = 0;
    int status = 0;
    if (::posix_spawn(&child, arguments[0], &actions, nullptr, arguments.data(), environ) != 0) std::abort();
    posix_spawn_file_actions_destroy(&actions);
    ::waitpid(child, &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

void show(const std::string& path) {
    struct stat file{};
    if (::stat(path.c_str(), &file) != 0) return;
    std::ostringstream content;
    if (S_ISREG(file.st_mode)) content << std::ifstream(path).rdbuf();
    std::cout << std::oct << (file.st_mode & ALLPERMS) << std::dec << ',' << to_hex(content.str());
}

} // namespace

int main() {
    std::vector<Login> logins;
    for (std::string line; std::getline(std::cin, line);) {
        const Words words = words_of(line);
        const std::string& command = words[0];
        if (command == "login") {
            logins.push_back({words.at(1), words.at(2), words.at(3), words.at(4), words.at(5), words.at(6), words.at(7),
                              words.at(8), words.at(9)});
        } else if (command == "write") {
            std::ofstream(words.at(1)) << words.at(2);
        } else if (command == "remove") {
            std::filesystem::remove_all(words.at(1));
        } else {
            if (command == "play")
                play(logins);
            else if (command == "show")
                show(words.at(1));
            else
                std::cout << run({words.begin() + 1, words.end()});
            std::cout << '\n' << std::flush;
        }
    }
}
