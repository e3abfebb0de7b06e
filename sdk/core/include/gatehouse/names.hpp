// Tables indexed by an enumeration.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

namespace gatehouse {

template <typename Enum>
constexpr std::size_t index_of(Enum value) {
    return static_cast<std::size_t>(value);
}

/// The enumerator whose entry in `names` is `name`.
template <typename Enum, std::size_t Count>
constexpr std::optional<Enum> enumerator_named(const std::array<const char*, Count>& names, std::string_view name) {
    for (std::size_t index = 0; index < Count; ++index)
        if (name == names[index]) return static_cast<Enum>(index);
    return std::nullopt;
}

} // namespace gatehouse
