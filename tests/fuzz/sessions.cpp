// All that pam_systemd parses: its options (one to a line here), its records, and the kernel's tables.
#include "fuzz.hpp"
#include "modules/pam_systemd/settings.hpp"
#include "sessions/placement.hpp"
#include "sessions/runtime_directory.hpp"
#include "sessions/state.hpp"

#include <gatehouse/strings.hpp>

using namespace gatehouse;
using namespace gatehouse::pam_systemd;
using namespace gatehouse::sessions;
using fuzz::require;

namespace {

void try_options(std::string_view bytes) {
    const auto lines = split_words(bytes, "\n");
    const std::vector<std::string> words(lines.begin(), lines.end());
    std::vector<const char*> pointers;
    for (const std::string& word : words) pointers.push_back(word.c_str());
    Settings settings;
    std::ignore = OptionList(settings).parse(Arguments(pointers));
    std::ignore = find_near_miss(settings);
    require(!(*settings.kill.session || *settings.kill.user) || bytes.find("kill-") != std::string_view::npos);
    const LoginOptions options = login_options(settings);
    require(concat(options.cgroup_root, '/').find("/../") == std::string::npos);
    require(options.limits.memory_bytes != 0U && options.limits.tasks != 0U);
}

void try_records(std::string_view bytes) {
    if (const auto login = parse_login_record("c1", bytes)) {
        require(parse_login_record("c1", to_text(*login)).value() == *login);
        for (const Branch& branch : login->branches) require(branch.group.is_within(branch.base().child("user")));
    }
    if (const auto user = parse_user_record("user", bytes))
        require(parse_user_record("user", to_text(*user)).value() == *user);
}

void try_kernel_text(std::string_view bytes) {
    for (const char* label : {"", "cpu"})
        require(concat(path_in_membership(bytes, label).value_or(""), '/').find("/../") == std::string::npos);
    for (const std::string& point : mount_points_beneath(bytes, "/run/user/1"))
        require(point.starts_with("/run/user/1/"));
    (void)start_of_running_process(bytes);
    require(!group_name_for(bytes).starts_with("cgroup."));
}

} // namespace

FUZZ_TARGET(bytes) {
    try_options(bytes);
    try_records(bytes);
    try_kernel_text(bytes);
}
