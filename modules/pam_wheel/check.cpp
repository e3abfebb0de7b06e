#include "gates/named_groups.hpp"

#include <gatehouse/config_check.hpp>

#include <array>

namespace gatehouse::pam_wheel {

Diagnostics check_configuration(const ConfigCheck& check) {
    const NamedGroup group{check.arguments.option("group").value_or(""), check.rule};
    if (!check.has_files || group.name.empty()) return {};
    if (check.arguments.has("deny")) return check_refused_groups(check.root, std::array{group});
    const auto absent = check_group_exists(check.root, group);
    return absent ? Diagnostics{*absent} : Diagnostics();
}

} // namespace gatehouse::pam_wheel
