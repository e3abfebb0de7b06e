// Labelling the session's terminal. Defends against a PAM_TTY that names some other file.
#pragma once

#include <gatehouse/call.hpp>
#include <gatehouse/selinux.hpp>

namespace gatehouse::pam_selinux {

struct TerminalLabels {
    std::string path;
    std::string original;
    std::string for_session;
};

/// Nothing unless the session has a terminal: a character device in a directory that only root can change.
Result<std::optional<TerminalLabels>> plan_terminal_labels(const ModuleCall& call, const Selinux& selinux,
                                                           const std::string& context);

/// It is no error if the terminal has gone.
Result<> label_terminal(const Selinux& selinux, const std::string& path, const std::string& label);

} // namespace gatehouse::pam_selinux
