// The configuration as written: where its files and scripts are, and the lines of namespace.conf.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/mounts.hpp>
#include <gatehouse/options.hpp>
#include <gatehouse/text_file.hpp>

#include <array>

namespace gatehouse::pam_namespace {

inline constexpr const char* drop_in_path = "/etc/security/namespace.d";

struct ConfigFiles {
    File main{"/etc/security/namespace.conf", "The directories to cover. It must exist, but may be empty."};
    File drop_ins{drop_in_path, "Its *.conf files are read next, by name."};
    File init_script{"/etc/security/namespace.init", "Run after each mount, unless the line says otherwise."};
    File vendor_directory{
        "/usr/share/pam/security",
        "Each file above may also stand here, where it serves if /etc/security has none of that name."};

    /// The administrator's path for one of the first three, and then the vendor's.
    [[nodiscard]] std::array<std::string, 2> places_of(const File& file) const;
};

/// namespace.conf, then namespace.d/*.conf by name. It is an error if there is no namespace.conf.
Result<std::vector<TextFile>> read_config_files(const ConfigFiles& paths, const Root& root = {});

enum class Method : std::uint8_t { user, level, context, tmpfs, tmpdir };

/// create=MODE,OWNER,GROUP. Any part may be left out.
struct CreateFlag {
    std::optional<mode_t> mode;
    std::string owner;
    std::string group;
};

/// One line. No account has been looked up and no variable replaced.
struct Rule {
    Location where;
    std::string polydir;
    std::string prefix;
    Method method = Method::user;

    std::optional<CreateFlag> create;
    std::string init_script; ///< Absolute, or empty for the usual one.
    bool no_init = false;
    bool is_shared = false;
    bool ignores_parent_mode = false;
    TmpfsOptions mount_options;
    std::vector<std::string> passthrough; ///< The names and patterns of keep=.

    std::vector<std::string> users;
    bool is_only_for_users = false; ///< The list began with '~'. Otherwise it names the exempt.

    [[nodiscard]] bool depends_on_selinux() const { return method == Method::level || method == Method::context; }
};

/// A line with an error gives a diagnostic and no rule.
struct Rules {
    std::vector<Rule> rules;
    Diagnostics diagnostics;
    Diagnostics setting_faults; ///< Errors that cost the line nothing.
};

void parse_rules(const TextFile& file, Rules& into);

/// Why this cannot be a polyinstantiated directory or an instance prefix, if it cannot.
std::optional<std::string_view> fault_of_path(std::string_view path);

/// Replaces $HOME and $USER. What they bring in is not searched again.
std::string expand_variables(std::string_view text, std::string_view user, std::string_view home);

inline std::string_view parent_of_prefix(std::string_view prefix) {
    return prefix.substr(0, prefix.rfind('/') + 1);
}

/// The script for a line, if there is one. One that cannot be run is an error.
Result<std::optional<std::string>> find_init_script(const Rule& rule, const ConfigFiles& paths, const Root& root = {});

} // namespace gatehouse::pam_namespace
