// Files with one entry on each line, such as /etc/shells. Defends against a list that anyone could have added to.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/text_file.hpp>

namespace gatehouse {

/// A file that is world-writable, not regular or past long_file_limit is an error with the status auth_err.
/// One that cannot be opened or read is an error with no status.
Result<std::optional<TextFile>> read_list_if_present(const std::string& path, const Root& root = {});

/// The first line that is exactly that. A damaged line lists nothing.
std::optional<Location> place_in_list(const TextFile& list, std::string_view entry);
inline bool lists(const TextFile& list, std::string_view entry) {
    return place_in_list(list, entry).has_value();
}

/// The reason to log, if a line would be that entry but for the blanks around it.
std::optional<Error> missed_by_blanks(const TextFile& list, std::string_view entry);

/// For a list of those to refuse, where neither a stray blank nor damage must let anyone in.
/// With `only_certain`, a damaged line counts up to its first NUL byte, as in Linux-PAM, and nothing else is added.
/// Nor does a line count that Linux-PAM misses for the way it was saved.
void add_other_readings(TextFile& list, bool only_certain);

enum class ListOf : std::uint8_t { admitted, refused };

/// What `pamctl check` says of such a file. Nothing if it is absent.
Diagnostics check_list(const std::string& path, const Root& root, ListOf whom = ListOf::admitted);

} // namespace gatehouse
