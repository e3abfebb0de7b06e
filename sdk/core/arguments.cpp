#include <gatehouse/arguments.hpp>

#include <gatehouse/strings.hpp>

#include <algorithm>
#include <array>

namespace gatehouse {
namespace {

constexpr std::array<std::string_view, 6> generic_arguments{"debug",          "no_warn",        "use_first_pass",
                                                            "try_first_pass", "expose_account", "use_mapped_pass"};

Failure bad_value(std::string_view name, std::string_view value, std::string_view wanted) {
    return fail(Status::service_err, concat("option ", name, "= needs ", wanted, ", not ", quote(value)));
}

} // namespace

bool Arguments::has(std::string_view word) const {
    return std::ranges::find(words_, word) != words_.end();
}

std::optional<std::string_view> Arguments::option(std::string_view name) const {
    std::optional<std::string_view> value;
    for (const std::string_view word : words_)
        if (word.starts_with(name) && word.substr(name.size()).starts_with('=')) value = word.substr(name.size() + 1);
    return value;
}

Result<std::optional<long long>> Arguments::number(std::string_view name, long long least, long long most) const {
    const auto text = option(name);
    if (!text) return std::nullopt;
    const auto value = parse_integer<long long>(*text);
    if (value && *value >= least && *value <= most) return value;
    return bad_value(name, *text, concat("a number from ", least, " to ", most));
}

Result<std::optional<bool>> Arguments::boolean(std::string_view name) const {
    const auto text = option(name);
    if (!text) return std::nullopt;
    const auto value = parse_boolean(*text);
    if (!value) return bad_value(name, *text, "yes or no");
    return Result<std::optional<bool>>(tl::in_place, value);
}

bool is_known_argument(std::string_view word, std::span<const std::string_view> known) {
    const auto matches = [&](std::string_view name) {
        return name.ends_with('=') ? word.starts_with(name) : word == name;
    };
    return std::ranges::any_of(known, matches) || std::ranges::any_of(generic_arguments, matches);
}

} // namespace gatehouse
