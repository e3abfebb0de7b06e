// What is known about each module without running it: ours from their declarations, and other people's from files.
// docs/pamctl.md describes the file format.
#pragma once

#include "engine.hpp"

#include <gatehouse/declaration.hpp>

#include <map>

namespace gatehouse::analysis {

/// Those that come with modules, and then the site's own.
inline constexpr std::array catalogue_directories{"/usr/share/gatehouse/catalogue.d", "/etc/gatehouse/catalogue.d"};

/// One [section] of a catalogue file.
struct CatalogueSection : DescriptionSection {
    std::optional<std::string> successor;
    std::optional<std::vector<RuleType>> provides;
    /// Where set, in place of `results`: the option whose value names the result.
    std::array<std::string, operation_count> result_options;
    std::vector<std::string> options;
    std::vector<std::string> password_options;
};

/// What a module does when given one rule's arguments.
struct Behaviour {
    std::string name; ///< "pam_unix"
    bool is_known = false;
    Role role = Role::unknown;
    std::string summary;
    std::string successor;
    std::vector<Trait> traits;
    std::vector<RuleType> provides{all_rule_types.begin(), all_rule_types.end()};
    std::array<ResultSet, operation_count> results;
    std::vector<std::string> options;
    std::vector<std::string> password_options;  ///< Those that mean something only in a password rule.
    std::vector<std::string> telling_arguments; ///< Those of the rule's arguments that changed any of the above.
    /// The module with this rule's arguments, if it is one of ours.
    std::shared_ptr<const ConfiguredModule> configured;
    /// The files that it has read so far.
    std::shared_ptr<std::vector<std::string>> files_read = std::make_shared<std::vector<std::string>>();

    [[nodiscard]] bool has(Trait trait) const;
    /// Whether `options` is the whole list, so that any other word is a mistake.
    [[nodiscard]] bool has_closed_options() const;
};

class Catalogue {
public:
    /// The built-in files, then those under `root`, then `extra_files` of this machine.
    static Result<Catalogue> load(const Root& root, std::span<const std::string> extra_files);

    Result<> add(const TextFile& file);
    /// From the module's declaration if it is ours, and then from the files. The rule must outlast the result.
    [[nodiscard]] Behaviour behaviour_of(const Statement& rule, const Host& host) const;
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
