// A user's tally file, locked for as long as it is open. The user owns it, so that a screen locker can count. Defends
// against a name that is a path, a link or FIFO in its place, any contents, and a lock that is never given up.
#pragma once

#include "tally.hpp"

#include <gatehouse/account.hpp>
#include <gatehouse/file_lock.hpp>

namespace gatehouse::pam_faillock {

class TallyFile {
public:
    /// Nothing if there is none.
    static Result<std::optional<TallyFile>> open(const std::string& directory, const std::string& name, int access);
    /// For reading and writing. It makes the directory too, and reserves room for when the disk is full.
    static Result<TallyFile> open_or_make(const std::string& directory, const Account& account);

    [[nodiscard]] Result<Tally> read(unsigned deny = 0) const;
    /// In place, so that a crash or a full disk loses no earlier failure. The tally must be no shorter than was read.
    Result<> write(const Tally& tally) const;
    /// Keeps the reserved room.
    Result<> clear() const;

private:
    TallyFile(std::string path, LockedFile file) : path_(std::move(path)), file_(std::move(file)) {}
    static Result<TallyFile> open_locked(const std::string& directory, const std::string& name, int flags);

    std::string path_;
    LockedFile file_;
};

} // namespace gatehouse::pam_faillock
