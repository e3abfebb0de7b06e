#include <gatehouse/setting_reader.hpp>

#include <gatehouse/strings.hpp>

namespace gatehouse {
namespace {

constexpr std::string_view no_break_space = "\u00a0";

bool has_only_cr_line_ends(std::string_view bytes) {
    return bytes.find('\n') == std::string_view::npos && bytes.find('\r') != std::string_view::npos;
}

// About the file and not a key, so that all the modules that read it say the same.
Diagnostics differences_in_saving(const std::string& path, std::string_view bytes) {
    Diagnostics found;
    const auto warn = [&](const char* message, const char* help) {
        found.push_back({.severity = Severity::warning,
                         .name = reads_differently,
                         .where = {path, 1, 1},
                         .message = message,
                         .help = help});
    };
    // Before a comment or an empty line, the mark hides nothing.
    if (bytes.starts_with("\ufeff") && !trim(before(LineScanner(bytes).next().value_or(""), '#')).empty())
        warn("Linux-PAM misses the setting behind the byte-order mark; Gatehouse reads it",
             "save the file without the mark");
    if (has_only_cr_line_ends(bytes))
        warn("Linux-PAM reads a file with CR line ends as one line; Gatehouse reads each",
             "save the file with LF line ends");
    return found;
}

} // namespace

template <typename T>
std::optional<T> SettingReader::from_key(std::string_view name, const KeyValue& key, const Reading<T>& read) {
    if (!read.fault.empty())
        add_finding({.name = "bad-setting", .where = key.where, .message = concat(name, ' ', read.fault)});
    return read.value;
}

void SettingReader::load(const std::string& path) {
    loaded_path_ = path;
    loaded_bytes_.clear();
    if (!system_) return;
    auto bytes = read_if_present(path, *system_, long_file_limit);
    if (!bytes) return add_finding(unreadable_file(path, bytes.error()));
    loaded_bytes_ = std::move(*bytes).value_or("");
    for (Diagnostic& difference : differences_in_saving(path, loaded_bytes_)) add_finding(std::move(difference));
    if (loaded_bytes_.find('\0') == std::string::npos) return;
    if (const auto damage = decode_config(path, loaded_bytes_).damage) add_finding(unreadable_file(path, *damage));
}

std::optional<KeyValue> SettingReader::key(std::string_view name, const std::string& path) {
    if (path != loaded_path_) load(path);
    auto found = find_key_among(path, loaded_bytes_, name);
    if (!found && loaded_bytes_.find(no_break_space) != std::string::npos) {
        found = find_key_among(path, without_lookalikes(loaded_bytes_), name);
        if (found)
            add_finding({.name = "bad-setting",
                         .where = {path, found->where.line},
                         .message = concat(name, " is written with a no-break space; it counts all the same")});
    }
    return found;
}

void SettingReader::warn_if_padded(std::string_view name) {
    if (const auto found = key(name); found && found->is_padded && !has_only_cr_line_ends(loaded_bytes_))
        add_finding({.severity = Severity::warning,
                     .name = reads_differently,
                     .where = found->where,
                     .message = concat("Linux-PAM cannot read ", name, " with a blank or a CR after it; Gatehouse can"),
                     .help = "end the line right after the value"});
}

std::optional<long long> SettingReader::key_number(std::string_view name, long long least, long long most,
                                                   const std::string& path) {
    const auto found = key(name, path);
    return found ? from_key(name, *found, read_number(found->value, least, most)) : std::nullopt;
}

std::optional<mode_t> SettingReader::key_mode(std::string_view name, const std::string& path) {
    const auto found = key(name, path);
    return found ? from_key(name, *found, read_mode(found->value)) : std::nullopt;
}

} // namespace gatehouse
