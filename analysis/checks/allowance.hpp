// The comments with which an administrator accepts a finding.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/text_file.hpp>

namespace gatehouse::analysis {

/// Whether the file allows the diagnostic of that name, for the rule at `line` or throughout.
bool comments_allow(const TextFile& file, unsigned line, std::string_view name);

/// Reports the names in such comments that are no finding's.
Diagnostics check_allowances(const TextFile& file);

} // namespace gatehouse::analysis
