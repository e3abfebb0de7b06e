// The groups that a rule names in order to grant or to refuse, and what it costs when one cannot be found.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/host.hpp>
#include <gatehouse/verdict.hpp>

namespace gatehouse {

struct NamedGroup {
    std::string_view name;
    Location where; ///< Empty for a rule's argument.
};

/// The first that has the account. A group that cannot be looked up is logged and passed over.
std::optional<NamedGroup> find_granted_group(const Account& account, std::span<const NamedGroup> groups,
                                             const Host& host, const Logger& logger);

/// An error if the account is in none that was found, but may be in one that could not be looked up; never for root at
/// a local terminal. A group that does not exist is logged.
Result<std::optional<NamedGroup>> find_refused_group(const Account& account, std::span<const NamedGroup> groups,
                                                     const Login& login, const Host& host, const Logger& logger);

/// The finding "unknown-group", if that system surely has no such group.
std::optional<Diagnostic> check_group_exists(const Root& root, const NamedGroup& group);

/// What `pamctl check` says of the groups of a refusal.
Diagnostics check_refused_groups(const Root& root, std::span<const NamedGroup> groups);

} // namespace gatehouse
