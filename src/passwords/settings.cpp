#include "passwords/settings.hpp"

#include "base/strings.hpp"

#include <algorithm>

namespace gatehouse::passwords {

SettingsReader::SettingsReader(const ConfigCheck& source, const char* usual_path,
                               std::span<const std::string_view> known) {
    if (source.has_files) {
        const auto named = source.arguments.option("conf");
        const std::string path(named.value_or(usual_path));
        const auto file = read_text(path, source.root);
        if (file)
            add_file(*file, known);
        else if (named || !is_absence(file.error().code))
            findings_.push_back(unreadable_file(path, file.error()));
    }
    for (const std::string_view word : source.arguments.words()) {
        const std::string_view name = before(word, '=');
        const std::string_view value = word.substr(std::min(name.size() + 1, word.size()));
        if (is_known_argument(word, known)) settings_.push_back({std::string(name), std::string(value), source.rule});
    }
}

void SettingsReader::add_file(const TextFile& file, std::span<const std::string_view> known) {
    differences_ = encoding_differences(file);
    for (const TextLine& line : file.lines) {
        const std::string_view text = trim(before(line.text, '#'));
        if (text.empty()) continue;
        const std::string_view name = text.substr(0, text.find_first_of(" \t="));
        const std::string_view rest = trim(text.substr(name.size()));
        const std::string_view value = trim(after_prefix(rest, "=").value_or(rest));
        if (const auto lookalike = find_lookalike(name))
            findings_.push_back({.name = "bad-setting",
                                 .where = file.locate(line, name),
                                 .message = concat("the name of this setting holds ", *lookalike)});
        else
            add_line({std::string(name), std::string(value), file.locate(line, name)}, known);
    }
}

void SettingsReader::add_line(const Setting& setting, std::span<const std::string_view> known) {
    const auto warn = [&](std::string message, std::string help) {
        findings_.push_back({.severity = Severity::warning,
                             .name = "bad-setting",
                             .where = setting.where,
                             .length = static_cast<unsigned>(std::max<std::size_t>(setting.name.size(), 1)),
                             .message = std::move(message),
                             .help = std::move(help)});
    };
    const bool is_flag = setting.name == "debug" || std::ranges::count(known, setting.name) > 0;
    if (!is_flag && std::ranges::count(known, concat(setting.name, '=')) == 0) {
        std::vector<std::string_view> names;
        for (const std::string_view option : known) names.push_back(before(option, '='));
        warn(concat("Unknown option: ", printable(setting.name)), suggest(closest_word(setting.name, names), ""));
        return;
    }
    if (is_flag && !setting.value.empty() && parse_boolean(setting.value) != true)
        warn(concat(setting.name, " takes no value, and is on"), "to turn it off, remove the line");
    settings_.push_back(setting);
}

const SettingsReader::Setting* SettingsReader::last(std::string_view name) const {
    const auto found = std::ranges::find(settings_.rbegin(), settings_.rend(), name, &Setting::name);
    return found != settings_.rend() ? &*found : nullptr;
}

void SettingsReader::refuse(const Setting& setting, std::string_view wanted) {
    findings_.push_back({.name = "bad-setting",
                         .where = setting.where,
                         .message = concat(setting.name, " needs ", wanted, ", not ", quote(setting.value))});
}

std::optional<std::string> SettingsReader::text(std::string_view name) const {
    const Setting* setting = last(name);
    return setting != nullptr ? std::optional(setting->value) : std::nullopt;
}

std::optional<std::string> SettingsReader::absolute_path(std::string_view name) {
    const Setting* setting = last(name);
    if (setting == nullptr) return std::nullopt;
    if (setting->value.starts_with('/')) return setting->value;
    refuse(*setting, "an absolute path");
    return std::nullopt;
}

std::optional<long long> SettingsReader::number(std::string_view name, long long most) {
    const Setting* setting = last(name);
    if (setting == nullptr) return std::nullopt;
    const auto value = parse_integer<long long>(setting->value);
    if (value && *value >= 0 && *value <= most) return value;
    refuse(*setting, concat("a number from 0 to ", most));
    return std::nullopt;
}

Diagnostics SettingsReader::all_findings() const {
    Diagnostics all = differences_;
    all.insert(all.end(), findings_.begin(), findings_.end());
    return all;
}

} // namespace gatehouse::passwords
