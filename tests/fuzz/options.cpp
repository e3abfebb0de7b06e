// Every module's arguments, one to a line here.
#include "declarations.hpp"
#include "fuzz.hpp"
#include "words.hpp"

#include <algorithm>

using namespace gatehouse;
using fuzz::require;

FUZZ_TARGET(bytes) {
    const fuzz::Words words(bytes);
    const Arguments arguments(words.pointers);
    const long long number = arguments.number("n", -5, 1000).value_or(0).value_or(0);
    require(-5 <= number && number <= 1000);

    for (const Declaration& module : own_modules()) {
        const auto configured = module.configure(arguments, Host::without_files());
        const Diagnostics findings = configured->check({"policy", 1});
        require(std::ranges::none_of(findings, [](const Diagnostic& found) { return found.where.file.empty(); }));
        require(std::ranges::none_of(configured->options(), &Option::is_faulty) || !findings.empty());
        require(!configured->describe().entries().empty());
    }
}
