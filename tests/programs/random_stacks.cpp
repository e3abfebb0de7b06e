// random_stacks POLICY_DIRECTORY MODULE_DIRECTORY FIRST_SEED COUNT
//
// For each seed: writes a policy, runs random operations on it with modules that return random results, and prints
// one line of every call, flag, argument, result and audit record. Two libraries that agree print the same.
// The last policy stays in the directory.
#include "capture.hpp"
#include "relay.hpp"
#include "stack_generator.hpp"

#include <array>
#include <cstdio>
#include <cstdlib>
#include <dlfcn.h>

namespace {

using random_stacks::Dice;

struct Operation {
    const char* name;
    int (*function)(pam_handle_t*, int);
};

constexpr std::array<Operation, 6> operations{{{"authenticate", pam_authenticate},
                                               {"setcred", pam_setcred},
                                               {"acct_mgmt", pam_acct_mgmt},
                                               {"open_session", pam_open_session},
                                               {"close_session", pam_close_session},
                                               {"chauthtok", pam_chauthtok}}};
constexpr std::array<unsigned, 9> flag_choices{0,
                                               0,
                                               0,
                                               PAM_SILENT,
                                               PAM_DISALLOW_NULL_AUTHTOK,
                                               PAM_ESTABLISH_CRED,
                                               PAM_DELETE_CRED | PAM_SILENT,
                                               PAM_REFRESH_CRED,
                                               PAM_CHANGE_EXPIRED_AUTHTOK};
constexpr std::array invalid_results{-7, 32, 1000};

Dice dice(0);
std::string transcript;
std::string audit_record;

void save(const std::string& path, const std::string& text) {
    FILE* file = std::fopen(path.c_str(), "we");
    if (file == nullptr || std::fputs(text.c_str(), file) < 0 || std::fclose(file) != 0) std::abort();
}

int call(pam_handle_t* handle, const Operation& operation) {
    transcript += std::string(" ; ") + operation.name + ":";
    audit_record.clear();
    const int status = operation.function(handle, static_cast<int>(dice.pick(flag_choices)));
    transcript += " => " + std::to_string(status) + audit_record;
    return status;
}

int module_result(std::string_view entry) {
    // Invalid results stay out of replays, and -1 out altogether: see the listed difference invalid-result-on-replay.
    if (entry != "setcred" && entry != "close_session" && dice.percent(1)) return dice.pick(invalid_results);
    return dice.percent(2) ? PAM_INCOMPLETE : dice.result();
}

// Mostly in the order of a login, so that replays follow what they replay.
void run_operations(pam_handle_t* handle) {
    std::size_t next = 0;
    for (int count = 0; count < 8; ++count) {
        if (dice.percent(20)) next = dice.below(operations.size());
        const int status = call(handle, operations.at(next));
        if (status != PAM_INCOMPLETE) next = (next + 1) % operations.size();
    }
}

void run_seed(std::uint64_t seed, const random_stacks::Places& places) {
    dice = Dice(seed);
    for (const auto& [name, text] : generate_policy(dice, places)) save(places.policies + "/" + name, text);
    const pam_conv conversation{};
    pam_handle_t* handle = nullptr;
    const int status = pam_start_confdir("svc", "alice", &conversation, places.policies.c_str(), &handle);
    transcript = std::to_string(seed) + " start => " + std::to_string(status);
    if (status == PAM_SUCCESS) {
        run_operations(handle);
        pam_end(handle, PAM_SUCCESS);
    }
    std::puts(transcript.c_str());
}

} // namespace

int relayed_call(pam_handle_t* /*pamh*/, const char* entry, int flags, int argc, const char** argv) {
    const int result = module_result(entry);
    transcript += std::string(" ") + entry + "(" + std::to_string(flags);
    for (int index = 0; index < argc; ++index) transcript += std::string(",") + argv[index];
    transcript += ")=" + std::to_string(result);
    return result;
}

void capture::on_log(int /*priority*/, const char* /*line*/) {}

int capture::on_audit(int type, std::string_view record) {
    audit_record += " audit " + std::to_string(type) + " " + std::string(record.substr(0, record.find(" exe=")));
    return 0;
}

int main(int argc, char** argv) {
    if (argc != 5) return 2;
    const random_stacks::Places places{argv[1], argv[2]};
    // Spares Linux-PAM loading them anew for each policy.
    for (const char* name : {"/pam_relay.so", "/pam_relay_partial.so"}) {
        if (dlopen((places.modules + name).c_str(), RTLD_NOW) == nullptr) return 2;
    }
    const std::uint64_t first = std::strtoull(argv[3], nullptr, 0);
    const std::uint64_t count = std::strtoull(argv[4], nullptr, 0);
    for (auto seed = first; seed < first + count; ++seed) run_seed(seed, places);
}
