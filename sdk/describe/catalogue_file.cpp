#include <gatehouse/describe.hpp>

#include <gatehouse/names.hpp>
#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse {
namespace {

std::string words_for(ResultSet results) {
    std::vector<std::string_view> words;
    if ((ResultSet::failures() - results).empty()) {
        words.emplace_back("failures");
        results = results - ResultSet::failures();
    }
    for (std::size_t code = 0; code < status_count; ++code)
        if (const auto status = static_cast<Status>(code); (results & ResultSet::any()).has(status))
            words.emplace_back(name_of(status));
    return join(words, " ");
}

std::string setting_line(std::string_view key, std::string_view value) {
    return value.empty() ? "" : concat(key, " = ", value, '\n');
}

std::string section_text(std::string_view module, const DescriptionSection& section) {
    std::string text =
        concat("\n[", module, section.condition.empty() ? "" : " with ", join(section.condition, " "), "]\n");
    if (section.role) text += setting_line("role", role_names.at(index_of(*section.role)));
    if (section.summary) text += setting_line("summary", printable(*section.summary));
    if (section.clears_traits) text += setting_line("traits", "none");
    for (const Trait trait : section.traits) text += setting_line("traits", trait_names.at(index_of(trait)));
    for (std::size_t operation = 0; operation < operation_count; ++operation)
        if (const auto& results = section.results[operation])
            text += setting_line(name_of(static_cast<Operation>(operation)),
                                 words_for(*results | section.linux_pam_results[operation]));
    return text;
}

std::string sections_text(const Declaration& module, std::span<const char* const> arguments) {
    const Description description = module.configure(Arguments(arguments), Host::without_files())->describe();
    std::string text;
    for (const Description::Entry& entry : description.entries()) text += section_text(module.name, entry.section);
    return text;
}

// Arguments that between them reach the usual branches on one option.
std::vector<std::string> trial_arguments(const Option& option) {
    if (option.kind() == Option::Kind::file) return {};
    if (option.kind() != Option::Kind::value) return {option.spelling()};
    std::vector<std::string> trials;
    const std::string values = concat("0|1|1000|/|", option.marks().placeholder);
    for (const std::string_view value : split(values, '|')) trials.push_back(concat(option.spelling(), value));
    return trials;
}

} // namespace

Result<std::string> catalogue_file(const Declaration& module) {
    const std::string sections = sections_text(module, {});
    const auto bare = module.configure({}, Host::without_files());
    const auto is_conditional = [](const Description::Entry& entry) { return !entry.section.condition.empty(); };
    if (module.about.ignores_case && std::ranges::any_of(bare->describe().entries(), is_conditional))
        return fail(concat(module.name, " ignores case, which a catalogue file's `with` cannot; use only always()"));
    for (const Option* option : bare->options())
        for (const std::string& trial : trial_arguments(*option))
            if (sections_text(module, std::array{trial.c_str()}) != sections)
                return fail(concat(module.name, "'s describe() tests ", quote(trial), " itself; use with() for that"));

    const OptionSpellings options = spellings_of(bare->options());
    return concat("# Written from the declaration of ", module.name, ".\n[", module.name, "]\n",
                  setting_line("provides", join(module.types(), " ")),
                  setting_line("options", join(options.anywhere, " ")),
                  setting_line("password-options", join(options.for_passwords, " ")), sections);
}

} // namespace gatehouse
