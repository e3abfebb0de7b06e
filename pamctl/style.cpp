#include "style.hpp"

#include <gatehouse/names.hpp>
#include <gatehouse/text.hpp>

#include <unistd.h>

#include <cstdlib>

namespace gatehouse::pamctl {
namespace {

bool wants_colour() {
    const auto variable = [](const char* name) -> std::string_view {
        const char* value = secure_getenv(name);
        return value != nullptr ? value : "";
    };
    return isatty(STDOUT_FILENO) != 0 && variable("NO_COLOR").empty() && variable("TERM") != "dumb";
}

} // namespace

std::string styled(Style style, std::string_view text) {
    constexpr std::array codes{"1;32", "1;31", "1;33", "1;36", "1", "2"};
    static const bool is_coloured = wants_colour();
    return is_coloured ? concat("\x1b[", codes[index_of(style)], 'm', text, "\x1b[0m") : std::string(text);
}

} // namespace gatehouse::pamctl
