#include <gatehouse/list_file.hpp>

#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <algorithm>

namespace gatehouse {
namespace {

Result<std::optional<TextFile>> read_guarded_list(const std::string& path, const Root& root) {
    const auto file = TRY(open_regular_if_present(path, root));
    if (!file) return std::nullopt;
    if ((file->status.st_mode & S_IWOTH) != 0) return fail_at({path}, "is world writable, so it is not trusted");
    root.note_read(path);
    return decode_config(path, TRY(read_bytes(path, *file, long_file_limit)));
}

} // namespace

Result<std::optional<TextFile>> read_list_if_present(const std::string& path, const Root& root) {
    auto list = read_guarded_list(path, root);
    if (!list && (list.error().code == 0 || list.error().code == EFBIG)) list.error().status = Status::auth_err;
    return list;
}

std::optional<Location> place_in_list(const TextFile& list, std::string_view entry) {
    for (const TextLine& line : list.lines)
        if (!line.is_damaged && line.text == entry) return list.locate(line);
    return std::nullopt;
}

std::optional<Error> missed_by_blanks(const TextFile& list, std::string_view entry) {
    for (const TextLine& line : list.lines)
        if (!entry.empty() && line.text != entry && trim(line.text) == entry)
            return Error{.message = concat("the blanks around ", quote(entry), " keep it from matching"),
                         .where = list.locate(line)};
    return std::nullopt;
}

void add_other_readings(TextFile& list, bool only_certain) {
    if (!only_certain) list.lines.insert(list.lines.end(), list.recovered_lines.begin(), list.recovered_lines.end());
    for (TextLine& line : list.lines) line.is_damaged = only_certain && line.is_tidied;
    if (only_certain) return;
    for (std::size_t index = list.lines.size(); index-- > 0;)
        if (const std::string_view bare = trim(list.lines[index].text); bare != list.lines[index].text)
            list.lines.push_back({std::string(bare), list.lines[index].number});
}

Diagnostics check_list(const std::string& path, const Root& root, ListOf whom) {
    const auto list = read_list_if_present(path, root);
    if (!list) return {unreadable_file(path, list.error())};
    if (!*list) return {};
    Diagnostics found = encoding_differences(**list);
    for (const TextLine& line : (*list)->lines) {
        const std::string_view entry = trim(line.text);
        const auto lookalike = find_lookalike(entry);
        if (line.is_damaged || entry.empty() || entry.starts_with('#') || (entry == line.text && !lookalike)) continue;
        const bool matches_here = whom == ListOf::refused && !lookalike;
        found.push_back({.severity = Severity::warning,
                         .name = matches_here ? reads_differently : "never-matches",
                         .where = (*list)->locate(line, line.text),
                         .length = static_cast<unsigned>(line.text.size()),
                         .message = matches_here
                                        ? "Linux-PAM takes the blanks as part of this entry, and so admits it"
                                        : concat("this entry includes ", lookalike.value_or("the blanks around it")),
                         .help = "put the bare name on the line"});
    }
    return found;
}

} // namespace gatehouse
