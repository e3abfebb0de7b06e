// Atomic replacement of a file in a directory that root controls. Defends against a crash or a full disk leaving half
// a file, and against the new file being readable by more people than the old, even for a moment.
#pragma once

#include <gatehouse/result.hpp>

#include <span>

namespace gatehouse {

/// Writes the pieces to a draft, syncs it and renames it over `path`, or over what `path` links to. Owner, mode, label
/// and extended attributes are kept; a file that did not exist gets mode 0600.
/// The draft of "shadow" is "nshadow", a name that security policies know, so the caller must hold a lock.
Result<> replace_file(const std::string& path, std::span<const std::string_view> pieces);

} // namespace gatehouse
