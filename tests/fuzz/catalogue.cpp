// The reader of catalogue files.
#include "analysis/system/catalogue_reader.hpp"
#include "fuzz.hpp"

using namespace gatehouse;
using fuzz::require;

FUZZ_TARGET(bytes) {
    const auto file = decode_text("file", bytes);
    if (!file) return;
    const auto sections = analysis::read_catalogue(*file);
    if (!sections) {
        require(sections.error().where.line > 0 && sections.error().where.line <= file->lines.size());
        return;
    }
    for (const auto& [modules, section] : *sections) {
        require(!modules.empty());
        // A module that could return nothing would make every claim true.
        for (const auto& results : section.results) require(!results || !results->empty());
    }
}
