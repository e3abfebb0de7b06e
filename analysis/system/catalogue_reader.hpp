// The text of one catalogue file.
#pragma once

#include "catalogue.hpp"

namespace gatehouse::analysis {

struct NamedSection {
    std::vector<std::string> modules;
    CatalogueSection section;
};

/// The first fault is the error, with its file, line and column.
Result<std::vector<NamedSection>> read_catalogue(const TextFile& file);

} // namespace gatehouse::analysis
