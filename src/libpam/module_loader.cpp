#include "libpam/module_loader.hpp"

#include "base/strings.hpp"
#include "libpam/process_lock.hpp"
#include "os/shared_library.hpp"
#include "policy/module_path.hpp"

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

struct MappedModule {
    FileStamp stamp;
    EntryPoints entry_points{};
    SharedLibrary library;
    std::string fingerprint;
};

struct MappedModules {
    std::map<std::pair<dev_t, ino_t>, MappedModule> by_file;
    std::map<std::string, unsigned> loads_by_path;
};

std::optional<MappedModule> find_mapped(const FileStamp& stamp) {
    const ProcessLock lock;
    const auto& by_file = shared_by_process<MappedModules>(lock).by_file;
    const auto found = by_file.find({stamp.device, stamp.inode});
    if (found == by_file.end()) return std::nullopt;
    return found->second;
}

// dlopen answers a name that it has seen with the old code, so each load spells the path in a way of its own.
std::string fresh_spelling(const std::string& path) {
    const ProcessLock lock;
    std::string spelling = path;
    for (unsigned bits = shared_by_process<MappedModules>(lock).loads_by_path[path]++; bits != 0; bits >>= 1U)
        spelling.insert(spelling.rfind('/'), (bits & 1U) != 0 ? "/." : "/");
    return spelling;
}

Result<SharedLibrary> open_library(const std::string& path) {
    const std::string spelling = fresh_spelling(path);
    auto library = SharedLibrary::load(spelling.c_str());
    // dlopen gives no error code. A second try tells a passing shortage from a module that is unfit.
    return library ? std::move(library) : SharedLibrary::load(spelling.c_str());
}

Result<EntryPoints> map_module(const std::string& path, const FileStamp& stamp, Dependencies& dependencies) {
    if (!S_ISREG(stamp.mode)) return fail(concat(path, " is not a regular file"));
    if (const auto mapped = find_mapped(stamp)) {
        // Writing into a mapped file, where renaming over it was called for, ruins the mapping.
        if (mapped->stamp.size != stamp.size || mapped->library.fingerprint() != mapped->fingerprint)
            return fail(concat(path, " was overwritten in place; restart this program to use it"));
        return mapped->entry_points;
    }

    MappedModule mapped{.stamp = stamp, .library = TRY(open_library(path))};
    mapped.fingerprint = mapped.library.fingerprint();
    for (std::size_t operation = 0; operation < operation_count; ++operation) {
        const std::string symbol = concat("pam_sm_", name_of(static_cast<Operation>(operation)));
        mapped.entry_points[operation] = reinterpret_cast<EntryPoint>(mapped.library.find(symbol.c_str()));
    }
    // If it was replaced meanwhile, this code is not that stamp's, even should the old file come back.
    if (FileStamp::of(path) == stamp) {
        const ProcessLock lock;
        shared_by_process<MappedModules>(lock).by_file.try_emplace({stamp.device, stamp.inode}, mapped);
    } else {
        dependencies.mark_unrepeatable();
    }
    return mapped.entry_points;
}

// Whether an error says something lasting about the file, and not about the state of the process or the disk.
bool is_about_the_file(const Error& error) {
    return error.code == EACCES || error.code == ELOOP || error.code == ENAMETOOLONG;
}

Result<Module> load_file(Module module, const std::string& path, const FileStamp& stamp, Dependencies& dependencies) {
    const auto entry_points = map_module(path, stamp, dependencies);
    if (entry_points) {
        module.entry_points = *entry_points;
        return module;
    }
    // A library that it needs may be installed at any moment.
    dependencies.mark_unrepeatable();
    if (const auto opened = open_at(working_directory, path, O_PATH); !opened) return Failure(opened.error());
    module.problem = entry_points.error().message;
    return module;
}

} // namespace

Result<Module> load_module(std::string_view written, Dependencies& dependencies) {
    Module module{.name = std::string(module_name(written))};
    if (const auto entry_points = find_linked_in(written)) {
        module.entry_points = *entry_points;
        return module;
    }
    const std::vector<std::string> candidates = module_candidates(written, module_directories());
    for (const std::string& path : candidates) {
        const auto stamp = dependencies.watch(path);
        if (!stamp && !is_about_the_file(stamp.error())) return Failure(stamp.error());
        if (stamp && stamp->exists) return load_file(std::move(module), path, *stamp, dependencies);
    }
    module.problem = concat("no such file: ", join(candidates, ", "));
    return module;
}

} // namespace gatehouse
