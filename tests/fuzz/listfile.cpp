// The arguments of pam_listfile.
#include "fuzz.hpp"
#include "modules/pam_listfile/settings.hpp"
#include "words.hpp"

using namespace gatehouse;
using fuzz::require;

FUZZ_TARGET(bytes) {
    const fuzz::Words words(bytes);
    const Arguments arguments(words.pointers);
    const auto settings = pam_listfile::Settings::parse(arguments);
    if (!settings) {
        require(settings.error().status == Status::service_err);
        return;
    }
    if (!settings->fault.empty()) return require(settings->on_error == Status::success);
    require(settings->has_reading);
    require(!settings->path.empty() && settings->allows_listed == (arguments.option("sense") == "allow"));
    require((settings->on_error == Status::success) == (arguments.option("onerr") == "succeed"));
}
