// Only this folder sees the JSON library, which is slow to compile.
#pragma once

#include <nlohmann/json.hpp>

namespace gatehouse::analysis {

using Json = nlohmann::ordered_json;

/// Policies may be in any encoding, so bytes that are not UTF-8 become U+FFFD.
inline std::string json_text(const Json& value) {
    return value.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

} // namespace gatehouse::analysis
