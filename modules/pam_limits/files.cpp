#include "files.hpp"

#include <gatehouse/config_check.hpp>

namespace gatehouse::pam_limits {
namespace {

constexpr const char* drop_in_directory = "/etc/security/limits.d";

void note_unreadable(Configuration& read, const std::string& path, const Error& error, bool is_passed_over) {
    read.findings.push_back(unreadable_file(path, error));
    if (!is_passed_over && !read.failure) read.failure = error;
}

void choose_paths(Configuration& read, const Arguments& arguments, const Root& root) {
    const auto named = arguments.option("conf");
    read.paths = {std::string(named.value_or("/etc/security/limits.conf"))};
    if (named) return;
    if (const auto drop_ins = list_files(drop_in_directory, ".conf", root))
        read.paths.insert(read.paths.end(), drop_ins->begin(), drop_ins->end());
    else
        note_unreadable(read, drop_in_directory, drop_ins.error(), !is_exhaustion(drop_ins.error().code));
}

} // namespace

Configuration read_configuration(const Arguments& arguments, const Root& root) {
    Configuration read;
    choose_paths(read, arguments, root);
    for (const std::string& path : read.paths) {
        const auto file = read_config(path, root);
        if (!file) {
            const bool is_not_a_regular_file = file.error().code == 0;
            note_unreadable(read, path, file.error(), is_not_a_regular_file);
            continue;
        }
        for (Diagnostic& difference : encoding_differences(*file)) read.findings.push_back(std::move(difference));
        parse_limits(*file, read);
    }
    return read;
}

} // namespace gatehouse::pam_limits
