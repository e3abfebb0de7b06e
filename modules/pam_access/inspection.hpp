// For `pamctl check`: what the rules mean on one system, beyond their grammar.
#pragma once

#include "table.hpp"

namespace gatehouse::pam_access {

/// Adds the tables' own findings too.
void inspect_tables(std::span<const Table> tables, const Root& root, bool names_may_be_groups, Diagnostics& found);

} // namespace gatehouse::pam_access
