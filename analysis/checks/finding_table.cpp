#include "finding_table.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>
#include <array>

namespace gatehouse::analysis {
namespace {

using enum Severity;

// tools/list-findings writes these rows into docs/pamctl.md, with each comment among them as a heading.
// A released name is never changed or removed: people's comments and scripts hold it.
constexpr auto finding_kinds = std::to_array<FindingKind>({
    // A policy's text
    {"syntax", error, "A malformed line. Every stack that reads it refuses everyone"},
    {"unreadable-file", error,
     "A policy or a module's file cannot be read as text: UTF-16, a NUL byte, too large, not a regular file, or absent "
     "though the module needs it"},
    {"missing-include", error, "An included file does not exist"},
    {"include-cycle", error, "Files include each other"},
    {"include-too-deep", error, "Includes are nested too deeply"},
    {"too-many-rules", error, "With its includes, the stack has too many rules"},
    {"writable-file", error,
     "Someone other than root can change a policy or a module, or a directory on the way to one"},
    {"reads-differently", warning, "Linux-PAM reads this text differently from Gatehouse"},
    {"not-portable", warning, "`@include`, on a system that is not of Debian's family or with `--portable`"},
    {"system-include", warning, "With `--confdir`: an included file is not there, so this machine's is read"},
    {"no-policy", warning, "The named service has no policy, so `other` stands in"},
    {"unused-file", warning, "A file's name has capitals, so nothing reads it"},
    {"unknown-finding", warning, "A comment allows a finding that does not exist, or names none"},

    // What a stack does
    {"jump-past-end", error, "A jump leaves its stack or substack"},
    {"auth-bypass", error,
     "The auth stack has a credential check, yet can succeed with none of them passing and no trust rule"},
    {"empty-include", error,
     "Anyone gets in, and an included file is empty. A warning if the file has rules of other types"},
    {"never-succeeds", error, "A stack of any type has a credential module and cannot succeed"},
    {"unreachable-rule", warning, "No result leads to the rule. An unreachable pam_deny is taken as a backstop"},
    {"idle-check", warning,
     "A credential check runs only after the login has failed, as behind an include that ends in `sufficient`"},
    {"jump-into-include", warning,
     "A jump lands in the middle of included rules, so an edit of that file moves its target"},
    {"setcred-fails", warning, "pam_setcred cannot succeed on a handle that never authenticated"},
    {"lockout-does-not-count", warning,
     "A wrong password can miss `authfail`, a success can reach it, or `authsucc` can run with no right password"},
    {"lockout-does-not-hold", warning, "A user who is locked out gets in with the right password"},
    {"no-authtok", warning, "`use_authtok` can be reached before any rule has asked for the new password"},
    {"fails-after-change", warning,
     "A module can store the new password and the stack still fail, so the user is told that it is unchanged"},
    {"unknown-module", warning, "Whether the auth stack is safe rests on a module that the catalogue lacks"},

    // Whether a module loads
    {"missing-module", error, "There is no such module"},
    {"broken-module", error, "The module is not a shared object for this processor"},
    {"missing-library", error, "The loader would not find a library that the module needs"},
    {"missing-symbol", error, "The loader would not find a symbol, or a symbol version, that the module needs"},
    {"missing-entry-point", error, "The module lacks an operation of the rule's type, such as `pam_sm_close_session`"},
    {"retired-module", warning, "The module has been withdrawn; the help names its successor"},
    {"unlinked-module", warning,
     "The module calls libpam without linking to it, and fails where libpam is loaded as a plug-in"},
    {"unchecked-module", warning, "You may not read the module's file"},

    // A module's arguments
    {"unknown-option", warning, "The module has no such option"},
    {"misplaced-option", warning, "The module has no such option for this type of rule"},
    {"bad-option-value", error, "The module would refuse an argument of the rule, or it has no effect there"},
    {"bad-argument", error, "The module cannot use an argument as it is written"},

    // A module's own files
    {"bad-setting", error,
     "A setting, such as one of faillock.conf, pwhistory.conf or login.defs, cannot be used as it is written"},
    {"malformed-line", error, "The module cannot read the line"},
    {"ignored-line", error, "The module passes over the line"},
    {"ignored-text", warning, "The module passes over part of the line"},
    {"missing-file", warning, "pam_env has no file to read"},
    {"never-matches", warning, "A word of an access rule or list can match nothing"},
    {"unknown-group", error, "A rule depends on a group that does not exist"},
    {"not-a-comment", warning, "A `#` inside an access rule starts no comment, so the words after it are matched"},
    {"value-cut-at-hash", warning, "A variable's value ends at a `#`, even inside quotes"},
    {"blank-in-value", warning, "A variable's value keeps the blanks at its end"},
    {"unexpanded-variable", warning, "A `$` in an environment file is not expanded"},
    {"doubtful-value", warning, "A variable in pam_env.conf gets another value than it seems to"},
    {"mixed-login-limits", warning, "Of `maxlogins` and `maxsyslogins`, only one holds for a user"},

    // pam_namespace
    {"namespace-missing-field", error, "A line of namespace.conf lacks its instance prefix or its method"},
    {"namespace-extra-field", warning, "What follows the list of users is ignored"},
    {"namespace-open-quote", warning, "A quote is never closed"},
    {"namespace-bad-path", error, "The directory or the instance prefix is not a usable full path"},
    {"namespace-unknown-method", error, "There is no such method"},
    {"namespace-bad-users", error, "The list of users has a word processor's character in place of a plain one"},
    {"namespace-unknown-flag", warning, "There is no such flag, so it is ignored or read as another"},
    {"namespace-bad-flag", error, "A flag or its value is malformed"},
    {"namespace-idle-flag", warning, "A flag has no effect with this method, or without a value"},
    {"namespace-decimal-mode", warning, "A mode does not begin with 0, so it is decimal"},
    {"namespace-open-parent", error, "An instance parent is not root's with mode 000"},
    {"namespace-bad-script", error, "An init script cannot be run. A warning if it does not exist"},
    {"namespace-conflicting-options", warning, "Two options exclude each other"},
});

} // namespace

const FindingKind* find_finding(std::string_view name) {
    const auto* const kind = std::ranges::find(finding_kinds, name, &FindingKind::name);
    return kind == finding_kinds.end() ? nullptr : kind;
}

std::optional<std::string_view> closest_finding(std::string_view word) {
    const std::string lowered = to_lower(word);
    std::vector<std::string_view> names;
    for (const FindingKind& kind : finding_kinds) names.push_back(kind.name);
    if (const auto guess = closest_word(lowered, names)) return guess;
    std::erase_if(names, [&](std::string_view name) {
        return !concat('-', name).ends_with('-' + lowered) && !name.starts_with(lowered + '-');
    });
    return names.size() == 1 ? std::optional(names.front()) : std::nullopt;
}

} // namespace gatehouse::analysis
