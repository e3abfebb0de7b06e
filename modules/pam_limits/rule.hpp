// The lines of limits.conf.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/text_file.hpp>

#include <sys/resource.h>

namespace gatehouse::pam_limits {

struct IdRange {
    id_t least = 0;
    id_t most = 0;
    bool is_exact = false; ///< Written ":ID", which for a gid also matches supplementary groups.
};

struct Domain {
    /// The more specific comes first, and wins.
    enum class Kind : std::uint8_t { user, group, group_together, all_together, anyone };
    Kind kind = Kind::anyone;
    std::string name;
    std::optional<IdRange> ids; ///< In place of the name.

    [[nodiscard]] bool counts_together() const { return kind == Kind::group_together || kind == Kind::all_together; }
};

enum class Subject : std::uint8_t { resource, logins, system_logins, priority, no_new_privileges, root_directory };

struct Rule {
    enum class Effect : std::uint8_t { limit, exempt };
    Location where;
    Effect effect = Effect::limit;
    Domain domain;

    bool sets_soft = false;
    bool sets_hard = false;
    Subject subject = Subject::resource;
    int resource = 0;
    rlim_t amount = 0; ///< In the kernel's units, or a count of logins, or 0 or 1.
    int priority = 0;
    std::string directory;
};

struct Rules {
    std::vector<Rule> rules;
    Diagnostics findings; ///< An error for each malformed line, and warnings for pamctl.
};

/// Adds the file's rules to those read so far. A line with a slip in it is read as its clean spelling if it has just
/// one, and otherwise as Linux-PAM reads it, which mostly is not at all.
void parse_limits(const TextFile& file, Rules& read);

/// The greatest hard limit on open files that the kernel takes.
rlim_t most_open_files(const Root& root = {});

/// The name that limits.conf gives an RLIMIT_ constant.
std::string_view name_of_resource(int resource);

} // namespace gatehouse::pam_limits
