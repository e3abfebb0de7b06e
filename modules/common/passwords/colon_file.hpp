// passwd, shadow and opasswd, as bytes. Defends against a change to one line altering any other.
//
// They do not go through the reader of configuration text: the C library reads them too and forgives nothing, and they
// hold hashes, which belong in wiped memory.
#pragma once

#include <gatehouse/file_lock.hpp>
#include <gatehouse/root.hpp>
#include <gatehouse/secret.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::passwords {

inline constexpr const char* passwd_path = "/etc/passwd";
inline constexpr const char* shadow_path = "/etc/shadow";

Secret join_secretly(std::span<const std::string_view> pieces);

/// The lock of lckpwdf(3), which the shadow tools take too. Failure has the status authtok_lock_busy.
class PasswordLock {
public:
    static Result<PasswordLock> take();

private:
    explicit PasswordLock(LockedFile file) : file_(std::move(file)) {}
    LockedFile file_;
};

/// Views into the file that it came from.
struct ColonLine {
    std::string_view text; ///< Without the newline.
    std::vector<std::string_view> fields;
    Location where;
};

class ColonFile {
public:
    /// An absent file is empty. The NUL bytes that a crash leaves after the last line are dropped.
    static Result<ColonFile> read(const std::string& path, const Root& root = {});
    ColonFile(std::string path, Secret bytes) : path_(std::move(path)), bytes_(std::move(bytes)) {}

    [[nodiscard]] std::string_view text() const { return bytes_.view(); }
    /// The line that holds the byte at this offset.
    [[nodiscard]] Location locate(std::size_t offset) const;
    /// The first line whose first field is `name`.
    [[nodiscard]] std::optional<ColonLine> find(std::string_view name) const;

    /// The whole file with these fields in place of the line that their first names, or else as a new last line.
    [[nodiscard]] Secret with_line(std::span<const std::string_view> fields) const;
    /// Replaces the file by that. It must have been read under the same lock.
    Result<> store_line(std::span<const std::string_view> fields, const PasswordLock& lock) const;

private:
    std::string path_;
    Secret bytes_;
};

/// Whether that passwd file itself has the user.
Result<bool> is_local_user(std::string_view name, const std::string& path, const Root& root = {});

} // namespace gatehouse::passwords
