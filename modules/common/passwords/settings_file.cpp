#include "settings_file.hpp"

#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <algorithm>

namespace gatehouse::passwords {
namespace {

struct Assignment {
    std::string name;         ///< In its clean spelling.
    std::string_view written; ///< The name as it stands.
    std::string value;
};

std::optional<Assignment> assignment_in(std::string_view text) {
    constexpr std::string_view separators = " \t=";
    const std::string_view written = text.substr(0, text.find_first_of(separators));
    const std::string plain = find_lookalike(written) ? plain_spelling(text) : std::string(text);
    if (plain.empty()) return std::nullopt;
    const std::string_view name = std::string_view(plain).substr(0, plain.find_first_of(separators));
    const std::string_view rest = trim(std::string_view(plain).substr(name.size()));
    return Assignment{to_lower(plain_spelling(name)), written,
                      std::string(trim(after_prefix(rest, "=").value_or(rest)))};
}

Option* option_named(const SettingsFile::Target& target, std::string_view name) {
    Option* option = target.options.find(name, Option::Kind::value);
    if (option == nullptr) option = target.options.find(name, Option::Kind::flag);
    return std::ranges::count(target.only_on_rule, option) == 0 ? option : nullptr;
}

// False if it is passed over.
bool assign_line(Option& option, const Assignment& line, const Location& where, unsigned position,
                 Diagnostics& findings) {
    const auto complain = [&](std::string_view fault, Severity severity = Severity::error) {
        findings.push_back(
            {.severity = severity, .name = "bad-setting", .where = where, .message = concat(line.name, ' ', fault)});
    };
    const bool is_flag = option.kind() == Option::Kind::flag;
    if (line.written != line.name) {
        // Linux-PAM ignores the line, so only one that plainly asks for a flag may turn it on.
        const bool counts = !is_flag || line.value.empty() || read_boolean(line.value).value == true;
        complain(concat("is written ", quote(line.written), " with ", find_lookalike(line.written).value_or("a slip"),
                        counts ? "; it counts all the same" : "; with that value the line is ignored"));
        if (!counts) return false;
    } else if (is_flag && !line.value.empty() && parse_boolean(line.value) != true) {
        complain("takes no value, and is on; to turn it off, remove it");
    }
    if (const auto fault = option.assign(line.value, position)) complain(fault->message, fault->severity);
    return true;
}

Diagnostic unknown_setting(const SettingsFile::Target& target, const Assignment& line, Location where) {
    std::vector<std::string_view> known;
    for (const Option* option : target.options)
        if (option_named(target, option->name()) != nullptr) known.push_back(option->name());
    return {.name = "bad-setting",
            .where = std::move(where),
            .length = static_cast<unsigned>(std::max<std::size_t>(line.written.size(), 1)),
            .message = concat("Unknown option: ", printable(line.written)),
            .help = suggest(closest_word(line.name, known), "")};
}

} // namespace

Reading<std::string> read_word(std::string_view text) {
    std::string plain = plain_spelling(text);
    if (plain != text) return {plain, concat("is ", quote(text), "; ", quote(plain), " is used")};
    if (!text.starts_with('"') && !text.starts_with('\'')) return {std::move(plain)};
    return {std::move(plain), concat("takes the quote in ", quote(text), " as part of its value"), true};
}

Reading<std::string> read_absolute_path(std::string_view text) {
    if (plain_spelling(text).starts_with('/')) return read_word(text);
    return {std::nullopt, concat("needs an absolute path, not ", quote(text), "; it is ignored")};
}

Reading<std::string> read_any_path(std::string_view text) {
    Reading<std::string> path = read_word(text);
    if (!path.fault.empty() || text.starts_with('/')) return path;
    return {std::move(path.value), concat("should be an absolute path, not ", quote(text)), true};
}

void SettingsFile::read_into(const Target& target, const UnknownWords& unknown, const Setting<std::string>& conf,
                             const Host& host, Diagnostics& findings) {
    for (const auto& [text, position] : unknown.words) {
        const auto word = assignment_in(text);
        if (!word) continue;
        Option* option =
            word->name == conf.name() ? target.options.find(word->name, Kind::value) : option_named(target, word->name);
        if (option != nullptr) assign_line(*option, *word, {}, position, findings);
    }
    if (!host.has_files()) return;

    const std::string path = conf.given().value_or(std::string(name()));
    if (const auto file = read_config(path, host.root()))
        read_into(target, *file, findings);
    else if (conf.given() || !is_absence(file.error().code))
        findings.push_back(unreadable_file(path, file.error()));
}

void SettingsFile::read_into(const Target& target, const TextFile& file, Diagnostics& findings) {
    constexpr std::size_t longest_line_of_linux_pam = 1023;
    std::vector<const Option*> on_rule;
    for (const Option* option : target.options)
        if (option->is_given()) on_rule.push_back(option);

    std::ranges::move(encoding_differences(file), std::back_inserter(findings));
    for (const TextLine& line : file.lines) {
        if (line.text.size() >= longest_line_of_linux_pam)
            findings.push_back({.severity = Severity::warning,
                                .name = reads_differently,
                                .where = file.locate(line),
                                .message = "Linux-PAM cannot read so long a line; Gatehouse can"});
        const std::string_view text = trim(before(line.text, '#'));
        const auto assignment = assignment_in(text);
        if (!assignment || assignment->name == "debug") continue;
        Location where = file.locate(line, text);
        Option* option = option_named(target, assignment->name);
        if (option == nullptr) {
            findings.push_back(unknown_setting(target, *assignment, std::move(where)));
        } else if (assign_line(*option, *assignment, where, position_in_file, findings) &&
                   std::ranges::count(on_rule, option) == 0) {
            std::erase_if(lines_, [&](const auto& earlier) { return earlier.first == option; });
            lines_.emplace_back(option, std::move(where));
        }
    }
}

std::optional<Location> SettingsFile::line_of(const Option& option) const {
    for (const auto& [set, where] : lines_)
        if (set == &option) return where;
    return std::nullopt;
}

} // namespace gatehouse::passwords
