// The configuration as written: where its files and scripts are, and the lines of namespace.conf.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/mounts.hpp>
#include <gatehouse/text_file.hpp>

#include <array>

namespace gatehouse::pam_namespace {

/// The administrator's files, then the vendor's.
inline constexpr std::array<std::string_view, 2> config_directories{"/etc/security", "/usr/share/pam/security"};
inline constexpr const char* main_config_path = "/etc/security/namespace.conf";
inline constexpr std::string_view drop_in_path = "/etc/security/namespace.d";

/// namespace.conf, then namespace.d/*.conf by name. It is an error if there is no namespace.conf.
Result<std::vector<TextFile>> read_config_files(const Root& root = {});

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
Result<std::optional<std::string>> find_init_script(const Rule& rule, const Root& root = {});

} // namespace gatehouse::pam_namespace
