// Brute force through a real libpam: every run of a stack of pam_relay.so rules, each named by its one argument.
//
// Each line of input is "DIRECTORY OPERATION[,OPERATION] RESULT,RESULT... [ENTRY:NAME=RESULT]...". The service is
// "svc". A rule returns each of the results in turn, unless the line fixes its answer or its name is "permit" or
// "deny". Each run prints "ENTRY:NAME=RESULT... STATUS"; a second operation runs only if the first succeeds. An empty
// line ends.
#include "capture.hpp"
#include "relay.hpp"

#include <security/pam_modules.h>

#include <dlfcn.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <string>
#include <vector>

namespace {

std::vector<int> alphabet;
std::map<std::string, int> fixed_answers;
std::map<std::string, int> given_answers;
std::vector<std::size_t> choices;
std::size_t choices_used = 0;
std::string transcript;

std::vector<std::string> split_at(const std::string& text, char separator) {
    std::vector<std::string> parts(1);
    for (const char character : text) {
        if (character == separator)
            parts.emplace_back();
        else if (character != '\n')
            parts.back() += character;
    }
    return parts;
}

int next_answer(const std::string& name, const std::string& key) {
    if (name == "permit" || name == "deny") return name == "permit" ? PAM_SUCCESS : PAM_AUTH_ERR;
    if (fixed_answers.contains(key)) return fixed_answers[key];
    if (choices_used == choices.size()) choices.push_back(0);
    return alphabet[choices[choices_used++]];
}

// Counts like an odometer whose wheels are the rules that the last run reached.
bool advance_choices() {
    while (!choices.empty() && ++choices.back() == alphabet.size()) choices.pop_back();
    return !choices.empty();
}

void run_once(const std::string& directory, const std::vector<std::string>& operations) {
    static const std::map<std::string, int (*)(pam_handle_t*, int)> functions{
        {"authenticate", pam_authenticate},   {"setcred", pam_setcred},           {"acct_mgmt", pam_acct_mgmt},
        {"close_session", pam_close_session}, {"open_session", pam_open_session}, {"chauthtok", pam_chauthtok}};
    transcript.clear();
    given_answers.clear();
    choices_used = 0;
    const pam_conv conversation{};
    pam_handle_t* handle = nullptr;
    int status = pam_start_confdir("svc", "alice", &conversation, directory.c_str(), &handle);
    if (status != PAM_SUCCESS) std::abort();
    for (const std::string& operation : operations)
        if (status == PAM_SUCCESS) status = functions.at(operation)(handle, 0);
    pam_end(handle, status);
    std::printf("%s%d\n", transcript.c_str(), status);
}

} // namespace

int relayed_call(pam_handle_t* /*pamh*/, const char* entry, int flags, int /*argc*/, const char** argv) {
    const std::string key = std::string(entry) + ':' + argv[0];
    // Both passes of chauthtok get the same answers.
    if ((flags & PAM_UPDATE_AUTHTOK) != 0) return given_answers.at(key);
    const int result = given_answers[key] = next_answer(argv[0], key);
    transcript += key + '=' + std::to_string(result) + ' ';
    return result;
}

void capture::on_log(int /*priority*/, const char* /*line*/) {}

int capture::on_audit(int /*type*/, std::string_view /*record*/) {
    return 0;
}

// The argument is pam_relay.so, which Linux-PAM would otherwise load anew for each run.
int main(int argc, char** argv) {
    if (argc != 2 || dlopen(argv[1], RTLD_NOW) == nullptr) return 2;
    std::array<char, BUFSIZ> line{};
    while (std::fgets(line.data(), line.size(), stdin) != nullptr) {
        const std::vector<std::string> words = split_at(line.data(), ' ');
        alphabet.clear();
        fixed_answers.clear();
        for (const std::string& result : split_at(words.at(2), ',')) alphabet.push_back(std::stoi(result));
        for (std::size_t at = 3; at < words.size(); ++at) {
            const std::vector<std::string> parts = split_at(words[at], '=');
            fixed_answers[parts[0]] = std::stoi(parts.at(1));
        }
        do {
            run_once(words[0], split_at(words[1], ','));
        } while (advance_choices());
        std::puts("");
        (void)std::fflush(stdout);
    }
}
