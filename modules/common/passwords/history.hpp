// Old passwords, in lines of NAME:UID:COUNT:HASH,HASH,... with the newest last.
#pragma once

#include "colon_file.hpp"

#include <gatehouse/account.hpp>
#include <gatehouse/diagnostic.hpp>

namespace gatehouse::passwords {

inline constexpr const char* history_path = "/etc/security/opasswd";
inline constexpr long long longest_history = 400;

/// Views into the file, or into what is added.
using OldHashes = std::vector<std::string_view>;

/// What can be read of them. Damage refuses no change.
OldHashes old_hashes_of(const ColonFile& history, std::string_view name);

/// The damage that hides old passwords.
Diagnostics faults_in(const ColonFile& history);
/// The same for `pamctl check`, which as a rule only root lets read the file.
Diagnostics check_history(const std::string& path, const Root& root);

/// Adds a hash unless it is the newest already, and keeps the newest `limit`.
OldHashes with_newest(OldHashes hashes, std::string_view hash, std::size_t limit);

Result<bool> is_among(std::string_view password, std::span<const std::string_view> hashes);

Result<> remember_hash(const std::string& path, const Account& account, std::string_view hash, std::size_t limit,
                       const PasswordLock& lock);

} // namespace gatehouse::passwords
