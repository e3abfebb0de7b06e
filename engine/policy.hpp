// A service's four stacks with their includes expanded. Immutable once loaded.
#pragma once

#include "source.hpp"

#include <limits>

namespace gatehouse {

inline constexpr std::size_t include_depth_limit = 16;
/// For each stack. Includes count as rules too, so that empty ones cannot multiply without end.
inline constexpr std::size_t expanded_rule_limit = 100'000;

using RuleIndex = std::uint32_t;
inline constexpr RuleIndex no_rule = std::numeric_limits<RuleIndex>::max();

/// One use of an include, substack or @include.
struct Inclusion {
    const Statement* statement = nullptr;
    std::uint32_t outer = no_rule; ///< The inclusion that holds this one.
    RuleIndex first = 0;           ///< The rules that it brought in are [first, end).
    RuleIndex end = 0;
};

struct Rule {
    enum class Kind : std::uint8_t {
        module,
        substack,       ///< Its rules follow it.
        missing_include ///< Yields perm_denied, and every action of its control is `bad`.
    };

    Kind kind = Kind::module;
    std::uint8_t depth = 0; ///< How many substacks enclose it.
    const Statement* statement = nullptr;
    RuleIndex next = 0;                ///< The rule after it; for a substack, after its last rule.
    RuleIndex parent = no_rule;        ///< The substack that holds it.
    std::uint32_t inclusion = no_rule; ///< What brought it in, as an index of Stack::inclusions.
};

struct Stack {
    std::vector<Rule> rules;
    std::vector<Inclusion> inclusions;
    /// The service has no rule of this type, so these are `other`'s.
    bool is_from_other = false;
    /// It read a malformed line or passed a limit. No rule runs, and the result is perm_denied.
    bool is_refused = false;
    /// Why it is refused, and its missing includes; in the order met, and no more than a hundred.
    Diagnostics problems;
    /// The problem that made it refused.
    std::size_t refusal = 0;

    /// The index after the last rule of the substack, or stack, that holds this one.
    [[nodiscard]] RuleIndex end_of_level(RuleIndex rule) const;
    /// Where a jump lands, which may be end_of_level(). Nothing if it would go past that.
    [[nodiscard]] std::optional<RuleIndex> jump_target(RuleIndex from, std::uint32_t distance) const;
    /// The lines that led to an inclusion, innermost first.
    [[nodiscard]] std::vector<Location> include_chain(std::uint32_t inclusion) const;
};

struct Policy {
    std::string service;
    /// False if there is neither a file for the service nor one for `other`.
    bool exists = false;
    std::array<Stack, all_rule_types.size()> stacks;
    /// Every file that was read. The rules point into them.
    std::vector<SharedPolicyFile> files;

    [[nodiscard]] const Stack& stack(RuleType type) const { return stacks[index_of(type)]; }
};

/// Lower-cased, and cut to its last path component.
std::string canonical_service_name(std::string_view name);

/// A service with a '/' in it is a path, so a name from outside goes through canonical_service_name() first.
Policy load_policy(PolicySource& source, std::string_view service);

} // namespace gatehouse
