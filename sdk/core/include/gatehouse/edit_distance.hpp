// How far apart two words are, for suggestions and for new passwords.
#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <string_view>
#include <utility>
#include <vector>

namespace gatehouse {

/// The fewest insertions, deletions and replacements of bytes that turn one into the other. It copies neither.
template <typename IsSame = std::equal_to<>>
std::size_t edit_distance(std::string_view from, std::string_view to, IsSame is_same = {}) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t at = 1; at < row.size(); ++at) {
            const std::size_t replaced = diagonal + (is_same(letter, to[at - 1]) ? 0 : 1);
            diagonal = std::exchange(row[at], std::min({replaced, row[at] + 1, row[at - 1] + 1}));
        }
    }
    return row.back();
}

} // namespace gatehouse
