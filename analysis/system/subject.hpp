// What is being analysed: some policy files, the system around them if there is one, and the catalogue.
#pragma once

#include "build_config.hpp"
#include "catalogue.hpp"
#include "engine.hpp"
#include "installation.hpp"

namespace gatehouse::analysis {

/// The default is this machine.
struct SubjectOptions {
    std::string root;
    /// Bare policy files, whose modules are taken to be installed: a directory, or a file in the form of pam.conf.
    std::string confdir;
    /// One bare service's file, to be read in place of any service but `other`.
    std::string service_file;
    std::vector<std::string> catalogues;
    /// Searched before the system's own, as paths of that system.
    std::vector<std::string> module_directories;
    bool upstream_replay = GATEHOUSE_UPSTREAM_REPLAY != 0;
};

class Subject {
public:
    static Result<std::unique_ptr<Subject>> open(const SubjectOptions& options);
    Subject(const SubjectOptions& options, Catalogue catalogue);

    [[nodiscard]] const SubjectOptions& options() const { return options_; }
    [[nodiscard]] const Root& root() const { return root_; }
    [[nodiscard]] const Catalogue& catalogue() const { return catalogue_; }
    [[nodiscard]] bool has_system() const { return installation_.has_value(); }
    [[nodiscard]] Host host() const { return has_system() ? Host(root_) : Host::without_files(); }
    PolicySource& source() { return source_; }

    /// The names of the policy files, but not of backups; or the services in pam.conf. Sorted.
    Result<std::vector<std::string>> services();
    [[nodiscard]] bool has_own_policy(std::string_view service);
    /// An error if there is none, or if one of its files is closed to this user.
    Result<Policy> policy(std::string_view service);

    const Behaviour& behaviour_of(const Statement& rule);
    /// Null for bare policy files.
    const InstalledModule* installed(const Statement& rule);
    /// Why the rule would yield module_unknown to that operation.
    std::optional<ModuleFault> fault_of(const Statement& rule, Operation operation);

private:
    // Tells a file that this user may not read from one that libpam could not read either.
    class Disk final : public PolicyDisk {
    public:
        using PolicyDisk::PolicyDisk;
        Result<std::optional<std::string>> read(const std::string& path) override;
        std::optional<Error> denial;
    };

    PolicySource choose_source();

    SubjectOptions options_;
    Root root_;
    Catalogue catalogue_;
    Disk disk_;
    PolicySource source_;
    std::optional<Installation> installation_;
    std::map<const Statement*, Behaviour> behaviours_;
};

/// The form in which more of its lines are well formed, if there is one.
std::optional<PolicyFormat> form_of_file(const std::string& path);
bool is_directory(const std::string& path);

} // namespace gatehouse::analysis
