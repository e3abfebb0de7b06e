#include "tally_file.hpp"

#include <unistd.h>

#include <algorithm>

namespace gatehouse::pam_faillock {
namespace {

constexpr mode_t tally_mode = 0660;
constexpr mode_t tally_directory_mode = 0755;

Result<> make_tally_directory(const std::string& directory) {
    if (mkdir(directory.c_str(), tally_directory_mode) != 0) {
        if (errno == EEXIST) return {};
        return fail_errno("cannot make ", directory);
    }
    const Fd made = TRY(open_at(working_directory, directory, O_RDONLY | O_DIRECTORY | O_NOFOLLOW));
    if (fchmod(made.get(), tally_directory_mode) != 0) return fail_errno("cannot set the mode of ", directory);
    return {};
}

// The size stays, so Linux-PAM reads the same records. Not every file system can do it.
void reserve_room(BorrowedFd file) {
    constexpr off_t room = 64 * off_t{sizeof(Attempt)};
    std::ignore = fallocate(file.get(), FALLOC_FL_KEEP_SIZE, 0, room);
}

} // namespace

Result<TallyFile> TallyFile::open_locked(const std::string& directory, const std::string& name, int flags) {
    constexpr std::chrono::seconds time_limit{10};
    if (name.empty() || name == "." || name == ".." || name.find('/') != std::string::npos)
        return fail(concat("the user name ", quote(name), " cannot name a tally file"));
    std::string path = concat(directory, '/', name);
    Fd fd = TRY(open_at(working_directory, path, flags | O_NOFOLLOW | O_NONBLOCK, tally_mode));
    const struct stat status = TRY(status_of(fd));
    if (!S_ISREG(status.st_mode) || status.st_nlink > 1) return fail_at({path}, "is not a regular file with one name");
    auto locked = TRY(with_context(LockedFile::lock(std::move(fd), LockKind::flock, time_limit), path));
    return TallyFile(std::move(path), std::move(locked));
}

Result<std::optional<TallyFile>> TallyFile::open(const std::string& directory, const std::string& name, int access) {
    auto file = open_locked(directory, name, access);
    if (!file && file.error().code == ENOENT) return std::nullopt;
    return TRY(std::move(file));
}

Result<TallyFile> TallyFile::open_or_make(const std::string& directory, const Account& account) {
    TRY(make_tally_directory(directory));
    TallyFile file = TRY(open_locked(directory, account.name, O_RDWR | O_CREAT));
    const int fd = file.file_.fd().get();
    const struct stat status = TRY(status_of(file.file_.fd()));
    // Failing here costs only the count of a screen locker's attempts, which is no reason to lose this one.
    if (status.st_uid != account.uid || (status.st_mode & ALLPERMS) != tally_mode) {
        std::ignore = fchown(fd, account.uid, geteuid() == 0 ? 0 : static_cast<gid_t>(-1));
        fchmod(fd, tally_mode);
    }
    reserve_room(file.file_.fd());
    return file;
}

Result<Tally> TallyFile::read(unsigned deny) const {
    const off_t largest = off_t{std::max(Tally::most_attempts, deny)} * off_t{sizeof(Attempt)};
    std::string bytes(static_cast<std::size_t>(std::min(TRY(status_of(file_.fd())).st_size, largest)), '\0');
    bytes.resize(TRY(with_context(read_fully(file_.fd(), bytes), path_)));
    return Tally::decode(bytes);
}

Result<> TallyFile::write(const Tally& tally) const {
    if (lseek(file_.fd().get(), 0, SEEK_SET) != 0) return fail_errno("cannot rewind ", path_);
    return with_context(write_all(file_.fd(), tally.bytes()), path_);
}

Result<> TallyFile::clear() const {
    if (ftruncate(file_.fd().get(), 0) != 0) return fail_errno("cannot clear ", path_);
    reserve_room(file_.fd());
    return {};
}

} // namespace gatehouse::pam_faillock
