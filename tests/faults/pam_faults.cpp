// pam_faults KIND [KEY=VALUE...]
//
// The test kit's sweep, on the system's policy. It prints a JSON line for each problem, and then a summary.
// `stride=N` runs every Nth trial, and `only=N` the one. `reset` is a shell command, and `touch` a file whose times
// change before each transaction.
#include "capture.hpp"
#include "script.hpp"
#include "sdk/testing/faults.hpp"

#include <gatehouse/names.hpp>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>

namespace {

using namespace gatehouse;
using namespace gatehouse::test_kit;

constexpr std::array fault_names{"allocation",   "exhaustion",  "system_call",    "interruption", "conversation",
                                 "cancellation", "descriptors", "closed_streams", "signals"};

void set_key(Scenario& scenario, const std::string& key, const std::string& value) {
    Transaction& transaction = scenario.transaction;
    if (key == "service") scenario.service = value;
    if (key == "user") transaction.user = value;
    if (key == "answer") transaction.answers.push_back(value);
    if (key == "operation") transaction.operations.push_back(operation_named(value).value());
    if (key == "warm_up") scenario.warm_up = value;
    if (key == "recovers") scenario.recovers = value == "1";
    if (key.starts_with("item")) transaction.items[static_cast<Item>(std::stoi(key.substr(4)))] = value;
}

void print_line(const script::Object& object) {
    script::write_all(STDOUT_FILENO, object.str() + "\n");
}

} // namespace

void capture::on_log(int /*priority*/, const char* /*line*/) {}

int capture::on_audit(int /*type*/, std::string_view /*record*/) {
    return 0;
}

int main(int argc, char** argv) { // NOLINT(bugprone-exception-escape): an exception fails the test
    const auto fault = enumerator_named<Fault>(fault_names, argc > 1 ? argv[1] : "");
    if (!fault) return 2;
    Scenario scenario{.transaction = {.operations = {}}};
    std::map<std::string, std::string> keys{{"only", "0"}, {"stride", "1"}};
    for (int index = 2; index < argc; ++index) {
        const std::string word = argv[index];
        const std::string key = word.substr(0, word.find('='));
        set_key(scenario, key, keys[key] = word.substr(key.size() + 1));
    }
    scenario.reset = [command = keys["reset"], touched = keys["touch"]] {
        if (!command.empty() && std::system(command.c_str()) != 0) std::abort(); // NOLINT(cert-env33-c, *-mt-unsafe)
        if (!touched.empty()) utimensat(AT_FDCWD, touched.c_str(), nullptr, 0);
    };
    const auto print_problem = [](long trial, const std::string& problem, const std::string& site) {
        print_line(script::Object().number("trial", trial).text("problem", problem.c_str()).text("site", site.c_str()));
    };
    const SweepReport report =
        sweep_scenario(scenario, *fault, std::stol(keys["only"]), std::stol(keys["stride"]), print_problem);
    print_line(script::Object()
                   .number("clean", to_int(report.clean_status))
                   .number("trials", report.trials)
                   .number("changed", report.changed));
}
