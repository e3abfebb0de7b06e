// What logind is told about a session.
//
// A seat makes a user count as present at the machine. So it is never taken from the process's environment, and from
// the PAM environment only for a local login that root started: other modules let users write to that.
#pragma once

#include "pam_systemd/settings.hpp"

#include <gatehouse/call.hpp>

namespace gatehouse::pam_systemd {

struct Description {
    std::string service;
    std::string type;
    std::string session_class;
    std::string desktop;
    std::string seat;
    std::uint32_t vt = 0;
    std::string tty;
    std::string display;
    bool is_remote = false;
    std::string remote_user;
    std::string remote_host;
};

Description describe_session(const Call& call, const Settings& settings);

} // namespace gatehouse::pam_systemd
