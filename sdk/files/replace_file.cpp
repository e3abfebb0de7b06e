#include <gatehouse/replace_file.hpp>

#include <gatehouse/files.hpp>
#include <gatehouse/scope_exit.hpp>
#include <gatehouse/selinux.hpp>
#include <gatehouse/strings.hpp>

#include <linux/limits.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

namespace gatehouse {
namespace {

Result<std::string> final_target(const std::string& path) {
    std::string resolved(PATH_MAX, '\0');
    if (realpath(path.c_str(), resolved.data()) != nullptr) return std::string(before(resolved, '\0'));
    if (errno == ENOENT) return path;
    return fail_errno("cannot resolve it");
}

// The label is given at creation, since a policy may allow that and forbid relabelling.
Result<Fd> create_labelled_draft(BorrowedFd directory, const std::string& name, const std::optional<OpenFile>& old) {
    const auto create = [&] { return open_at(directory, name, O_WRONLY | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR); };
    const auto selinux = TRY(Selinux::load_if_enabled());
    if (!selinux || !old) return create();
    const std::string previous = TRY(selinux->file_creation_context());
    TRY(selinux->set_file_creation_context(TRY(selinux->label_of(old->fd))));
    auto draft = create();
    TRY(selinux->set_file_creation_context(previous));
    return draft;
}

Result<> copy_extended_attributes(BorrowedFd from, BorrowedFd to) {
    std::string names(XATTR_LIST_MAX, '\0');
    const ssize_t listed = flistxattr(from.get(), names.data(), names.size());
    if (listed < 0 && errno == ENOTSUP) return {};
    if (listed < 0) return fail_errno("cannot list extended attributes");
    names.resize(static_cast<std::size_t>(listed));

    // The draft may have inherited a list from its directory.
    if (fremovexattr(to.get(), "system.posix_acl_access") != 0 && errno != ENODATA && errno != ENOTSUP)
        return fail_errno("cannot clear the access control list");
    std::string value(XATTR_SIZE_MAX, '\0');
    for (const std::string_view listed_name : split_words(names, {"\0", 1})) {
        const std::string name(listed_name);
        // The first two vouch for the old contents, and the last is set already.
        if (name == "security.ima" || name == "security.evm" || name == "security.selinux") continue;
        const ssize_t size = fgetxattr(from.get(), name.c_str(), value.data(), value.size());
        if (size < 0 || fsetxattr(to.get(), name.c_str(), value.data(), static_cast<std::size_t>(size), 0) != 0)
            return fail_errno("cannot keep the attribute ", name);
    }
    return {};
}

Result<> copy_permissions(const OpenFile& old, BorrowedFd draft) {
    if (fchown(draft.get(), old.status.st_uid, old.status.st_gid) != 0) return fail_errno("cannot keep the owner");
    TRY(copy_extended_attributes(old.fd, draft));
    if (fchmod(draft.get(), old.status.st_mode & ALLPERMS) != 0) return fail_errno("cannot keep the mode");
    return {};
}

Result<> replace_target(const std::string& path, std::span<const std::string_view> pieces) {
    const std::string name(last_component(path));
    const std::string draft_name = concat('n', name);
    const std::string parent = concat(path.substr(0, path.size() - name.size()), '.');
    const Fd directory = TRY(open_at(working_directory, parent, O_RDONLY | O_DIRECTORY));
    const auto old = TRY(open_regular_if_present(path));
    if (old && !S_ISREG(old->status.st_mode)) return fail("it is not a regular file");

    const auto remove_draft = [&] { unlinkat(directory.get(), draft_name.c_str(), 0); };
    remove_draft();
    ScopeExit undo(remove_draft);
    const Fd draft = TRY(create_labelled_draft(directory, draft_name, old));
    if (old) TRY(copy_permissions(*old, draft));
    for (const std::string_view piece : pieces) TRY(write_all(draft, piece));
    if (fsync(draft.get()) != 0) return fail_errno("cannot sync");
    if (renameat(directory.get(), draft_name.c_str(), directory.get(), name.c_str()) != 0)
        return fail_errno("cannot rename");
    undo.dismiss();
    if (fsync(directory.get()) != 0 && errno != EINVAL) return fail_errno("it is in place, but may not be on disk");
    return {};
}

} // namespace

Result<> replace_file(const std::string& path, std::span<const std::string_view> pieces) {
    const std::string action = concat("cannot replace ", path);
    return with_context(replace_target(TRY(with_context(final_target(path), action)), pieces), action);
}

} // namespace gatehouse
