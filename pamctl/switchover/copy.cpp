// Which copy of Gatehouse this is, whether logins may rest on it, and which programs still run on another library.
#include "switchover.hpp"

#include <gatehouse/files.hpp>
#include <gatehouse/print.hpp>
#include <gatehouse/strings.hpp>

#include <dlfcn.h>

#include <algorithm>
#include <climits>

namespace gatehouse::switchover {
namespace {

Result<> require_fit(const std::string& path) {
    struct stat status{};
    if (stat(path.c_str(), &status) != 0) return fail_errno("cannot examine ", path);
    if (status.st_uid != 0 || (status.st_mode & (S_IWGRP | S_IWOTH)) != 0)
        return fail(concat("users other than root can change ", path, "; install Gatehouse where only root writes"));
    if ((status.st_mode & (S_ISDIR(status.st_mode) ? S_IXOTH : S_IROTH)) == 0)
        return fail(concat(path, " is closed to ordinary users, whose programs load the library too"));
    return {};
}

Result<> require_fit_with_parents(const std::string& path) {
    const auto real = real_path(path);
    if (!real) return fail_errno("cannot find ", path);
    for (const std::string& route : {path, *real})
        for (std::size_t end = 0; end != std::string::npos;) {
            end = route.find('/', end + 1);
            TRY(require_fit(route.substr(0, end)));
        }
    return {};
}

// A process may end, or be closed to this user, at any point.
std::string process_file(const std::string& process, const char* name) {
    constexpr std::size_t limit = 64 * text_file_limit;
    return open_at(working_directory, concat(process, '/', name), O_RDONLY)
        .and_then([](const Fd& file) { return read_all(file, limit); })
        .value_or("");
}

} // namespace

std::optional<std::string> real_path(const std::string& path) {
    const MallocText real(realpath(path.c_str(), nullptr));
    if (!real) return std::nullopt;
    return real.get();
}

Result<Copy> Copy::of_this_program() {
    Dl_info loaded{};
    if (dladdr(dlsym(RTLD_DEFAULT, "pam_start"), &loaded) == 0) return fail("cannot tell which libpam is loaded");
    const auto library = real_path(loaded.dli_fname);
    const auto program = real_path("/proc/self/exe");
    if (!library || !program) return fail("cannot find this program's files; is /proc mounted?");
    return Copy{.program = *program, .library_directory = library->substr(0, library->rfind('/'))};
}

Result<> Copy::require_fit_for_logins() const {
    if (library_directory.find_first_of("#=\n") != std::string::npos)
        return fail(concat("the loader's configuration cannot name ", quote(library_directory)));
    std::vector<std::string> paths = TRY(list_files(module_directory(), ".so"));
    if (paths.empty()) return fail(concat("there are no modules in ", module_directory()));
    paths.insert(paths.end(), {program, library(), concat(library_directory, "/libpam_misc.so.0")});
    for (const std::string& path : paths) TRY(require_fit_with_parents(path));
    return {};
}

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
