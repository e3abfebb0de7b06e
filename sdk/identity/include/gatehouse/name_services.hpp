// The sources of groups that nsswitch.conf names, and whether they answer.
#pragma once

#include <gatehouse/result.hpp>
#include <gatehouse/root.hpp>

#include <string>
#include <vector>

namespace gatehouse {

/// Such as "files" and "sss", in order and without the actions between them.
Result<std::vector<std::string>> group_services(const Root& root = {});

/// Those of them that depend on a daemon (sss, ldap and winbind), if the system has that daemon's configuration file.
std::vector<std::string> group_daemons(const Root& root = {});

/// An error if one of those is down. The C library reports that as "no such group", so this asks the clients itself.
Result<> require_group_daemons();

} // namespace gatehouse
