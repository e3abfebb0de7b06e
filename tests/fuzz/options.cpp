// The values of modules' options, one option to a line here.
#include "fuzz.hpp"
#include "modules/pam_echo/expansion.hpp"
#include "modules/pam_faildelay/delay.hpp"
#include "passwords/crypt.hpp"
#include "words.hpp"

#include <gatehouse/setting_reader.hpp>

using namespace gatehouse;
using fuzz::require;

FUZZ_TARGET(bytes) {
    const fuzz::Words words(bytes);
    const Arguments arguments(words.pointers);
    const long long number = arguments.number("n", -5, 1000).value_or(0).value_or(0);
    require(-5 <= number && number <= 1000);
    require(arguments.boolean("b").has_value() || arguments.option("b"));
    require(SettingReader(arguments, std::nullopt).mode("umask").value_or(0) <= ALLPERMS);
    SettingReader reader(arguments, std::nullopt);
    require(pam_faildelay::chosen_delay(reader).value_or(0) >= 0);
    const auto recipe = passwords::HashRecipe::choose(arguments, reader, {});
    require(recipe.method == "yescrypt" || arguments.has(recipe.method));

    // With every escape meaning itself, the message comes back as it was.
    require(pam_echo::expand(bytes, [](char letter) { return concat('%', letter); }) == bytes);
}
