#include "history.hpp"

#include "crypt.hpp"

#include <algorithm>
#include <array>

namespace gatehouse::passwords {

OldHashes old_hashes_of(const ColonFile& history, std::string_view name) {
    const auto line = history.find(name);
    return line && line->fields.size() >= 4 ? split_words(line->fields[3], ", \t\r") : OldHashes();
}

Diagnostics faults_in(const ColonFile& history) {
    Diagnostics found;
    Location where = history.locate(0);
    const auto note = [&](const char* message) {
        found.push_back({.name = "malformed-line", .where = where, .message = message});
    };
    if (history.text().starts_with("\xEF\xBB\xBF")) note("a byte-order mark hides the first user's old passwords");
    for (const std::string_view line : split(history.text(), '\n')) {
        if (line.find('\0') != std::string_view::npos)
            note("a NUL byte hides old passwords: the file is damaged, or was saved as UTF-16");
        else if (!trim(line, " \t\r").empty() && !line.starts_with('#') && std::ranges::count(line, ':') != 3)
            note("expected NAME:UID:COUNT:HASHES");
        ++where.line;
    }
    return found;
}

Diagnostics check_history(const std::string& path, const Root& root) {
    const auto history = ColonFile::read(path, root);
    if (history) return faults_in(*history);
    if (history.error().code == EACCES) return {};
    return {unreadable_file(path, history.error())};
}

OldHashes with_newest(OldHashes hashes, std::string_view hash, std::size_t limit) {
    if (hashes.empty() || hashes.back() != hash) hashes.push_back(hash);
    if (hashes.size() > limit) hashes.erase(hashes.begin(), hashes.end() - static_cast<std::ptrdiff_t>(limit));
    return hashes;
}

Result<bool> is_among(std::string_view password, std::span<const std::string_view> hashes) {
    for (const std::string_view hash : hashes)
        if (TRY(matches_hash(password, hash))) return true;
    return false;
}

Result<> remember_hash(const std::string& path, const Account& account, std::string_view hash, std::size_t limit,
                       const PasswordLock& lock) {
    const ColonFile history = TRY(ColonFile::read(path));
    const OldHashes hashes = with_newest(old_hashes_of(history, account.name), hash, limit);
    std::vector<std::string_view> pieces;
    for (const std::string_view old : hashes) pieces.insert(pieces.end(), {pieces.empty() ? "" : ",", old});
    const Secret list = join_secretly(pieces);
    const std::string uid = concat(account.uid);
    const std::string count = concat(hashes.size());
    return history.store_line(std::array<std::string_view, 4>{account.name, uid, count, list.view()}, lock);
}

} // namespace gatehouse::passwords
