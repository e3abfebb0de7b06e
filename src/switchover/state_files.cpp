#include "switchover/state_files.hpp"

#include "base/files.hpp"

#include <unistd.h>

#include <cstdio>

namespace gatehouse::switchover {
namespace {

// Not replace_file()'s draft, whose name ldconfig would take for a setting.
std::string draft_of(const std::string& path) {
    return concat(path, ".new");
}

} // namespace

Result<> write_state(const std::string& path, std::string_view text) {
    constexpr mode_t readable = 0644;
    const Fd file =
        TRY(open_at(working_directory, draft_of(path), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW, readable));
    TRY(with_context(write_all(file, text), path));
    if (fchmod(file.get(), readable) != 0 || fsync(file.get()) != 0 ||
        std::rename(draft_of(path).c_str(), path.c_str()) != 0)
        return fail_errno("cannot write ", path);
    return {};
}

Result<> remove_state(const std::string& path) {
    for (const std::string& name : {path, draft_of(path)})
        if (std::remove(name.c_str()) != 0 && !is_absence(errno)) return fail_errno("cannot remove ", name);
    return {};
}

} // namespace gatehouse::switchover
