#include "passwords/history.hpp"

#include "passwords/crypt.hpp"

#include <array>

namespace gatehouse::passwords {

Result<OldHashes> old_hashes_of(const ColonFile& history, std::string_view name) {
    const std::string_view text = history.text();
    if (const std::size_t nul = text.find('\0'); nul != std::string_view::npos)
        return fail_at(history.locate(nul), "a NUL byte: the file is damaged, or was saved as UTF-16");
    if (text.starts_with("\xEF\xBB\xBF")) return fail_at(history.locate(0), "a byte-order mark hides the first user");
    const auto line = history.find(name);
    if (!line) return OldHashes();
    if (line->fields.size() != 4) return fail_at(line->where, "expected NAME:UID:COUNT:HASHES");
    return split_words(line->fields[3], ", \t\r");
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
    const OldHashes hashes = with_newest(TRY(old_hashes_of(history, account.name)), hash, limit);
    std::vector<std::string_view> pieces;
    for (const std::string_view old : hashes) pieces.insert(pieces.end(), {pieces.empty() ? "" : ",", old});
    const Secret list = join_secretly(pieces);
    const std::string uid = concat(account.uid);
    const std::string count = concat(hashes.size());
    return history.store_line(std::array<std::string_view, 4>{account.name, uid, count, list.view()}, lock);
}

} // namespace gatehouse::passwords
