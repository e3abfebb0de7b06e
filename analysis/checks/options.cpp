// Arguments that a module would not understand.
#include "families.hpp"

#include <gatehouse/arguments.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::analysis {
namespace {

std::string help_for_option(std::string_view word, const Behaviour& behaviour) {
    std::vector<std::string_view> known{"debug", "try_first_pass", "use_first_pass"};
    known.insert(known.end(), behaviour.options.begin(), behaviour.options.end());
    known.insert(known.end(), behaviour.password_options.begin(), behaviour.password_options.end());
    const std::size_t mark = word.find('=');
    const std::string_view name = word.substr(0, mark == std::string_view::npos ? mark : mark + 1);
    return suggest(closest_word(name, known), concat("remove it; ", behaviour.name, "(8) lists the options"));
}

bool is_among(std::string_view word, const std::vector<std::string>& options) {
    return is_known_argument(word, std::vector<std::string_view>(options.begin(), options.end()));
}

void check_argument(const StackCheck& check, RuleIndex rule, const Field& argument) {
    const Behaviour& behaviour = *check.model.behaviours[rule];
    if (is_among(argument.text, behaviour.options)) return;
    if (!is_among(argument.text, behaviour.password_options))
        point_at(check.warn(rule, "unknown-option", concat(behaviour.name, " has no option ", quote(argument.text)),
                            help_for_option(argument.text, behaviour)),
                 argument.span);
    else if (check.model.operation != Operation::chauthtok)
        point_at(check.warn(rule, "misplaced-option",
                            concat(quote(argument.text), " has no effect outside a password rule"),
                            concat("move it to the password rule of ", behaviour.name, ".so")),
                 argument.span);
}

} // namespace

void check_options(const StackCheck& check) {
    for (RuleIndex rule = 0; rule < check.model.size(); ++rule)
        if (check.model.behaviours[rule]->has_closed_options())
            for (const Field& argument : check.model.statement(rule).arguments) check_argument(check, rule, argument);
}

} // namespace gatehouse::analysis
