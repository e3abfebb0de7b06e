#include "catalogue.hpp"

#include "built_in_catalogue.hpp"
#include "catalogue_reader.hpp"
#include "declarations.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::analysis {
namespace {

ResultSet result_named_by(std::string_view option, const Statement& rule) {
    for (const Field& argument : rule.arguments) {
        const auto value = after_prefix(argument.text, option);
        if (!value) continue;
        const auto status = status_named(*value);
        return status && ResultSet::any().has(*status) ? ResultSet{*status} : ResultSet::any();
    }
    return {Status::success};
}

void apply_description(const DescriptionSection& section, Behaviour& behaviour) {
    if (section.role) behaviour.role = *section.role;
    if (section.summary) behaviour.summary = *section.summary;
    if (section.clears_traits) behaviour.traits.clear();
    behaviour.traits.insert(behaviour.traits.end(), section.traits.begin(), section.traits.end());
    for (std::size_t operation = 0; operation < operation_count; ++operation)
        behaviour.results[operation] =
            section.results[operation].value_or(behaviour.results[operation]) | section.linux_pam_results[operation];
}

void apply_section(const CatalogueSection& section, const Statement& rule, Behaviour& behaviour) {
    apply_description(section, behaviour);
    if (section.successor) behaviour.successor = *section.successor;
    if (section.provides) behaviour.provides = *section.provides;
    for (std::size_t operation = 0; operation < operation_count; ++operation)
        if (const std::string& option = section.result_options[operation]; !option.empty())
            behaviour.results[operation] = result_named_by(option, rule);
    behaviour.options.insert(behaviour.options.end(), section.options.begin(), section.options.end());
    behaviour.password_options.insert(behaviour.password_options.end(), section.password_options.begin(),
                                      section.password_options.end());
}

// Whether the rule also gives the option of NAME=VALUE another value. A file does not say which of them counts.
bool is_contradicted(const Statement& rule, std::string_view word) {
    const std::string_view name = word.substr(0, word.find('=') + 1);
    return name.size() > 1 && name != word && std::ranges::any_of(rule.arguments, [&](const Field& argument) {
               return argument.text.starts_with(name) && argument.text != word;
           });
}

void apply_section_in_doubt(const CatalogueSection& section, const Statement& rule, Behaviour& behaviour) {
    const Behaviour without = behaviour;
    apply_section(section, rule, behaviour);
    for (std::size_t operation = 0; operation < operation_count; ++operation)
        behaviour.results[operation] = behaviour.results[operation] | without.results[operation];
    if (behaviour.role != without.role) behaviour.role = Role::unknown;
}

void apply_declaration(const Declaration& module, const Statement& rule, const Host& host, Behaviour& behaviour) {
    std::vector<const char*> words;
    for (const Field& argument : rule.arguments) words.push_back(argument.text.c_str());
    const Host watched = host.has_files() ? Host(host.root().listing_reads_in(*behaviour.files_read)) : host;
    behaviour.configured = module.configure(Arguments(words), watched);
    behaviour.is_known = true;

    const std::vector<std::string_view> types = module.types();
    std::erase_if(behaviour.provides, [&](RuleType type) { return std::ranges::count(types, name_of(type)) == 0; });
    OptionSpellings spellings = spellings_of(behaviour.configured->options());
    behaviour.options = std::move(spellings.anywhere);
    behaviour.password_options = std::move(spellings.for_passwords);

    const Description description = behaviour.configured->describe();
    for (const Description::Entry& entry : description.entries()) {
        if (entry.applies) apply_description(entry.section, behaviour);
        if (!entry.argument.empty()) behaviour.telling_arguments.push_back(entry.argument);
    }
}

} // namespace

bool Behaviour::has(Trait trait) const {
    return std::ranges::find(traits, trait) != traits.end();
}

bool Behaviour::has_closed_options() const {
    return !options.empty() && std::ranges::find(options, "*") == options.end();
}

Result<Catalogue> Catalogue::load(const Root& root, std::span<const std::string> extra_files) {
    Catalogue catalogue;
    for (const BuiltInFile& file : built_in_catalogue()) TRY(catalogue.add(TRY(decode_text(file.path, file.text))));
    for (const char* directory : catalogue_directories) {
        const std::vector<std::string> paths = TRY(list_files(directory, ".conf", root));
        for (const std::string& path : paths) TRY(catalogue.add(TRY(read_text(path, root))));
    }
    for (const std::string& path : extra_files) TRY(catalogue.add(TRY(read_text(path))));
    return catalogue;
}

Result<> Catalogue::add(const TextFile& file) {
    const std::vector<NamedSection> read = TRY(read_catalogue(file));
    for (const auto& [modules, section] : read)
        for (const std::string& module : modules) sections_[module].push_back(section);
    return {};
}

Behaviour Catalogue::behaviour_of(const Statement& rule, const Host& host) const {
    Behaviour behaviour{.name = std::string(catalogue_name(rule.target.text))};
    behaviour.results.fill(ResultSet::any());
    const auto own = std::ranges::find(own_modules(), behaviour.name, &Declaration::name);
    if (own != own_modules().end()) apply_declaration(*own, rule, host, behaviour);
    const auto found = sections_.find(behaviour.name);
    if (found == sections_.end()) return behaviour;
    behaviour.is_known = true;
    for (const CatalogueSection& section : found->second) {
        const auto given =
            std::ranges::find_if(section.condition, [&](const std::string& word) { return has_argument(rule, word); });
        if (given != section.condition.end()) behaviour.telling_arguments.emplace_back(*given);
        if (given != section.condition.end() && is_contradicted(rule, *given))
            apply_section_in_doubt(section, rule, behaviour);
        else if (given != section.condition.end() || section.condition.empty())
            apply_section(section, rule, behaviour);
    }
    return behaviour;
}

std::vector<std::string_view> Catalogue::module_names() const {
    std::vector<std::string_view> names;
    for (const auto& entry : sections_) names.emplace_back(entry.first);
    for (const Declaration& module : own_modules()) names.push_back(module.name);
    std::ranges::sort(names);
    return names;
}

std::string_view catalogue_name(std::string_view written) {
    const std::string_view file = last_component(written);
    return file.ends_with(".so") ? file.substr(0, file.size() - 3) : file.substr(0, file.find(".so."));
}

bool has_argument(const Statement& rule, std::string_view word) {
    const bool takes_value = word.size() > 1 && word.ends_with('=');
    return std::ranges::any_of(rule.arguments, [&](const Field& argument) {
        return takes_value ? argument.text.starts_with(word) : argument.text == word;
    });
}

bool is_cosmetic_argument(std::string_view word) {
    constexpr std::array<std::string_view, 7> words{"debug",  "no_warn",    "quiet",        "audit",
                                                    "silent", "quiet_fail", "quiet_success"};
    return std::ranges::find(words, word) != words.end();
}

} // namespace gatehouse::analysis
