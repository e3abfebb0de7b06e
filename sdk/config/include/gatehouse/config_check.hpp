// How `pamctl check` asks a module about its options and configuration files.
//
// A module with a modules/pam_NAME/check.cpp defines there
//     Diagnostics gatehouse::pam_NAME::check_configuration(const ConfigCheck& check);
// with the parser that the module itself uses. It reads through `check.root`, changes nothing and needs no privilege.
#pragma once

#include <gatehouse/arguments.hpp>
#include <gatehouse/diagnostic.hpp>
#include <gatehouse/text_file.hpp>

namespace gatehouse {

struct ConfigCheck {
    Root root;
    Arguments arguments; ///< Of the rule that names the module.
    Location rule;       ///< For findings about those arguments.
    /// False for bare policy files, which come with no system around them: only the arguments can be checked.
    bool has_files = true;
    bool is_password_rule = false;

    [[nodiscard]] std::optional<Root> system() const { return has_files ? std::optional(root) : std::nullopt; }
    /// An error about a value, as a finding: in the file that it names, or else on the rule.
    [[nodiscard]] Diagnostic bad_value(const Error& error) const {
        if (error.where.file.empty()) return {.name = "bad-argument", .where = rule, .message = error.message};
        return {.name = "bad-setting", .where = error.where, .message = error.message};
    }
};

/// Reports damage as "unreadable-file". Warns, as "reads-differently", of a byte-order mark and of CR line ends.
Diagnostics encoding_differences(const TextFile& file);

} // namespace gatehouse
