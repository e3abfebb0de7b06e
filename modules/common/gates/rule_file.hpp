// A file whose rules refuse people. If it cannot be read, anyone may be among them.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/text_file.hpp>

namespace gatehouse {

/// Whether the error of reading a file shows that there is no text at all: it is absent, a directory or the like.
bool holds_no_rules(const Error& error);

/// The first directory on the way that only some may search; or else the path itself, if only some may read it.
std::optional<std::string> first_closed_part(const std::string& path, const Root& root);

/// For a file or directory that only some may reach and read, where Linux-PAM goes on without the rules.
Diagnostics check_readable_by_all(const std::string& path, const Root& root);

} // namespace gatehouse
