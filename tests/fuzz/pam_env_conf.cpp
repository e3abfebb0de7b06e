// Both forms of pam_env's files, one of which users write.
#include "fuzz.hpp"
#include "modules/pam_env/parser.hpp"

using namespace gatehouse;
using fuzz::require;

namespace {

void require_inside(const TextFile& file, const Diagnostics& findings) {
    for (const Diagnostic& finding : findings)
        require(finding.where.column <= file.lines.at(finding.where.line - 1).text.size() + 1);
}

// Parsing only takes text away, so no value can be longer than the file.
void require_plain(const std::optional<pam_env::Value>& value, std::size_t size) {
    std::size_t length = 0;
    for (const pam_env::ValuePart& part : value.value_or(pam_env::Value())) {
        require(part.text.find_first_of(std::string_view("#\n\0", 3)) == std::string::npos);
        length += part.text.size();
    }
    require(length <= size);
}

} // namespace

FUZZ_TARGET(bytes) {
    const TextFile file = decode_config("file", bytes);
    for (const pam_env::ParsedFile& read : {pam_env::parse_rules(file), pam_env::parse_assignments(file)}) {
        require_inside(file, read.faults);
        require_inside(file, read.advice);
        for (const pam_env::Setting& setting : read.settings) {
            require(!setting.name.empty() && !setting.name.starts_with('='));
            require(!file.lines.at(setting.where.line - 1).is_damaged);
            require_plain(setting.preferred, bytes.size());
            require_plain(setting.fallback, bytes.size());
        }
    }
}
