// One line of namespace.conf, as written: no account has been looked up and no variable replaced.
#pragma once

#include "base/diagnostic.hpp"
#include "base/text_file.hpp"
#include "os/mounts.hpp"

namespace gatehouse::pam_namespace {

enum class Method : std::uint8_t { user, level, context, tmpfs, tmpdir };

/// create=MODE,OWNER,GROUP. Any part may be left out.
struct CreateFlag {
    std::optional<mode_t> mode;
    std::string owner;
    std::string group;
};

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
    std::vector<std::string> kept; ///< Names and patterns.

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

} // namespace gatehouse::pam_namespace
