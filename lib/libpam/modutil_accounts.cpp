// pam_modutil: users, groups and who is logged in.
#include "boundary.hpp"

#include <gatehouse/account.hpp>
#include <gatehouse/nss.hpp>
#include <gatehouse/passwd_file.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/terminal_path.hpp>
#include <gatehouse/utmp.hpp>

#include <security/pam_modutil.h>
#include <unistd.h>

using namespace gatehouse;

namespace {

template <typename T>
T& lend_until_end(pam_handle& handle, T value) {
    auto kept = std::make_shared<T>(std::move(value));
    handle.lent.push_back(kept);
    return *kept;
}

template <typename Key>
bool is_null_key(Key key) {
    if constexpr (std::is_pointer_v<Key>) return key == nullptr;
    return false;
}

template <typename Entry, typename Function, typename Key>
Entry* lend_entry(pam_handle_t* pamh, Function function, Key key) {
    return guarded_or_null([&]() -> Entry* {
        if (pamh == nullptr || is_null_key(key)) return nullptr;
        auto record = look_up<Entry>(function, key).value_or(std::nullopt);
        return record ? &lend_until_end(*pamh, std::move(*record)).entry : nullptr;
    });
}

template <typename UserKey, typename GroupKey>
int user_in_group(UserKey user_key, GroupKey group_key) {
    const auto check = [&] {
        if (is_null_key(user_key) || is_null_key(group_key)) return false;
        const auto account = find_account(user_key).value_or(std::nullopt);
        const auto group = find_group(group_key).value_or(std::nullopt);
        return account && group && is_member(*account, *group).value_or(false);
    };
    return guarded(check, false, false) ? 1 : 0;
}

std::optional<std::string> terminal_of(const pam_handle& handle) {
    if (const char* item = handle.items.text(PAM_TTY)) return item;
    return terminal_path_on(STDIN_FILENO);
}

} // namespace

GATEHOUSE_EXPORT passwd* pam_modutil_getpwnam(pam_handle_t* pamh, const char* user) {
    return lend_entry<passwd>(pamh, getpwnam_r, user);
}

GATEHOUSE_EXPORT passwd* pam_modutil_getpwuid(pam_handle_t* pamh, uid_t uid) {
    return lend_entry<passwd>(pamh, getpwuid_r, uid);
}

GATEHOUSE_EXPORT struct group* pam_modutil_getgrnam(pam_handle_t* pamh, const char* group) {
    return lend_entry<struct group>(pamh, getgrnam_r, group);
}

GATEHOUSE_EXPORT struct group* pam_modutil_getgrgid(pam_handle_t* pamh, gid_t gid) {
    return lend_entry<struct group>(pamh, getgrgid_r, gid);
}

GATEHOUSE_EXPORT spwd* pam_modutil_getspnam(pam_handle_t* pamh, const char* user) {
    return lend_entry<spwd>(pamh, getspnam_r, user);
}

GATEHOUSE_EXPORT int pam_modutil_user_in_group_nam_nam(pam_handle_t* /*pamh*/, const char* user, const char* group) {
    return user_in_group(user, group);
}

GATEHOUSE_EXPORT int pam_modutil_user_in_group_nam_gid(pam_handle_t* /*pamh*/, const char* user, gid_t group) {
    return user_in_group(user, group);
}

GATEHOUSE_EXPORT int pam_modutil_user_in_group_uid_nam(pam_handle_t* /*pamh*/, uid_t user, const char* group) {
    return user_in_group(user, group);
}

GATEHOUSE_EXPORT int pam_modutil_user_in_group_uid_gid(pam_handle_t* /*pamh*/, uid_t user, gid_t group) {
    return user_in_group(user, group);
}

GATEHOUSE_EXPORT const char* pam_modutil_getlogin(pam_handle_t* pamh) {
    return guarded_or_null([&]() -> const char* {
        if (pamh == nullptr) return nullptr;
        if (pamh->login_name) return pamh->login_name->c_str();
        const auto terminal = terminal_of(*pamh);
        if (!terminal) return nullptr;
        const std::string_view line = after_prefix(*terminal, "/dev/").value_or(*terminal);
        for (UtmpEntry& login : current_logins().value_or(std::vector<UtmpEntry>()))
            if (login.terminal == line) return pamh->login_name.emplace(std::move(login.user)).c_str();
        return nullptr;
    });
}

GATEHOUSE_EXPORT int pam_modutil_check_user_in_passwd(pam_handle_t* pamh, const char* user, const char* file) {
    return guarded([&] {
        if (const auto fault = fault_of_user_name(user != nullptr ? user : "")) {
            log_for(pamh, LOG_NOTICE, *fault);
            return PAM_SERVICE_ERR;
        }
        const auto found = has_passwd_line(file != nullptr ? file : "/etc/passwd", user);
        if (found.has_value()) return *found ? PAM_SUCCESS : PAM_PERM_DENIED;
        log_for(pamh, LOG_ERR, found.error().to_string());
        return PAM_SERVICE_ERR;
    });
}
