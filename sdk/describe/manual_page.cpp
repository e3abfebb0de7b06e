#include <gatehouse/describe.hpp>

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse {
namespace {

std::string escaped_for_scdoc(std::string_view text) {
    std::string escaped;
    for (const char character : text) {
        if (character == '*' || character == '_' || character == '\\') escaped += '\\';
        escaped += character == '`' ? '*' : character;
    }
    return escaped;
}

std::string usage_of(const Option& option) {
    const std::string spelling = escaped_for_scdoc(option.spelling());
    if (option.kind() == Option::Kind::flag) return concat('*', spelling, '*');
    if (option.kind() != Option::Kind::value) return concat('_', spelling, '_');
    const std::string_view placeholder = option.marks().placeholder;
    if (placeholder.find('|') != std::string_view::npos)
        return concat('*', spelling, escaped_for_scdoc(placeholder), '*');
    return concat('*', spelling, "*_", escaped_for_scdoc(placeholder), '_');
}

std::string entry_for(const Option& option) {
    const OptionMarks& marks = option.marks();
    std::string help(option.help());
    if (const std::string usual = option.usual_text(); !usual.empty()) help += concat(" The default is `", usual, "`.");
    if (marks.alias != nullptr) help += concat(" It may also be spelt `", marks.alias, "`.");
    if (marks.first_counts) help += " If it is given twice, the first counts.";
    if (marks.is_for_passwords) help += " It has an effect only in a password rule.";
    if (marks.is_not_in_linux_pam) help += " Only Gatehouse's module is sure to have it.";
    // scdoc takes these for the start of a list.
    const bool starts_like_a_list = help.starts_with('-') || help.starts_with('.');
    return concat(usage_of(option), starts_like_a_list ? "\n\t\\" : "\n\t", escaped_for_scdoc(help), '\n');
}

struct GeneratedPart {
    std::string_view marker;
    std::string text;
    bool is_placed = false;
};

std::array<GeneratedPart, 3> generated_parts(const Declaration& module) {
    std::string synopsis = concat('*', escaped_for_scdoc(module.name), ".so*");
    std::vector<std::string> options;
    std::vector<std::string> files;
    const auto bare = module.configure({}, Host::without_files());
    for (const Option* option : bare->options()) {
        const bool is_file = option->kind() == Option::Kind::file;
        (is_file ? files : options).push_back(entry_for(*option));
        const bool is_required = option->kind() == Option::Kind::words || option->marks().is_required;
        if (!is_file) synopsis += is_required ? concat(' ', usage_of(*option)) : concat(" [", usage_of(*option), ']');
    }
    return {{{"@SYNOPSIS@", synopsis + '\n'}, {"@OPTIONS@", join(options, "\n")}, {"@FILES@", join(files, "\n")}}};
}

} // namespace

Result<std::string> manual_page(const Declaration& module, const TextFile& page) {
    std::array parts = generated_parts(module);
    std::string text;
    for (const TextLine& line : page.lines) {
        auto* const part = std::ranges::find(parts, line.text, &GeneratedPart::marker);
        text += part != parts.end() ? part->text : concat(line.text, '\n');
        if (part != parts.end()) part->is_placed = true;
    }
    for (const GeneratedPart& part : parts)
        if (!part.is_placed && !part.text.empty()) return fail_at({page.path}, concat("add the line ", part.marker));
    return text;
}

} // namespace gatehouse
