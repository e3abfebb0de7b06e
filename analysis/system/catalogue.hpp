// What is known about each module without running it. docs/pamctl.md describes the file format.
#pragma once

#include "engine.hpp"
#include "result_set.hpp"

#include <map>

namespace gatehouse::analysis {

inline constexpr const char* site_catalogue_directory = "/etc/gatehouse/catalogue.d";

enum class Role : std::uint8_t {
    unknown,
    credential, ///< Its success shows who the user is.
    trust,      ///< Its success is a deliberate reason to ask for no credential.
    selector,   ///< Picks out people by name: trust where its success stops or jumps, a gate elsewhere.
    gate,       ///< May refuse, but its success says nothing about who the user is.
    helper,
};
inline constexpr std::array<const char*, 6> role_names{"unknown", "credential", "trust", "selector", "gate", "helper"};

enum class Trait : std::uint8_t {
    retired,
    unguessable,
    asks_new_password,
    refuses_locked,
    counts_failure,
    counts_only_guesses,
    clears_failures,
};

/// One [section] of a catalogue file. What it leaves unset stays as earlier sections had it.
struct CatalogueSection {
    /// A fixed set of results, or the one that an argument of the rule names.
    struct Results {
        ResultSet fixed;
        std::string from_option;
    };

    std::vector<std::string> condition; ///< It applies to rules with any of these arguments; to all if empty.
    std::optional<Role> role;
    std::optional<std::string> summary;
    std::optional<std::string> successor;
    bool clears_traits = false;
    std::vector<Trait> traits;
    std::optional<std::vector<RuleType>> provides;
    std::array<std::optional<Results>, operation_count> results;
    std::vector<std::string> options;
    std::vector<std::string> password_options;
};

/// What a module does when given one rule's arguments.
struct Behaviour {
    std::string name; ///< "pam_unix"
    bool is_known = false;
    Role role = Role::unknown;
    std::string_view summary;
    std::string_view successor;
    std::vector<Trait> traits;
    std::vector<RuleType> provides{all_rule_types.begin(), all_rule_types.end()};
    std::array<ResultSet, operation_count> results;
    std::vector<std::string_view> options;
    std::vector<std::string_view> password_options;  ///< Those that mean something only in a password rule.
    std::vector<std::string_view> telling_arguments; ///< Those of the rule's arguments that changed any of the above.

    [[nodiscard]] bool has(Trait trait) const;
    /// Whether `options` is the whole list, so that any other word is a mistake.
    [[nodiscard]] bool has_closed_options() const;
};

class Catalogue {
public:
    /// The built-in files, then the site's under `root`, then `extra_files` of this machine.
    static Result<Catalogue> load(const Root& root, std::span<const std::string> extra_files);

    Result<> add(const TextFile& file);
    /// Its views last as long as the catalogue stays unchanged.
    [[nodiscard]] Behaviour behaviour_of(const Statement& rule) const;
    [[nodiscard]] std::vector<std::string_view> module_names() const;

private:
    std::map<std::string, std::vector<CatalogueSection>, std::less<>> sections_;
};

/// "pam_unix" for "/lib/security/pam_unix.so.1".
std::string_view catalogue_name(std::string_view written);

/// Whether the rule has the plain word, or for "name=" that option with any value.
bool has_argument(const Statement& rule, std::string_view word);

/// Whether by convention the word changes only what a module logs or shows.
bool is_cosmetic_argument(std::string_view word);

} // namespace gatehouse::analysis
