#include "module_loader.hpp"

#include "engine.hpp"

#include <gatehouse/strings.hpp>

#include <dlfcn.h>

#include <climits>
#include <cstdlib>

extern "C" const pam_module* const gatehouse_static_modules[];

namespace gatehouse {
namespace {

std::array<char, PATH_MAX> own_path{};

// The loader may have found this library by a relative path, and the process may change directory later.
__attribute__((constructor)) void remember_own_path() {
    Dl_info own{};
    if (dladdr(own_path.data(), &own) == 0 || realpath(own.dli_fname, own_path.data()) == nullptr) own_path[0] = '\0';
}

std::vector<std::string> module_directories() {
    std::vector<std::string> directories = system_module_directories();
    const std::string_view path = own_path.data();
    if (!path.empty()) directories.insert(directories.begin(), concat(path.substr(0, path.rfind('/')), "/security"));
    return directories;
}

std::optional<EntryPoints> find_linked_in(std::string_view written) {
    for (const pam_module* const* entry = gatehouse_static_modules; *entry != nullptr; ++entry) {
        const pam_module& module = **entry;
        if (after_prefix(written, module.name) == ".so")
            return EntryPoints{module.pam_sm_authenticate, module.pam_sm_setcred,       module.pam_sm_acct_mgmt,
                               module.pam_sm_open_session, module.pam_sm_close_session, module.pam_sm_chauthtok};
    }
    return std::nullopt;
}

// Whether an error says something lasting about the file, and not about the state of the process or the disk.
bool is_about_the_file(const Error& error) {
    return error.code == EACCES || error.code == ELOOP || error.code == ENAMETOOLONG;
}

// Nothing if another file took its place meanwhile.
Result<std::optional<Module>> load_file(Module module, const std::string& path, const FileStamp& stamp,
                                        Dependencies& dependencies, ModuleClaims& claims) {
    const auto mapping =
        S_ISREG(stamp.mode) ? map_module(path, stamp, claims) : fail(concat(path, " is not a regular file"));
    if (mapping && mapping->state == Mapping::State::ready) {
        module.entry_points = mapping->entry_points;
        module.watched = mapping->watched;
        return module;
    }
    // A library that it needs may be installed at any moment.
    dependencies.mark_unrepeatable();
    if (!mapping) {
        if (const auto opened = open_at(working_directory, path, O_PATH); !opened) return Failure(opened.error());
        module.problem = mapping.error().message;
        return module;
    }
    if (mapping->state == Mapping::State::replaced) return std::nullopt;
    module.problem = concat(path, " was overwritten in place; restart this program to use it");
    module.fails_the_stack = true;
    return module;
}

Result<std::optional<Module>> find_and_load(Module module, std::span<const std::string> candidates,
                                            Dependencies& dependencies, ModuleClaims& claims) {
    for (const std::string& path : candidates) {
        const auto stamp = dependencies.watch(path);
        if (!stamp && !is_about_the_file(stamp.error())) return Failure(stamp.error());
        if (stamp && stamp->exists) return load_file(std::move(module), path, *stamp, dependencies, claims);
    }
    module.problem = concat("no such file: ", join(candidates, ", "));
    return module;
}

} // namespace

Result<Module> load_module(std::string_view written, Dependencies& dependencies, ModuleClaims& claims) {
    Module module{.name = std::string(module_name(written))};
    if (const auto entry_points = find_linked_in(written)) {
        module.entry_points = *entry_points;
        return module;
    }
    const std::vector<std::string> candidates = module_candidates(written, module_directories());
    constexpr int most_tries = 8;
    for (int tries = 0; tries < most_tries; ++tries)
        if (auto loaded = TRY(find_and_load(module, candidates, dependencies, claims))) return std::move(*loaded);
    return fail(concat(written, " is replaced each time that it is loaded"));
}

} // namespace gatehouse
