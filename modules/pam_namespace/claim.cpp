#include "pam_namespace/claim.hpp"

#include "base/strings.hpp"
#include "os/deadline.hpp"
#include "os/remove_tree.hpp"
#include "pam_namespace/naming.hpp"

#include <sys/file.h>
#include <unistd.h>

namespace gatehouse::pam_namespace {
namespace {

struct flock byte_for(const std::string& name, short type) {
    const auto offset = parse_integer<off_t>(md5_hex(name).substr(0, 2 * sizeof(off_t) - 1), 16);
    return {.l_type = type, .l_whence = SEEK_SET, .l_start = offset.value_or(0), .l_len = 1};
}

Result<Fd> open_for_signs(const Directory& parent) {
    auto opened = open_for_changes(parent);
    if (opened || opened.error().code != EACCES) return opened;
    return open_at(parent.fd, ".", O_PATH);
}

// Users who can open the parent can raise signs too. There a sign may only delay a directory that is unfinished.
bool is_closed_to_users(const Directory& parent) {
    return parent.status.st_uid == 0 && (parent.status.st_mode & (S_IRWXG | S_IRWXO)) == 0;
}

// Brings the status up to date. False if the directory has been removed or replaced.
bool refresh_if_still_named(const Directory& parent, const std::string& name, Directory& directory) {
    struct stat now{};
    if (fstatat(parent.fd.get(), name.c_str(), &now, AT_SYMLINK_NOFOLLOW) != 0) return false;
    if (!is_same_file(now, directory.status)) return false;
    directory.status = now;
    return true;
}

// Each of these gives nothing when the caller is to try again.

Result<std::optional<Claim>> try_to_make(const Directory& parent, const std::string& name) {
    BusySign sign = TRY(BusySign::raise(parent, name));
    auto made = make_private_directory(parent, name, unfinished_mode);
    if (!made && made.error().code == EEXIST) return std::nullopt;
    return Claim{TRY(std::move(made)), true, std::move(sign)};
}

Result<std::optional<Claim>> try_to_adopt(const Directory& parent, const std::string& name, Directory abandoned) {
    const Fd lock = TRY(open_for_changes(abandoned));
    if (flock(lock.get(), LOCK_EX | LOCK_NB) != 0 || TRY(BusySign::is_raised(parent, name))) return std::nullopt;
    BusySign sign = TRY(BusySign::raise(parent, name));
    if (!refresh_if_still_named(parent, name, abandoned) || !is_unfinished(abandoned)) return std::nullopt;
    TRY(remove_contents(abandoned.fd));
    return Claim{std::move(abandoned), true, std::move(sign)};
}

Result<std::optional<Claim>> try_to_claim(const Directory& parent, const std::string& name) {
    auto entered = enter_directory(parent, name);
    if (!entered && entered.error().code == ENOENT) return try_to_make(parent, name);
    Directory found = TRY(std::move(entered));
    if (is_unfinished(found)) return try_to_adopt(parent, name, std::move(found));
    if (is_closed_to_users(parent) && TRY(BusySign::is_raised(parent, name))) return std::nullopt;
    if (!refresh_if_still_named(parent, name, found)) return std::nullopt;
    return Claim{.directory = std::move(found)};
}

} // namespace

Result<BusySign> BusySign::raise(const Directory& parent, const std::string& name) {
    BusySign sign;
    sign.parent_ = TRY(open_for_signs(parent));
    const struct flock lock = byte_for(name, F_RDLCK);
    fcntl(sign.parent_.get(), F_OFD_SETLK, &lock);
    return sign;
}

Result<bool> BusySign::is_raised(const Directory& parent, const std::string& name) {
    const Fd fd = TRY(open_for_signs(parent));
    struct flock lock = byte_for(name, F_WRLCK);
    return fcntl(fd.get(), F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

bool is_unfinished(const Directory& directory) {
    return directory.status.st_uid == 0 && (directory.status.st_mode & (S_ISVTX | ACCESSPERMS)) == unfinished_mode;
}

Result<Claim> claim_directory(const Directory& parent, const std::string& name, int patience_seconds) {
    Deadline deadline{std::chrono::seconds(patience_seconds)};
    do {
        if (auto claim = TRY(try_to_claim(parent, name))) return std::move(*claim);
    } while (deadline.pause());
    return fail_code(ETIMEDOUT, concat("another login is still setting up ", quote(join_path(parent.path, name))));
}

Result<> discard_directory(BorrowedFd parent, const std::string& name, BorrowedFd directory, int seconds) {
    // One that SELinux forbids reading may still be empty.
    Result<> emptied = remove_contents(directory, seconds);
    if (unlinkat(parent.get(), name.c_str(), AT_REMOVEDIR) == 0 || errno == ENOENT) return {};
    if (!emptied) return emptied;
    return fail_errno("cannot remove the directory");
}

} // namespace gatehouse::pam_namespace
