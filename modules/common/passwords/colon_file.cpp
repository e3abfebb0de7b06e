#include "colon_file.hpp"

#include <gatehouse/files.hpp>
#include <gatehouse/replace_file.hpp>

#include <algorithm>
#include <array>

namespace gatehouse::passwords {

Secret join_secretly(std::span<const std::string_view> pieces) {
    std::size_t size = 0;
    for (const std::string_view piece : pieces) size += piece.size();
    Secret whole = Secret::with_capacity(size);
    for (const std::string_view piece : pieces) std::ignore = whole.append(piece);
    return whole;
}

Result<PasswordLock> PasswordLock::take() {
    constexpr const char* path = "/etc/.pwd.lock";
    constexpr std::chrono::seconds time_limit_of_lckpwdf{15};
    auto locked =
        open_at(working_directory, path, O_WRONLY | O_CREAT | O_NONBLOCK, S_IRUSR | S_IWUSR).and_then([&](Fd file) {
            return with_context(LockedFile::lock(std::move(file), LockKind::record, time_limit_of_lckpwdf), path);
        });
    return PasswordLock(TRY(with_status(std::move(locked), Status::authtok_lock_busy)));
}

Result<ColonFile> ColonFile::read(const std::string& path, const Root& root) {
    constexpr off_t largest = off_t{256} << 20U;
    const auto file = TRY(open_regular_if_present(path, root));
    if (!file) return ColonFile(path, Secret());
    if (file->status.st_size > largest) return fail_at({path}, "is too large");

    const auto size = static_cast<std::size_t>(file->status.st_size);
    Secret bytes = Secret::with_capacity(size + 1);
    bytes.resize(TRY(with_context(read_fully(file->fd, bytes.buffer()), path)));
    if (bytes.size() != size) return fail_at({path}, "changed while it was being read");
    bytes.resize(bytes.view().find_last_not_of('\0') + 1);
    return ColonFile(path, std::move(bytes));
}

Location ColonFile::locate(std::size_t offset) const {
    return {path_, static_cast<unsigned>(std::ranges::count(text().substr(0, offset), '\n')) + 1};
}

std::optional<ColonLine> ColonFile::find(std::string_view name) const {
    if (name.empty()) return std::nullopt;
    unsigned number = 0;
    for (std::string_view line : split(text(), '\n')) {
        ++number;
        // The C library skips these too.
        line.remove_prefix(std::min(line.find_first_not_of(blanks), line.size()));
        if (before(line, ':') == name) return ColonLine{line, split(line, ':'), {path_, number}};
    }
    return std::nullopt;
}

Secret ColonFile::with_line(std::span<const std::string_view> fields) const {
    const std::string_view all = text();
    const auto old = find(fields.front());
    const std::size_t start = old ? static_cast<std::size_t>(old->text.data() - all.data()) : all.size();

    std::vector<std::string_view> pieces{all.substr(0, start)};
    if (!old && !all.empty() && !all.ends_with('\n')) pieces.emplace_back("\n");
    for (const std::string_view field : fields) pieces.insert(pieces.end(), {field, ":"});
    pieces.back() = old ? all.substr(start + old->text.size()) : "\n";
    return join_secretly(pieces);
}

Result<> ColonFile::store_line(std::span<const std::string_view> fields, const PasswordLock& /*lock*/) const {
    for (const std::string_view field : fields)
        if (field.find_first_of(":\n") != std::string_view::npos)
            return fail_at({path_}, "cannot hold a field with a colon or a line end");
    const Secret whole = with_line(fields);
    return replace_file(path_, std::array{whole.view()});
}

Result<bool> is_local_user(std::string_view name, const std::string& path, const Root& root) {
    return TRY(ColonFile::read(path, root)).find(name).has_value();
}

} // namespace gatehouse::passwords
