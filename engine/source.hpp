// Where policy files are found, and reading each of them once.
#pragma once

#include "statement.hpp"

#include <map>
#include <memory>

namespace gatehouse {

/// How a source reaches the disk. The library's cache overrides this to learn what a policy depends on.
class PolicyDisk {
public:
    explicit PolicyDisk(Root root = {}) : root_(std::move(root)) {}
    PolicyDisk(const PolicyDisk&) = delete;
    PolicyDisk& operator=(const PolicyDisk&) = delete;
    virtual ~PolicyDisk() = default;

    /// Nothing if the file is absent.
    virtual Result<std::optional<std::string>> read(const std::string& path);
    /// False only if it is certain that there is no such directory.
    virtual bool may_be_directory(const std::string& path);

private:
    Root root_;
};

using SharedPolicyFile = std::shared_ptr<const PolicyFile>;

class PolicySource {
public:
    /// /etc/pam.d, then /usr/lib/pam.d; or /etc/pam.conf if neither exists.
    static PolicySource of_system(PolicyDisk& disk);
    /// An include that the directory lacks is the system's.
    static PolicySource of_directory(PolicyDisk& disk, std::string directory);
    /// A file in the form of pam.conf, whose includes are looked for in `directories`.
    static PolicySource of_single_file(PolicyDisk& disk, std::string path, std::vector<std::string> directories);
    /// One file that serves for every service but `other`, which like its includes is looked for in `directories`.
    static PolicySource of_service_file(PolicyDisk& disk, std::string path, std::vector<std::string> directories);

    [[nodiscard]] const std::vector<std::string>& directories() const { return directories_; }
    [[nodiscard]] const std::vector<std::string>& include_directories() const { return include_directories_; }
    /// Includes that are in none of the directories are then looked for in the system's.
    void fall_back_on_system_includes();
    /// The path of pam.conf, if services come from there.
    [[nodiscard]] const std::optional<std::string>& single_file() const { return single_file_; }

    // Each gives null for an absent file. One that cannot be read is a file with a malformed statement.
    /// The file that holds a service's rules.
    SharedPolicyFile find_service(const std::string& service);
    /// By absolute path, or by name in the include directories.
    SharedPolicyFile find_include(const std::string& name) { return find_in(include_directories_, name); }
    /// The same, with no falling back.
    SharedPolicyFile find_own(const std::string& name) { return find_in(directories_, name); }

private:
    PolicySource(PolicyDisk& disk, std::vector<std::string> directories, std::optional<std::string> single_file)
        : disk_(&disk), directories_(std::move(directories)), include_directories_(directories_),
          single_file_(std::move(single_file)) {}

    SharedPolicyFile find_in(const std::vector<std::string>& directories, const std::string& name);
    SharedPolicyFile open(const std::string& path, PolicyFormat format);

    PolicyDisk* disk_;
    std::vector<std::string> directories_;
    std::vector<std::string> include_directories_;
    std::optional<std::string> single_file_;
    std::optional<std::string> service_file_;
    std::map<std::pair<std::string, PolicyFormat>, SharedPolicyFile> opened_;
};

} // namespace gatehouse
