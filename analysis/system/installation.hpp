// Whether a system's modules would load, judged from their files.
#pragma once

#include "libraries.hpp"

#include <array>

namespace gatehouse::analysis {

/// Why a rule would yield module_unknown.
struct ModuleFault {
    const char* name; ///< Of the finding.
    std::string message;
    std::string help;
};

struct InstalledModule {
    std::string path; ///< Empty if there is no such file.
    std::optional<ModuleFault> fault;
    std::array<bool, operation_count> has_entry_point{};
    /// One of libpam's functions that it calls without being linked to libpam.
    std::string unlinked_symbol;
    /// Set if the file is there but closed to this user. It is then taken to be sound.
    std::string unreadable_because;
};

class Installation {
public:
    /// `first_directories` are searched for modules before the system's own.
    Installation(const Root& root, std::vector<std::string> first_directories);

    const InstalledModule& module(const std::string& written);

private:
    using Objects = std::vector<const SharedObject*>;

    InstalledModule inspect(const std::string& written);
    std::optional<ModuleFault> link(const SharedObject& module, InstalledModule& installed);
    std::optional<ModuleFault> add_needed_libraries(const SharedObject& user, Objects& loaded);
    const SharedObject* find_library(std::string_view name, const SharedObject& user);

    Libraries libraries_;
    /// For an image with no C library, which is only part of a system.
    std::optional<Libraries> this_machine_;
    std::vector<std::string> directories_;
    std::map<std::string, InstalledModule> inspected_;
};

} // namespace gatehouse::analysis
