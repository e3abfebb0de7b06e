// Files of "KEY value" lines, such as login.defs.
#pragma once

#include <gatehouse/text_file.hpp>

namespace gatehouse {

inline constexpr const char* login_defs_path = "/etc/login.defs";

struct KeyValue {
    std::string value;
    Location where;
    bool is_padded = false; ///< Blanks or a CR follow it, which Linux-PAM takes for part of the value.
};

/// The first line with that key, in any case. Blanks or '=' follow the key, and '#' starts a comment.
std::optional<KeyValue> find_key(const TextFile& file, std::string_view key);
/// The same in the bytes of the file at `path`.
std::optional<KeyValue> find_key_among(const std::string& path, std::string_view bytes, std::string_view key);
/// Nothing also if the file is absent.
Result<std::optional<KeyValue>> find_key_in(const std::string& path, std::string_view key);

} // namespace gatehouse
