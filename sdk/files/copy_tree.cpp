#include <gatehouse/copy_tree.hpp>

#include <gatehouse/files.hpp>

#include <unistd.h>

#include <climits>

namespace gatehouse {
namespace {

Result<> copy_level(BorrowedFd source, BorrowedFd destination, const CopyOwner& owner, int level);

Result<> give_copy(BorrowedFd copy, mode_t mode, const CopyOwner& owner) {
    if (fchown(copy.get(), owner.uid, owner.gid) != 0 || fchmod(copy.get(), mode & ~owner.umask) != 0)
        return fail_errno("cannot set the owner and mode");
    return {};
}

Result<> copy_bytes(BorrowedFd from, BorrowedFd to) {
    std::string buffer(std::size_t{1} << 15U, '\0');
    while (const std::size_t count = TRY(read_fully(from, buffer))) TRY(write_all(to, {buffer.data(), count}));
    return {};
}

Result<> copy_link(BorrowedFd source, BorrowedFd destination, const std::string& name, const CopyOwner& owner) {
    std::string target(PATH_MAX + 1, '\0');
    if (readlinkat(source.get(), name.c_str(), target.data(), PATH_MAX) < 0 ||
        symlinkat(target.c_str(), destination.get(), name.c_str()) != 0 ||
        fchownat(destination.get(), name.c_str(), owner.uid, owner.gid, AT_SYMLINK_NOFOLLOW) != 0)
        return fail_errno("cannot copy the link");
    return {};
}

Result<> copy_entry(BorrowedFd source, BorrowedFd destination, const std::string& name, const CopyOwner& owner,
                    int level) {
    struct stat status{};
    if (fstatat(source.get(), name.c_str(), &status, AT_SYMLINK_NOFOLLOW) != 0) return fail_errno("cannot examine it");
    if (S_ISLNK(status.st_mode)) return copy_link(source, destination, name, owner);
    if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) return {};

    const Fd original = TRY(open_at(source, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK));
    if (S_ISREG(status.st_mode)) {
        const Fd copy = TRY(open_at(destination, name, O_WRONLY | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR));
        TRY(copy_bytes(original, copy));
        return give_copy(copy, status.st_mode & ACCESSPERMS, owner);
    }
    if (mkdirat(destination.get(), name.c_str(), S_IRWXU) != 0) return fail_errno("cannot make the directory");
    const Fd copy = TRY(open_at(destination, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW));
    TRY(copy_level(original, copy, owner, level + 1));
    return give_copy(copy, status.st_mode & ALLPERMS, owner);
}

Result<> copy_level(BorrowedFd source, BorrowedFd destination, const CopyOwner& owner, int level) {
    if (level > deepest_copied_level) return fail_code(ELOOP, "nested too deeply");
    const auto names = TRY(list_names(source));
    for (const std::string& name : names)
        TRY(with_context(copy_entry(source, destination, name, owner, level), quote(name)));
    return {};
}

} // namespace

Result<> copy_contents(BorrowedFd source, BorrowedFd destination, const CopyOwner& owner) {
    return copy_level(source, destination, owner, 0);
}

} // namespace gatehouse
