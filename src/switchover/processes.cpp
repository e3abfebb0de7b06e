#include "switchover/processes.hpp"

#include "base/files.hpp"
#include "base/strings.hpp"

#include <algorithm>

namespace gatehouse::switchover {
namespace {

// A process may end, or be closed to this user, at any point.
std::string process_file(const std::string& process, const char* name) {
    constexpr std::size_t limit = 64 * text_file_limit;
    return open_at(working_directory, concat(process, '/', name), O_RDONLY)
        .and_then([](const Fd& file) { return read_all(file, limit); })
        .value_or("");
}

} // namespace

std::set<std::string> programs_on_another_library(const std::string& library) {
    const auto is_another = [&](std::string_view mapping) {
        return last_component(mapping).starts_with("libpam.so.0") && !mapping.ends_with(concat(' ', library));
    };
    std::set<std::string> names;
    for (const std::string& process : list_files("/proc").value_or(std::vector<std::string>())) {
        if (!parse_integer<pid_t>(last_component(process))) continue;
        const std::string maps = process_file(process, "maps");
        if (std::ranges::any_of(split(maps, '\n'), is_another))
            names.emplace(trim(process_file(process, "comm"), "\n"));
    }
    names.erase("pamctl");
    return names;
}

} // namespace gatehouse::switchover
