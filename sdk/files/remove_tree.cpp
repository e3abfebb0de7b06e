#include <gatehouse/remove_tree.hpp>

#include <gatehouse/deadline.hpp>
#include <gatehouse/mounts.hpp>
#include <gatehouse/path_walk.hpp>

#include <linux/openat2.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdio>

namespace gatehouse {
namespace {

Failure removal_failure(int code, const std::string& name) {
    return fail_code(code == EXDEV ? EBUSY : code, concat("cannot remove ", quote(name)));
}

Result<Fd> open_on_same_mount(BorrowedFd parent, const std::string& name) {
    constexpr int flags = O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC;
    open_how how{.flags = flags, .resolve = RESOLVE_NO_XDEV | RESOLVE_NO_SYMLINKS};
    Fd child(static_cast<int>(syscall(SYS_openat2, parent.get(), name.c_str(), &how, sizeof how)));
    if (child) return child;
    if (errno != ENOSYS && errno != EPERM) return removal_failure(errno, name);

    const Fd unopened = TRY(open_at(parent, name, flags | O_PATH));
    if (TRY(mount_id_of(unopened)) != TRY(mount_id_of(parent))) return removal_failure(EBUSY, name);
    return open_at(unopened, ".", flags);
}

// Returns false for a directory that has entries.
Result<bool> remove_if_leaf(BorrowedFd parent, const std::string& name) {
    if (unlinkat(parent.get(), name.c_str(), 0) == 0 || errno == ENOENT) return true;
    if (errno != EISDIR) return removal_failure(errno, name);
    if (unlinkat(parent.get(), name.c_str(), AT_REMOVEDIR) == 0 || errno == ENOENT) return true;
    if (errno != ENOTEMPTY && errno != EEXIST) return removal_failure(errno, name);
    return false;
}

// Descends a few levels at a time. What lies deeper is moved up into the top directory, to be removed from there.
class TreeRemoval {
public:
    TreeRemoval(BorrowedFd top, int seconds) : top_(top), deadline_(std::chrono::seconds(seconds)) {}

    Result<> run() {
        note(empty(top_, 0));
        while (!lifted_.empty()) {
            const std::string name = std::move(lifted_.back());
            lifted_.pop_back();
            note(remove(top_, name, 0));
        }
        return std::move(outcome_);
    }

private:
    static constexpr int most_open_levels = 16;

    [[nodiscard]] bool has_time() const { return deadline_.left() > Duration::zero(); }

    void note(Result<> result) {
        if (outcome_) outcome_ = std::move(result);
    }

    Result<> empty(BorrowedFd directory, int level) {
        const auto names = TRY(list_names(directory));
        for (const std::string& name : names) note(remove(directory, name, level));
        return {};
    }

    Result<> remove(BorrowedFd parent, const std::string& name, int level) {
        if (!has_time()) return removal_failure(ETIMEDOUT, name);
        if (TRY(remove_if_leaf(parent, name))) return {};
        if (level == most_open_levels) return lift(parent, name);
        const Fd directory = TRY(open_on_same_mount(parent, name));
        TRY(empty(directory, level + 1));
        if (!TRY(remove_if_leaf(parent, name))) return removal_failure(ENOTEMPTY, name);
        return {};
    }

    Result<> lift(BorrowedFd parent, const std::string& name) {
        while (has_time()) {
            std::string lifted = concat(".removing-", ++lifts_);
            if (renameat(parent.get(), name.c_str(), top_.get(), lifted.c_str()) == 0) {
                lifted_.push_back(std::move(lifted));
                return {};
            }
            const bool name_is_taken = errno == ENOTEMPTY || errno == EEXIST || errno == ENOTDIR;
            if (!name_is_taken) return removal_failure(errno, name);
        }
        return removal_failure(ETIMEDOUT, name);
    }

    BorrowedFd top_;
    Deadline deadline_;
    std::vector<std::string> lifted_;
    std::uint64_t lifts_ = 0;
    Result<> outcome_;
};

} // namespace

Result<> remove_contents(BorrowedFd directory, int seconds) {
    const Fd top = TRY(open_at(directory, ".", O_RDONLY | O_DIRECTORY));
    return TreeRemoval(top, seconds).run();
}

Result<> remove_tree(BorrowedFd parent, const std::string& name, int seconds) {
    if (!is_plain_name(name)) return removal_failure(EINVAL, name);
    if (TRY(remove_if_leaf(parent, name))) return {};
    const Fd top = TRY(open_on_same_mount(parent, name));
    TRY(TreeRemoval(top, seconds).run());
    if (!TRY(remove_if_leaf(parent, name))) return removal_failure(ENOTEMPTY, name);
    return {};
}

} // namespace gatehouse
