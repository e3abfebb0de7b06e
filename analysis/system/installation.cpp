#include "installation.hpp"

#include "build_config.hpp"
#include "engine.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>
#include <unordered_set>

namespace gatehouse::analysis {
namespace {

constexpr const char* libpam_name = "libpam.so.0";

std::vector<std::string_view> unresolved_among(std::vector<std::string_view> symbols,
                                               std::span<const SharedObject* const> providers) {
    std::unordered_set<std::string_view> wanted(symbols.begin(), symbols.end());
    for (const SharedObject* provider : providers) {
        if (provider == nullptr || wanted.empty()) continue;
        for (const std::string_view symbol : provider->elf->exported) wanted.erase(symbol);
    }
    std::erase_if(symbols, [&](std::string_view symbol) { return !wanted.contains(symbol); });
    return symbols;
}

ModuleFault unloadable(const SharedObject& module, std::string_view cause) {
    return {"broken-module", concat(module.path, " cannot be loaded: ", cause), "reinstall the module"};
}

} // namespace

Installation::Installation(const Root& root, std::vector<std::string> first_directories)
    : libraries_(root), directories_(std::move(first_directories)) {
    if (!root.is_this_machine() && !libraries_.has_c_library()) this_machine_.emplace(Root());
    std::vector<std::string> usual = system_module_directories();
    if (const SharedObject* libpam = libraries_.find(libpam_name))
        usual.insert(usual.begin(), directory_of(libpam->path) + "/security");
    // An image may be of another distribution than the one this was built for.
    if (!root.is_this_machine())
        usual.insert(usual.end(), {concat("/usr", build::system_module_directory), "/usr/lib64/security",
                                   "/lib64/security", "/usr/lib/security"});
    for (std::string& directory : usual)
        if (std::ranges::find(directories_, directory) == directories_.end())
            directories_.push_back(std::move(directory));
}

const InstalledModule& Installation::module(const std::string& written) {
    auto found = inspected_.find(written);
    if (found == inspected_.end()) found = inspected_.emplace(written, inspect(written)).first;
    return found->second;
}

InstalledModule Installation::inspect(const std::string& written) {
    InstalledModule installed;
    for (const std::string& path : module_candidates(written, directories_)) {
        const SharedObject* file = libraries_.open(path);
        if (file == nullptr) continue;
        installed.path = path;
        if (file->elf) {
            installed.fault = link(*file, installed);
            for (std::size_t operation = 0; operation < operation_count; ++operation)
                installed.has_entry_point[operation] =
                    file->elf->exports(concat("pam_sm_", name_of(static_cast<Operation>(operation))));
        } else if (file->elf.error().code == EACCES) {
            installed.unreadable_because = file->elf.error().message;
            installed.has_entry_point.fill(true);
        } else {
            installed.fault = unloadable(*file, file->elf.error().message);
        }
        return installed;
    }
    installed.fault = {"missing-module", concat("the module ", quote(written), " is not installed"),
                       written.starts_with('/')
                           ? "install it, or remove the rule"
                           : concat("install it in ", directories_.front(), ", or remove the rule")};
    return installed;
}

std::optional<ModuleFault> Installation::link(const SharedObject& module, InstalledModule& installed) {
    const SharedObject* libpam = find_library(libpam_name, module);
    if (libpam == nullptr && libraries_.find(libpam_name) != nullptr)
        return unloadable(module, "it is built for another kind of processor than libpam");

    Objects loaded{&module};
    for (std::size_t next = 0; next < loaded.size(); ++next)
        if (auto fault = add_needed_libraries(*loaded[next], loaded)) return fault;

    // Every host has these two loaded, though libpam may be hidden from the modules that do not ask for it.
    loaded.push_back(find_library("libc.so.6", module));
    const std::vector<std::string_view> unlinked = unresolved_among(module.elf->imported, loaded);
    const std::vector<std::string_view> missing = unresolved_among(unlinked, std::array{libpam});
    if (!missing.empty())
        return ModuleFault{"missing-symbol",
                           concat(module.path, " needs ", quote(missing.front()), ", which none of its libraries has"),
                           "install a build of the module that was made for this system"};
    if (!unlinked.empty()) installed.unlinked_symbol = unlinked.front();
    return std::nullopt;
}

std::optional<ModuleFault> Installation::add_needed_libraries(const SharedObject& user, Objects& loaded) {
    for (const std::string_view name : user.elf->needed_libraries) {
        const SharedObject* library = find_library(name, user);
        if (library == nullptr) library = find_library(name, *loaded.front());
        if (library == nullptr)
            return ModuleFault{"missing-library",
                               concat(user.path, " needs the library ", quote(name), ", which is not installed"),
                               "install that library"};
        if (std::ranges::find(loaded, library) == loaded.end()) loaded.push_back(library);

        // The loader accepts a library that has no versions at all.
        const std::vector<std::string_view>& defined = library->elf->defined_versions;
        for (const auto& [from, version] : user.elf->needed_versions)
            if (from == name && !defined.empty() && std::ranges::find(defined, version) == defined.end())
                return ModuleFault{
                    "missing-symbol",
                    concat(user.path, " needs version ", quote(version), ", which ", library->path, " does not have"),
                    "upgrade that library, or install a build of the module that was made for it"};
    }
    return std::nullopt;
}

const SharedObject* Installation::find_library(std::string_view name, const SharedObject& user) {
    const SharedObject* library = libraries_.find(name, &user);
    return library == nullptr && this_machine_ ? this_machine_->find(name, &user) : library;
}

} // namespace gatehouse::analysis
