#include "settings.hpp"

#include <gatehouse/setting.hpp>
#include <gatehouse/strings.hpp>

#include <algorithm>
#include <climits>

namespace gatehouse::passwords {
namespace {

Reading<std::string> read_word(std::string_view text) {
    std::string plain = plain_spelling(text);
    if (plain == text) return {std::move(plain)};
    return {plain, concat("is ", quote(text), "; ", quote(plain), " is used")};
}

} // namespace

SettingsReader::SettingsReader(const ConfigCheck& source, const char* usual_path) {
    for (const std::string_view word : source.arguments.words()) add(word, source.rule, true);
    const auto named = text("conf");
    if (!source.has_files) return;

    const std::string path = named.value_or(usual_path);
    if (const auto file = read_config(path, source.root))
        add_file(*file);
    else if (named || !is_absence(file.error().code))
        findings_.push_back(unreadable_file(path, file.error()));
    std::ranges::stable_partition(settings_, [](const Setting& setting) { return !setting.is_on_rule; });
    known_.clear(); // `conf` means nothing in the file.
}

void SettingsReader::add_file(const TextFile& file) {
    constexpr std::size_t longest_line_of_linux_pam = 1023;
    std::ranges::move(encoding_differences(file), std::back_inserter(findings_));
    for (const TextLine& line : file.lines) {
        if (line.text.size() >= longest_line_of_linux_pam)
            findings_.push_back({.severity = Severity::warning,
                                 .name = reads_differently,
                                 .where = file.locate(line),
                                 .message = "Linux-PAM cannot read so long a line; Gatehouse can"});
        const std::string_view text = trim(before(line.text, '#'));
        if (!text.empty()) add(text, file.locate(line, text), false);
    }
}

void SettingsReader::add(std::string_view text, Location where, bool is_on_rule) {
    constexpr std::string_view separators = " \t=";
    const std::string_view written = text.substr(0, text.find_first_of(separators));
    const std::string plain = find_lookalike(written) ? plain_spelling(text) : std::string(text);
    const std::string_view name = std::string_view(plain).substr(0, plain.find_first_of(separators));
    const std::string_view rest = trim(std::string_view(plain).substr(name.size()));
    if (plain.empty()) return;
    settings_.push_back({.name = to_lower(plain_spelling(name)),
                         .written = std::string(written),
                         .value = std::string(trim(after_prefix(rest, "=").value_or(rest))),
                         .where = std::move(where),
                         .is_on_rule = is_on_rule});
}

void SettingsReader::complain(const Setting& setting, std::string_view fault) {
    findings_.push_back({.name = "bad-setting", .where = setting.where, .message = concat(setting.name, ' ', fault)});
}

template <typename T, typename Read>
std::optional<T> SettingsReader::last_usable(std::string_view name, Read read) {
    known_.push_back(name);
    std::optional<T> value;
    for (const Setting& setting : settings_) {
        if (setting.name != name) continue;
        if (setting.written != name)
            complain(setting, concat("is written ", quote(setting.written), " with ",
                                     find_lookalike(setting.written).value_or("a slip"), "; it counts all the same"));
        Reading<T> reading = read(setting.value);
        if (!reading.fault.empty()) complain(setting, reading.fault);
        if (reading.value) value = std::move(reading.value);
    }
    return value;
}

bool SettingsReader::flag(std::string_view name) {
    const auto read = [](std::string_view text) -> Reading<bool> {
        if (text.empty() || parse_boolean(text) == true) return {true};
        return {true, "takes no value, and is on; to turn it off, remove it"};
    };
    return last_usable<bool>(name, read).has_value();
}

std::optional<std::string> SettingsReader::text(std::string_view name) {
    return last_usable<std::string>(name, read_word);
}

std::optional<std::string> SettingsReader::absolute_path(std::string_view name) {
    return last_usable<std::string>(name, [](std::string_view text) -> Reading<std::string> {
        if (plain_spelling(text).starts_with('/')) return read_word(text);
        return {std::nullopt, concat("needs an absolute path, not ", quote(text), "; it is ignored")};
    });
}

std::optional<long long> SettingsReader::number(std::string_view name, long long most) {
    return last_usable<long long>(name, [&](std::string_view text) { return read_number(text, 0, most); });
}

std::optional<long long> SettingsReader::limit(std::string_view name, long long most) {
    return last_usable<long long>(name, [&](std::string_view text) -> Reading<long long> {
        if (text == "never") return {0};
        if (to_lower(plain_spelling(text)) == "never") return {0, concat("is ", quote(text), "; never is used")};
        return read_number(text, 0, most);
    });
}

std::optional<long long> SettingsReader::threshold(std::string_view name) {
    return last_usable<long long>(name, [](std::string_view text) -> Reading<long long> {
        if (!read_number(text, LLONG_MIN, -1).value) return read_number(text, 0, LLONG_MAX);
        return {0, concat("cannot be negative, as ", quote(text), " is; 0 is used")};
    });
}

std::optional<Location> SettingsReader::place_of(std::string_view name) const {
    const auto found = std::ranges::find(settings_.rbegin(), settings_.rend(), name, &Setting::name);
    return found != settings_.rend() ? std::optional(found->where) : std::nullopt;
}

Diagnostics SettingsReader::findings() const {
    Diagnostics all = findings_;
    for (const Setting& setting : settings_) {
        if (setting.is_on_rule || setting.name == "debug" || std::ranges::count(known_, setting.name) > 0) continue;
        all.push_back({.name = "bad-setting",
                       .where = setting.where,
                       .length = static_cast<unsigned>(std::max<std::size_t>(setting.written.size(), 1)),
                       .message = concat("Unknown option: ", printable(setting.written)),
                       .help = suggest(closest_word(setting.name, known_), "")});
    }
    return all;
}

} // namespace gatehouse::passwords
