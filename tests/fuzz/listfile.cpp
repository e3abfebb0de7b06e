// The arguments of pam_listfile.
#include "fuzz.hpp"
#include "modules/pam_listfile/settings.hpp"
#include "words.hpp"

using namespace gatehouse;
using fuzz::require;

FUZZ_TARGET(bytes) {
    const fuzz::Words words(bytes);
    const Arguments arguments(words.pointers);
    pam_listfile::Settings settings;
    const auto faults = OptionList(settings).parse(arguments);
    const auto rule = pam_listfile::Rule::of(settings);
    if (rule.is_faulty) {
        require(!rule.fault.empty() || !faults.bad_values.empty());
        return require(!rule.has_reading || rule.on_error == Status::success);
    }
    require(rule.has_reading);
    require(!rule.path.empty() && rule.allows_listed == (arguments.option("sense") == "allow"));
    require((rule.on_error == Status::success) == (arguments.option("onerr") == "succeed"));
}
