// The arguments of pam_listfile.
#pragma once

#include "base/root.hpp"

#include <gatehouse/module.hpp>

namespace gatehouse::pam_listfile {

enum class Listed : std::uint8_t { user, tty, rhost, ruser, group, shell };

struct Settings {
    Listed item = Listed::user;
    bool allows_listed = false;
    std::string path;
    Status on_error = Status::service_err;
    std::optional<std::string_view> apply; ///< A user, or "@group".

    /// Any fault is the error service_err, whatever `onerr` says: a misspelt rule must not admit everyone.
    static Result<Settings> parse(const Arguments& arguments);
    [[nodiscard]] bool heeds_apply() const { return item == Listed::tty || item == Listed::rhost; }
};

inline constexpr Options listfile_options{"apply=", "file=", "item=", "onerr=", "quiet", "sense="};
inline constexpr const char* apply_has_no_effect = "apply= has an effect only with item=tty or item=rhost";

/// A link in place of the list is the error auth_err: whoever owns its directory could point it anywhere.
Result<> refuse_link(const std::string& path, const Root& root = {});

} // namespace gatehouse::pam_listfile
