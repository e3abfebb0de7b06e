// A read-only view of a system: its files, accounts and clock. It is this machine, or an image under some directory.
#pragma once

#include <gatehouse/account.hpp>
#include <gatehouse/text_file.hpp>

#include <ctime>

namespace gatehouse {

class Host {
public:
    /// This machine.
    Host() = default;
    /// An image's accounts are those of its own passwd and group files. Its clock is this machine's unless given.
    explicit Host(Root root, std::optional<std::time_t> time = std::nullopt) : root_(std::move(root)), time_(time) {}
    /// What surrounds bare policy files: nothing. Only a rule's arguments can be checked.
    static Host without_files();

    [[nodiscard]] bool has_files() const { return has_files_; }
    /// Only then can the resolver, netgroups and running processes be asked.
    [[nodiscard]] bool is_this_machine() const { return has_files_ && root_.is_this_machine(); }
    /// For the readers that take one. Ask has_files() first.
    [[nodiscard]] const Root& root() const { return root_; }
    [[nodiscard]] std::optional<Root> system() const { return has_files_ ? std::optional(root_) : std::nullopt; }

    [[nodiscard]] Result<std::optional<std::string>> read_if_present(const std::string& path) const;
    [[nodiscard]] Result<std::optional<TextFile>> read_config_if_present(const std::string& path) const;
    [[nodiscard]] Result<std::optional<TextFile>> read_list_if_present(const std::string& path) const;
    /// Only of a file that can be seen to exist: nothing for a path that is closed to the caller, or loops.
    /// An error if the system cannot tell just now.
    [[nodiscard]] Result<std::optional<struct stat>> status_of(const std::string& path) const;

    [[nodiscard]] Result<std::optional<Account>> find_account(std::string_view name) const;
    [[nodiscard]] Result<std::optional<Account>> find_account(uid_t uid) const;
    /// An unknown user is the error user_unknown, with no message: the name may be a password.
    [[nodiscard]] Result<Account> account(std::string_view name) const;
    [[nodiscard]] Result<std::optional<Group>> find_group(std::string_view name) const;
    [[nodiscard]] Result<std::optional<Group>> find_group(gid_t gid) const;
    [[nodiscard]] Result<bool> is_member(const Account& account, const Group& group) const;
    [[nodiscard]] Result<bool> is_member(const Account& account, std::string_view group_name) const;

    /// Its host name; an image's is that of its /etc/hostname. Empty if it has none.
    [[nodiscard]] std::string name() const;
    /// Where the system keeps its own PAM modules.
    [[nodiscard]] static const char* module_directory();
    [[nodiscard]] std::time_t now() const { return time_ ? *time_ : std::time(nullptr); }

private:
    Root root_;
    std::optional<std::time_t> time_;
    bool has_files_ = true;
};

} // namespace gatehouse
