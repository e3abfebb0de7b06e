#include <gatehouse/path_walk.hpp>

#include <gatehouse/scope_exit.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/thread_identity.hpp>

#include <unistd.h>

#include <climits>

namespace gatehouse {
namespace {

constexpr int walk_flags = O_PATH | O_DIRECTORY | O_NOFOLLOW;
constexpr int most_links_in_a_walk = 40;

// An access control list that lets others write shows in the group bits.
bool only_root_writes(const struct stat& status) {
    return status.st_uid == 0 && (status.st_mode & (S_IWGRP | S_IWOTH)) == 0;
}

bool only_root_renames(const struct stat& parent, const struct stat& entry) {
    return only_root_writes(parent) || (parent.st_uid == 0 && (parent.st_mode & S_ISVTX) != 0 && entry.st_uid == 0);
}

Result<Directory> open_root_directory() {
    Directory root{.fd = TRY(open_at(working_directory, "/", walk_flags)), .path = "/", .has_stable_path = true};
    root.status = TRY(status_of(root.fd));
    root.is_root_only = only_root_writes(root.status);
    return root;
}

Result<Directory> duplicate_directory(const Directory& directory) {
    Fd fd(fcntl(directory.fd.get(), F_DUPFD_CLOEXEC, 0));
    if (!fd) return fail_errno("cannot hold ", quote(directory.path));
    return Directory{std::move(fd), directory.status, directory.path, directory.has_stable_path,
                     directory.is_root_only};
}

std::optional<std::string> link_target_in(const Directory& parent, const std::string& name) {
    std::string target(PATH_MAX, '\0');
    const ssize_t length = readlinkat(parent.fd.get(), name.c_str(), target.data(), target.size());
    if (length <= 0 || length == PATH_MAX) return std::nullopt;
    target.resize(static_cast<std::size_t>(length));
    return target;
}

Result<Directory> leave_directory(const Directory& directory) {
    if (!directory.is_root_only)
        return fail_code(EACCES,
                         concat("will not follow '..' from ", quote(directory.path), ", which users can change"));
    const std::size_t slash = directory.path.rfind('/');
    return walk_to_directory(directory.path.substr(0, slash + 1));
}

// Puts a path's components on the stack of those still to walk, the first on top.
void push_components(std::vector<std::string>& pending, std::string_view path) {
    auto names = split_words(path, "/");
    std::erase(names, ".");
    pending.insert(pending.end(), names.rbegin(), names.rend());
}

Result<Directory> walk_components(Directory here, std::string_view path) {
    std::vector<std::string> pending;
    push_components(pending, path);
    for (int links = 0; !pending.empty();) {
        const std::string name = std::move(pending.back());
        pending.pop_back();
        auto next = name == ".." ? leave_directory(here) : enter_directory(here, name);
        if (next) {
            here = std::move(*next);
            continue;
        }
        const bool may_follow = next.error().code == ELOOP && here.is_root_only && ++links <= most_links_in_a_walk;
        const auto target = may_follow ? link_target_in(here, name) : std::nullopt;
        if (!target) return next;
        push_components(pending, *target);
        if (target->starts_with('/')) here = TRY(open_root_directory());
    }
    return here;
}

Result<> require_plain_name(const std::string& name) {
    if (is_plain_name(name)) return {};
    return fail_code(EINVAL, concat(quote(name), " cannot be the name of a file"));
}

Result<> require_untouched(const Directory& parent, const Directory& made) {
    if (parent.is_root_only) return {};
    const bool is_private = made.status.st_uid == thread_file_uid() && (made.status.st_mode & 077U) == 0;
    if (is_private && TRY(list_names(TRY(open_for_changes(made)))).empty()) return {};
    return fail_code(ESTALE, concat(quote(made.path), " was replaced as it was being made"));
}

} // namespace

bool is_plain_name(std::string_view name) {
    return !name.empty() && name != "." && name != ".." &&
           name.find_first_of(std::string_view("/\0", 2)) == std::string_view::npos;
}

std::string join_path(std::string_view directory, std::string_view name) {
    return concat(directory, directory.ends_with('/') ? "" : "/", name);
}

std::string Place::path() const {
    return join_path(parent.path, name);
}

Result<Directory> enter_directory(const Directory& parent, const std::string& name) {
    TRY(require_plain_name(name));
    Directory entered{.path = join_path(parent.path, name)};
    auto opened = open_at(parent.fd, name, walk_flags);
    if (!opened) {
        const int code = opened.error().code;
        if ((code == ENOTDIR || code == ELOOP) && link_target_in(parent, name))
            return Failure({.message = concat("will not follow the link ", quote(entered.path)), .code = ELOOP});
        return fail_code(code, concat("cannot enter ", quote(entered.path)));
    }
    entered.fd = std::move(*opened);
    entered.status = TRY(with_context(status_of(entered.fd), quote(entered.path)));
    entered.has_stable_path = parent.has_stable_path && only_root_renames(parent.status, entered.status);
    entered.is_root_only = parent.is_root_only && only_root_writes(entered.status);
    return entered;
}

Result<Directory> walk_to_directory(std::string_view path) {
    if (!path.starts_with('/')) return fail_code(EINVAL, concat(quote(path), " is not an absolute path"));
    return walk_components(TRY(open_root_directory()), path);
}

Result<Directory> walk_from(const Directory& start, std::string_view path) {
    if (path.starts_with('/')) return fail_code(EINVAL, concat(quote(path), " is not a relative path"));
    return walk_components(TRY(duplicate_directory(start)), path);
}

Result<Place> walk_to_place(std::string_view path) {
    while (path.ends_with('/')) path.remove_suffix(1);
    std::string name(last_component(path));
    TRY(require_plain_name(name));
    path.remove_suffix(name.size());
    Directory parent = TRY(walk_to_directory(path));
    return Place{std::move(parent), std::move(name)};
}

Result<Fd> open_for_changes(const Directory& directory) {
    auto opened = open_at(directory.fd, ".", O_RDONLY | O_DIRECTORY);
    if (!opened) return fail_code(opened.error().code, concat("cannot open ", quote(directory.path)));
    return opened;
}

Result<std::optional<OpenFile>> open_regular_in(const Directory& parent, const std::string& name, int access) {
    TRY(require_plain_name(name));
    const std::string shown = quote(join_path(parent.path, name));
    const auto irregular = [&] {
        return Failure({.message = concat(shown, " is not a regular file"), .code = EINVAL});
    };
    // Looking first keeps a device from being opened; looking again catches a swap in between.
    OpenFile file;
    if (fstatat(parent.fd.get(), name.c_str(), &file.status, AT_SYMLINK_NOFOLLOW) == 0 && !S_ISREG(file.status.st_mode))
        return irregular();
    auto opened = open_at(parent.fd, name, access | O_NOFOLLOW | O_NONBLOCK);
    if (!opened && opened.error().code == ENOENT) return std::nullopt;
    if (!opened) return fail_code(opened.error().code, concat("cannot open ", shown));
    file.fd = std::move(*opened);
    file.status = TRY(status_of(file.fd));
    if (!S_ISREG(file.status.st_mode)) return irregular();
    return file;
}

Result<Directory> make_private_directory(const Directory& parent, const std::string& name, mode_t mode) {
    TRY(require_plain_name(name));
    const std::string shown = quote(join_path(parent.path, name));
    if (mkdirat(parent.fd.get(), name.c_str(), mode) != 0) return fail_errno("cannot make ", shown);
    ScopeExit undo([&] {
        // Where users can write, the name may by now be someone else's directory.
        if (parent.is_root_only) unlinkat(parent.fd.get(), name.c_str(), AT_REMOVEDIR);
    });
    Directory made = TRY(enter_directory(parent, name));
    TRY(require_untouched(parent, made));
    undo.dismiss();
    return made;
}

Result<> hand_over(Directory& directory, const Ownership& ownership) {
    return hand_over(directory, TRY(open_for_changes(directory)), ownership);
}

Result<> hand_over(Directory& directory, BorrowedFd opened, const Ownership& ownership) {
    if (fchown(opened.get(), ownership.uid, ownership.gid) != 0 || fchmod(opened.get(), ownership.mode & ALLPERMS) != 0)
        return fail_errno("cannot set the owner and mode of ", quote(directory.path));
    directory.status = TRY(status_of(opened));
    directory.is_root_only = directory.is_root_only && only_root_writes(directory.status);
    return {};
}

Result<Directory> enter_or_make_directory(const Directory& parent, const std::string& name,
                                          const Ownership& ownership) {
    auto existing = enter_directory(parent, name);
    if (existing || existing.error().code != ENOENT) return existing;
    auto made = make_private_directory(parent, name);
    if (!made) return made.error().code == EEXIST ? enter_directory(parent, name) : std::move(made);
    ScopeExit undo([&] { unlinkat(parent.fd.get(), name.c_str(), AT_REMOVEDIR); });
    TRY(hand_over(*made, ownership));
    undo.dismiss();
    made->has_stable_path = parent.has_stable_path && only_root_renames(parent.status, made->status);
    return made;
}

} // namespace gatehouse
