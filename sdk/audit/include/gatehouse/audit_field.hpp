// Keeping users' text from forging the fields of an audit record, or crowding them out.
#pragma once

#include <string>
#include <string_view>

namespace gatehouse {

/// The kernel drops what follows a record's first 8,560 bytes, which is its result, so each part has a limit.
inline constexpr std::size_t longest_audit_text = 4096;
inline constexpr std::size_t longest_audit_field = 1024;

std::string shortened_for_audit(std::string_view text, std::size_t limit);

/// For a field that readers take as it stands. `?` replaces each character that could end it, and empty text.
std::string plain_audit_value(std::string_view text);

/// For a field that readers decode: the text in quotes, or in hexadecimal if quotes cannot hold it.
std::string encoded_audit_value(std::string_view text);

} // namespace gatehouse
