#include "environment.hpp"

#include "environment/user_variables.hpp"

#include <gatehouse/scope_exit.hpp>
#include <gatehouse/strings.hpp>

#include <security/pam_appl.h>

#include <array>
#include <cstdlib>

namespace gatehouse::pam_exec {
namespace {

constexpr std::array<std::pair<const char*, Item>, 5> exported_items{{{"PAM_SERVICE", Item::service},
                                                                      {"PAM_USER", Item::user},
                                                                      {"PAM_TTY", Item::tty},
                                                                      {"PAM_RHOST", Item::remote_host},
                                                                      {"PAM_RUSER", Item::remote_user}}};

Result<std::vector<std::string>> pam_environment(const Call& call) {
    char** const list = pam_getenvlist(call.handle());
    if (list == nullptr) return fail_code(ENOMEM, "cannot list the PAM environment");
    std::size_t count = 0;
    while (list[count] != nullptr) ++count;
    const ScopeExit release([&] {
        for (char* entry : std::span(list, count)) wipe_and_free(entry);
        std::free(list);
    });
    return std::vector<std::string>(list, list + count);
}

} // namespace

Result<std::vector<std::string>> command_environment(const Call& call, std::string_view type) {
    const auto* before_user_file = call.kept<ReplacedVariables>(replaced_variables_key);
    auto overrides = before_user_file != nullptr ? *before_user_file : ReplacedVariables();
    for (const auto& [name, item] : exported_items) overrides[name] = call.item(item);
    overrides["PAM_TYPE"] = type;

    std::vector<std::string> environment = TRY(pam_environment(call));
    std::erase_if(environment,
                  [&](std::string_view entry) { return overrides.contains(std::string(before(entry, '='))); });
    for (const auto& [name, value] : overrides)
        if (value) environment.push_back(concat(name, '=', *value));
    return environment;
}

} // namespace gatehouse::pam_exec
