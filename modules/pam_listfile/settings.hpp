// The arguments of pam_listfile.
#pragma once

#include "gates/named_groups.hpp"

#include <gatehouse/module.hpp>
#include <gatehouse/text_file.hpp>

namespace gatehouse::pam_listfile {

enum class Listed : std::uint8_t { user, tty, rhost, ruser, group, shell };

struct Settings {
    Listed item = Listed::user;
    bool allows_listed = false;
    std::string path;
    Status on_error = Status::service_err;
    std::optional<std::string> apply; ///< A user, or "@group".
    /// A slip in the arguments that `onerr=succeed` excuses. The other members are then the likeliest reading.
    std::string fault;
    bool has_reading = true; ///< False if the slip leaves no rule to apply.

    /// A fault that `onerr` does not excuse is the error service_err.
    static Result<Settings> parse(const Arguments& arguments);
    [[nodiscard]] bool uses_apply() const { return item == Listed::tty || item == Listed::rhost; }
};

inline constexpr Options listfile_options{"apply=", "audit", "file=", "item=", "onerr=", "quiet", "sense="};
inline constexpr const char* apply_has_no_effect = "apply= has an effect only with item=tty or item=rhost";

/// The entries of a list of groups, as views into it.
std::vector<NamedGroup> groups_in(const TextFile& list);

/// A link in place of the list is the error auth_err: whoever owns its directory could point it anywhere.
Result<> refuse_link(const std::string& path, const Root& root = {});

} // namespace gatehouse::pam_listfile
