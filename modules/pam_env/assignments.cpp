// /etc/environment: NAME=VALUE lines, with no expansion.
#include "lines.hpp"

#include <gatehouse/strings.hpp>

namespace gatehouse::pam_env {
namespace {

constexpr std::string_view name_characters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_";

// The two need not match, and the second need not be there.
std::string_view without_quotes(std::string_view value) {
    if (!value.starts_with('"') && !value.starts_with('\'')) return value;
    value.remove_prefix(1);
    if (value.ends_with('"') || value.ends_with('\'')) value.remove_suffix(1);
    return value;
}

void advise_on_value(const JoinedLine& line, std::string_view value, Diagnostics& advice) {
    const std::size_t dollar = value.find('$');
    if (const auto next = value.substr(std::min(dollar, value.size())).substr(0, 2);
        next.size() == 2 && (next[1] == '{' || name_characters.find(next[1]) != std::string_view::npos))
        advice.push_back(line.finding(Severity::warning, "unexpanded-variable", next,
                                      "nothing is expanded in this file, so the value keeps its '$'",
                                      "to use another variable, write NAME DEFAULT=${OTHER} in pam_env.conf"));
    if (!value.empty() && blanks.find(value.back()) != std::string_view::npos)
        advice.push_back(line.finding(Severity::warning, "blank-in-value", value.substr(value.size() - 1),
                                      "the value keeps these blanks, and any closing quote before them",
                                      "end the line right after the value"));
}

void read_assignment(const JoinedLine& line, Settings& read) {
    std::string_view text = line.text;
    text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
    text = after_prefix(text, "export ").value_or(text);
    if (text.empty()) return;
    const std::string_view name = before(text, '=');
    if (name.empty() || name.find_first_not_of(name_characters) != std::string_view::npos) {
        read.faults.push_back(line.ignored(name, concat(quote(name), " is not a variable's name"),
                                           "write NAME=VALUE, with only letters, digits and '_' before the '='"));
        return;
    }
    Setting setting{.where = line.start, .name = std::string(name)};
    if (name.size() < text.size()) {
        const std::string_view value = text.substr(name.size() + 1);
        advise_on_value(line, value, read.advice);
        setting.fallback = Value{{.text = std::string(without_quotes(value))}};
    }
    read.settings.push_back(std::move(setting));
}

} // namespace

Settings parse_assignments(const TextFile& file) {
    Settings read;
    for (const JoinedLine& line : join_lines(file, read.advice)) {
        if (line.is_unfinished)
            read.faults.push_back(line.ignored(line.text, "the file ends after its '\\'", "remove the last '\\'"));
        else
            read_assignment(line, read);
    }
    return read;
}

} // namespace gatehouse::pam_env
