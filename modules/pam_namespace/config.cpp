#include "config.hpp"

#include <gatehouse/names.hpp>
#include <gatehouse/path_walk.hpp>
#include <gatehouse/setting.hpp>
#include <gatehouse/strings.hpp>

#include <algorithm>
#include <array>
#include <cstdlib>

namespace gatehouse::pam_namespace {
namespace {

Result<TextFile> read_main_config(const ConfigFiles& paths, const Root& root) {
    for (const std::string& path : paths.places_of(paths.main))
        if (auto file = TRY(read_config_if_present(path, root))) return std::move(*file);
    return fail_code(ENOENT, concat("cannot read ", paths.main.path()));
}

Result<std::vector<std::string>> list_drop_ins(std::span<const std::string> directories, const Root& root) {
    std::vector<std::string> paths;
    for (const std::string& directory : directories) {
        auto found = TRY(list_files(directory, ".conf", root));
        for (std::string& path : found) {
            const std::string_view name = last_component(path);
            const auto place = std::ranges::lower_bound(paths, name, {}, last_component);
            if (place == paths.end() || last_component(*place) != name) paths.insert(place, std::move(path));
        }
    }
    return paths;
}

Result<bool> is_script_present(const std::string& path, const Root& root) {
    struct stat status{};
    if (stat(root.locate(path).c_str(), &status) != 0) {
        if (is_absence(errno)) return false;
        return fail_errno("cannot examine the init script ", quote(path));
    }
    if (S_ISREG(status.st_mode) && (status.st_mode & (S_IXUSR | S_IXGRP | S_IXOTH)) != 0) return true;
    return fail(Status::session_err, concat("the init script ", quote(path), " is not executable"));
}

} // namespace

std::array<std::string, 2> ConfigFiles::places_of(const File& file) const {
    return {file.path(), concat(vendor_directory.name(), '/', last_component(file.name()))};
}

Result<std::vector<TextFile>> read_config_files(const ConfigFiles& paths, const Root& root) {
    std::vector<TextFile> files;
    files.push_back(TRY(read_main_config(paths, root)));
    const auto drop_ins = TRY(list_drop_ins(paths.places_of(paths.drop_ins), root));
    for (const std::string& path : drop_ins) files.push_back(TRY(read_config(path, root)));
    // A damaged line may have confined someone.
    for (const TextFile& file : files)
        if (file.damage) return Failure(*file.damage);
    return files;
}

Result<std::optional<std::string>> find_init_script(const Rule& rule, const ConfigFiles& paths, const Root& root) {
    if (rule.no_init) return std::nullopt;
    if (!rule.init_script.empty()) {
        if (!TRY(is_script_present(rule.init_script, root))) return std::nullopt;
        return rule.init_script;
    }
    for (const std::string& path : paths.places_of(paths.init_script))
        if (TRY(is_script_present(path, root))) return path;
    return std::nullopt;
}

namespace {

struct Field {
    std::string text;        ///< Without its quotes, and with escapes replaced.
    std::string_view source; ///< As it stands in the line.
    bool has_open_quote = false;
};

constexpr std::string_view field_separators = " \t\r\v\f";

char unescaped(char letter) {
    switch (letter) {
    case 'b': return '\b';
    case 'n': return '\n';
    case 't': return '\t';
    default: return letter;
    }
}

Field first_field(std::string_view text) {
    Field field;
    std::size_t at = 0;
    for (; at < text.size(); ++at) {
        const char character = text[at];
        if (character == '"')
            field.has_open_quote = !field.has_open_quote;
        else if (!field.has_open_quote && field_separators.find(character) != std::string_view::npos)
            break;
        else if (!field.has_open_quote && character == '\\' && at + 1 < text.size())
            field.text += unescaped(text[++at]);
        else
            field.text += character;
    }
    field.source = text.substr(0, at);
    return field;
}

// '#' ends the line even inside quotes, and a backslash escapes only outside them.
std::vector<Field> split_fields(std::string_view line) {
    std::vector<Field> fields;
    std::string_view rest = before(line, '#');
    while (true) {
        const std::size_t start = rest.find_first_not_of(field_separators);
        if (start == std::string_view::npos) return fields;
        fields.push_back(first_field(rest.substr(start)));
        rest.remove_prefix(start + fields.back().source.size());
    }
}

constexpr std::array<std::string_view, 5> method_names{"user", "level", "context", "tmpfs", "tmpdir"};

enum class LineFlag : std::uint8_t { create, iscript, noinit, shared, mntopts, keep, ignore_instance_parent_mode };
constexpr std::array<std::string_view, 7> flag_names{
    "create", "iscript", "noinit", "shared", "mntopts", "keep", "ignore_instance_parent_mode"};

constexpr std::size_t required_fields = 3;
constexpr std::size_t most_fields = 4;

// C's syntax: 0755 is octal, 0x1ed hexadecimal and 493 decimal.
std::optional<mode_t> parse_mode(std::string_view text) {
    const bool is_hexadecimal = text.starts_with("0x") || text.starts_with("0X");
    const auto mode = is_hexadecimal ? parse_integer<mode_t>(text.substr(2), 16)
                                     : parse_integer<mode_t>(text, text.starts_with('0') ? 8 : 10);
    return mode && *mode <= ALLPERMS ? mode : std::nullopt;
}

TmpfsOptions parse_mount_options(std::string_view text) {
    TmpfsOptions options;
    for (const std::string_view option : split_words(text, ",")) {
        if (option == "nosuid")
            options.nosuid = true;
        else if (option == "nodev")
            options.nodev = true;
        else if (option == "noexec")
            options.noexec = true;
        else
            options.data += concat(options.data.empty() ? "" : ",", option);
    }
    return options;
}

class LineParser {
public:
    LineParser(const TextFile& file, const TextLine& line, Rules& into) : file_(file), line_(line), into_(into) {}

    std::optional<Rule> parse() {
        const std::vector<Field> fields = split_fields(line_.text);
        if (fields.empty()) return std::nullopt;
        rule_.where = file_.locate(line_);
        if (has_usable_shape(fields)) {
            read_method(fields[2]);
            rule_.polydir = read_path(fields[0], "directory");
            if (rule_.method != Method::tmpfs) rule_.prefix = read_path(fields[1], "instance prefix");
            if (fields.size() > required_fields) read_users(fields[required_fields]);
        }
        if (has_error_) return std::nullopt;
        return std::move(rule_);
    }

private:
    void report(Severity severity, const char* name, const Field& field, std::string message, std::string help) {
        into_.diagnostics.push_back({.severity = severity,
                                     .name = name,
                                     .where = file_.locate(line_, field.source),
                                     .length = static_cast<unsigned>(field.source.size()),
                                     .message = std::move(message),
                                     .help = std::move(help)});
    }

    void warn(const char* name, const Field& field, std::string message, std::string help) {
        report(Severity::warning, name, field, std::move(message), std::move(help));
    }

    // Only a line's first error is reported: the rest often follow from it.
    void reject(const char* name, const Field& field, std::string message, std::string help) {
        if (std::exchange(has_error_, true)) return;
        if (const auto lookalike = find_lookalike(before(line_.text, '#')))
            help = concat("the line has ", *lookalike, ": retype it in plain text");
        report(Severity::error, name, field, std::move(message), std::move(help));
    }

    bool has_usable_shape(const std::vector<Field>& fields) {
        const Field& last = fields.back();
        const char* const quote_help = "close the quote; '#' starts a comment even inside one";
        if (fields.size() < required_fields) {
            reject("namespace-missing-field", last,
                   concat("the line has no ", fields.size() == 1 ? "instance prefix and no " : "", "method"),
                   last.has_open_quote ? quote_help : "write DIRECTORY PREFIX METHOD, and then any users");
            return false;
        }
        if (last.has_open_quote) warn("namespace-open-quote", last, "this quote is never closed", quote_help);
        if (fields.size() > most_fields)
            warn("namespace-extra-field", fields[most_fields],
                 concat(quote(fields[most_fields].text), " and what follows it are ignored"),
                 "separate users by commas alone, with no spaces");
        return true;
    }

    std::string read_path(const Field& field, std::string_view role) {
        if (const auto fault = fault_of_path(expand_variables(field.text, "user", "/home")))
            reject("namespace-bad-path", field, concat("the ", role, ' ', quote(field.text), ' ', *fault),
                   "write a full path that begins with / or $HOME");
        return field.text;
    }

    void read_method(const Field& field) {
        const auto words = split_words(field.text, ":");
        const std::string_view name = words.empty() ? "" : words.front();
        const auto* const method = std::ranges::find(method_names, name);
        if (method == method_names.end())
            return reject("namespace-unknown-method", field, concat("unknown method ", quote(name)),
                          suggest(closest_word(name, method_names), "use user, level, context, tmpfs or tmpdir"));
        rule_.method = static_cast<Method>(method - method_names.begin());
        for (const std::string_view word : std::span(words).subspan(1)) read_flag(field, word);
    }

    void read_flag(const Field& field, std::string_view word) {
        const std::string_view name = before(word, '=');
        if (find_lookalike(name)) return reject("namespace-bad-flag", field, concat("unknown flag ", quote(name)), "");
        // Linux-PAM takes any word that begins with a flag's name for that flag.
        const auto* const known = std::ranges::find_if(flag_names, [&](auto flag) { return name.starts_with(flag); });
        if (known == flag_names.end())
            return warn("namespace-unknown-flag", field, concat("unknown flag ", quote(name), " is ignored"),
                        suggest(closest_word(name, flag_names), "see namespace.conf(5) for the flags"));
        if (name != *known)
            warn("namespace-unknown-flag", field, concat("unknown flag ", quote(word), " is read as ", quote(*known)),
                 concat("write ", *known));
        const bool has_value = name == *known && name != word;
        apply_flag(field, static_cast<LineFlag>(known - flag_names.begin()),
                   has_value ? word.substr(name.size() + 1) : "");
    }

    void apply_flag(const Field& field, LineFlag flag, std::string_view value) {
        const std::string_view name = flag_names[index_of(flag)];
        if (value.empty() && (flag == LineFlag::iscript || flag == LineFlag::mntopts || flag == LineFlag::keep))
            return warn("namespace-idle-flag", field, concat(name, " has no value, and is ignored"),
                        concat("write ", name, "=VALUE"));
        switch (flag) {
        case LineFlag::create: return read_create(field, value);
        case LineFlag::keep: return read_passthrough(field, value);
        case LineFlag::noinit: rule_.no_init = true; break;
        case LineFlag::ignore_instance_parent_mode: rule_.ignores_parent_mode = true; break;
        case LineFlag::iscript:
            rule_.init_script = value.starts_with('/') ? value : join_path(drop_in_path, value);
            break;
        case LineFlag::shared:
            rule_.is_shared = rule_.depends_on_selinux();
            if (!rule_.is_shared)
                warn("namespace-idle-flag", field, "shared applies only to level and context", "remove it");
            break;
        case LineFlag::mntopts:
            rule_.mount_options = parse_mount_options(value);
            if (rule_.method != Method::tmpfs)
                warn("namespace-idle-flag", field, "mntopts applies only to tmpfs", "remove it");
            break;
        }
    }

    void read_create(const Field& field, std::string_view value) {
        const char* const form = "write create=MODE,OWNER,GROUP, with a mode such as 0700";
        auto parts = split(value, ',');
        if (parts.size() > 3) return reject("namespace-bad-flag", field, "create= has more than three parts", form);
        parts.resize(3);
        const std::string_view mode = parts[0];
        rule_.create = {.mode = parse_mode(mode), .owner = std::string(parts[1]), .group = std::string(parts[2])};
        if (mode.empty()) return;
        if (!rule_.create->mode) {
            // As Linux-PAM does: the number that it begins with, or else 0.
            rule_.create->mode = static_cast<mode_t>(std::strtoul(plain_spelling(mode).c_str(), nullptr, 0)) & ALLPERMS;
            into_.setting_faults.push_back(
                {.name = "namespace-bad-flag",
                 .where = file_.locate(line_, field.source),
                 .length = static_cast<unsigned>(field.source.size()),
                 .message = concat(quote(mode), " is no mode; ", printed("%#o", *rule_.create->mode), " is used"),
                 .help = form});
            return;
        }
        if (!mode.starts_with('0'))
            warn("namespace-decimal-mode", field,
                 concat("the mode ", mode, " is decimal, and means ", printed("%#o", *rule_.create->mode)),
                 "begin an octal mode with 0");
    }

    void read_passthrough(const Field& field, std::string_view value) {
        for (const std::string_view name : split_words(value, ",")) {
            if (!is_plain_name(name))
                return reject("namespace-bad-flag", field, concat("keep= cannot pass ", quote(name)),
                              "name an entry directly in the directory, with no slash");
            rule_.passthrough.emplace_back(name);
        }
    }

    void read_users(const Field& field) {
        if (find_lookalike(field.text))
            return reject("namespace-bad-users", field, concat(quote(field.text), " is no list of users"), "");
        rule_.is_only_for_users = field.text.starts_with('~');
        const auto names = split_words(std::string_view(field.text).substr(rule_.is_only_for_users ? 1 : 0), ",");
        rule_.users.assign(names.begin(), names.end());
    }

    const TextFile& file_;
    const TextLine& line_;
    Rules& into_;
    Rule rule_;
    bool has_error_ = false;
};

} // namespace

void parse_rules(const TextFile& file, Rules& into) {
    for (const TextLine& line : file.lines)
        if (auto rule = LineParser(file, line, into).parse()) into.rules.push_back(std::move(*rule));
}

std::optional<std::string_view> fault_of_path(std::string_view path) {
    if (!path.starts_with('/')) return "is not an absolute path";
    if (path.find("..") != std::string_view::npos) return "contains '..'";
    return std::nullopt;
}

std::string expand_variables(std::string_view text, std::string_view user, std::string_view home) {
    std::string expanded;
    while (!text.empty()) {
        if (const auto after_home = after_prefix(text, "$HOME")) {
            expanded += home;
            text = *after_home;
        } else if (const auto after_user = after_prefix(text, "$USER")) {
            expanded += user;
            text = *after_user;
        } else {
            expanded += text.front();
            text.remove_prefix(1);
        }
    }
    return expanded;
}

} // namespace gatehouse::pam_namespace
