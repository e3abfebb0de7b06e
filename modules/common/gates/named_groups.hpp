// The groups that a rule names in order to grant or to refuse, and what it costs when one cannot be found.
#pragma once

#include <gatehouse/call.hpp>
#include <gatehouse/diagnostic.hpp>
#include <gatehouse/root.hpp>

namespace gatehouse {

struct NamedGroup {
    std::string_view name;
    Location where; ///< Empty for a rule's argument.
};

/// A group that cannot be looked up is logged and passed over.
bool is_in_granted_group(const Call& call, const Account& account, std::span<const NamedGroup> groups);

/// An error if the account is in none that was found, but may be in one that could not be looked up; never for root at
/// a local terminal. A group that does not exist is logged.
Result<bool> is_in_refused_group(const Call& call, const Account& account, std::span<const NamedGroup> groups);

/// The finding "unknown-group", if that system surely has no such group.
std::optional<Diagnostic> check_group_exists(const Root& root, const NamedGroup& group);

/// What `pamctl check` says of the groups of a refusal.
Diagnostics check_refused_groups(const Root& root, std::span<const NamedGroup> groups);

} // namespace gatehouse
