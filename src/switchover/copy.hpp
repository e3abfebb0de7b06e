// The copy of Gatehouse that this program belongs to.
#pragma once

#include <gatehouse/result.hpp>

namespace gatehouse::switchover {

/// The path without links. Nothing if there is no such file.
std::optional<std::string> real_path(const std::string& path);

struct Copy {
    std::string program;
    std::string library_directory;

    static Result<Copy> of_this_program();

    [[nodiscard]] std::string library() const { return concat(library_directory, "/libpam.so.0"); }
    [[nodiscard]] std::string module_directory() const { return concat(library_directory, "/security"); }
    /// Setuid programs will run these files: only root may be able to change them, and everyone must reach them.
    [[nodiscard]] Result<> require_fit_for_logins() const;
};

} // namespace gatehouse::switchover
