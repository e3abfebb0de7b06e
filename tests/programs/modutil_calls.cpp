#include "handle_calls.hpp"

#include <security/pam_modutil.h>

#include <array>
#include <cstdlib>
#include <fcntl.h>
#include <sys/fsuid.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

namespace script {
namespace {

Reply describe(const passwd* account) {
    if (account == nullptr) return {};
    Object fields;
    fields.text("name", account->pw_name).number("uid", account->pw_uid).number("gid", account->pw_gid);
    fields.text("gecos", account->pw_gecos).text("home", account->pw_dir).text("shell", account->pw_shell);
    return {0, fields.str()};
}

Reply describe(const group* entry) {
    if (entry == nullptr) return {};
    Object fields;
    fields.text("name", entry->gr_name).number("gid", entry->gr_gid).raw("members", json_list(entry->gr_mem));
    return {0, fields.str()};
}

Reply describe(const spwd* entry) {
    if (entry == nullptr) return {};
    return {0, Object().text("name", entry->sp_namp).text("hash", entry->sp_pwdp).number("max", entry->sp_max).str()};
}

// An entry must stay valid until pam_end, whatever is looked up after it.
Reply first_of_many_lookups(pam_handle_t* handle, const Words& words) {
    const passwd* first = pam_modutil_getpwnam(handle, words.text(1));
    for (int round = 0; round < words.integer(3); ++round) {
        if (pam_modutil_getpwnam(handle, words.text(2)) == nullptr) return {round + 1};
    }
    return describe(first);
}

std::optional<Reply> call_accounts(pam_handle_t* handle, const Words& words) {
    const auto name = words.command();
    const char* first = words.text(1);
    const char* second = words.text(2);
    if (name == "getpwnam") return describe(pam_modutil_getpwnam(handle, first));
    if (name == "getpwnam_then_others") return first_of_many_lookups(handle, words);
    if (name == "getpwuid") return describe(pam_modutil_getpwuid(handle, words.natural(1)));
    if (name == "getgrnam") return describe(pam_modutil_getgrnam(handle, first));
    if (name == "getgrgid") return describe(pam_modutil_getgrgid(handle, words.natural(1)));
    if (name == "getspnam") return describe(pam_modutil_getspnam(handle, first));
    if (name == "getlogin") return Reply{0, json(pam_modutil_getlogin(handle))};
    if (name == "check_user_in_passwd") return Reply{pam_modutil_check_user_in_passwd(handle, first, second)};
    const unsigned uid = words.natural(1);
    const unsigned gid = words.natural(2);
    if (name == "user_in_group_nam_nam") return Reply{pam_modutil_user_in_group_nam_nam(handle, first, second)};
    if (name == "user_in_group_nam_gid") return Reply{pam_modutil_user_in_group_nam_gid(handle, first, gid)};
    if (name == "user_in_group_uid_nam") return Reply{pam_modutil_user_in_group_uid_nam(handle, uid, second)};
    if (name == "user_in_group_uid_gid") return Reply{pam_modutil_user_in_group_uid_gid(handle, uid, gid)};
    return std::nullopt;
}

Reply search_key(pam_handle_t* handle, const char* file, const char* key) {
    char* value = pam_modutil_search_key(handle, file, key);
    Reply reply{0, json(value)};
    std::free(value);
    return reply;
}

Reply read_file(const char* path, int count) {
    const int descriptor = ::open(path, O_RDONLY | O_CLOEXEC);
    std::string bytes(static_cast<std::size_t>(count), '\0');
    const int got = pam_modutil_read(descriptor, bytes.data(), count);
    ::close(descriptor);
    bytes.resize(got > 0 ? static_cast<std::size_t>(got) : 0);
    return {got, json(bytes)};
}

Reply write_file(const char* path, std::string_view bytes) {
    const int descriptor = ::open(path, O_WRONLY | O_CLOEXEC);
    const int written = pam_modutil_write(descriptor, bytes.data(), static_cast<int>(bytes.size()));
    ::close(descriptor);
    return {written};
}

std::string file_system_identity(int status) {
    std::vector<gid_t> groups(static_cast<std::size_t>(::getgroups(0, nullptr)));
    groups.resize(static_cast<std::size_t>(::getgroups(static_cast<int>(groups.size()), groups.data())));
    std::string list;
    for (const gid_t gid : groups) list += (list.empty() ? "" : ",") + std::to_string(gid);
    Object identity;
    identity.number("status", status).number("euid", ::geteuid()).raw("groups", "[" + list + "]");
    identity.number("fsuid", ::setfsuid(static_cast<uid_t>(-1))).number("fsgid", ::setfsgid(static_cast<gid_t>(-1)));
    return identity.str();
}

// "privileges USER drop regain ..." reports the identity after each step.
Reply change_privileges(pam_handle_t* handle, const Words& words) {
    const passwd* account = pam_modutil_getpwnam(handle, words.text(1));
    if (account == nullptr) return {PAM_USER_UNKNOWN};
    std::array<gid_t, PAM_MODUTIL_NGROUPS> groups{};
    pam_modutil_privs saved{groups.data(), PAM_MODUTIL_NGROUPS, 0, static_cast<gid_t>(-1), static_cast<uid_t>(-1), 0};
    std::string steps;
    for (std::size_t index = 2; index < words.size(); ++index) {
        const bool drop = std::string_view(words.text(index)) == "drop";
        const int status =
            drop ? pam_modutil_drop_priv(handle, &saved, account) : pam_modutil_regain_priv(handle, &saved);
        steps += (steps.empty() ? "" : ",") + file_system_identity(status);
    }
    return {0, "[" + steps + "]"};
}

// One letter for the kind of file (closed, pipe, device or other) and one for its access mode.
std::array<char, 2> descriptor_kind(int descriptor) {
    struct stat status{};
    if (::fstat(descriptor, &status) != 0) return {'-', '-'};
    const char access = std::string_view("rwb?")[static_cast<std::size_t>(::fcntl(descriptor, F_GETFL) & O_ACCMODE)];
    if (S_ISFIFO(status.st_mode)) return {'p', access};
    return {S_ISCHR(status.st_mode) ? 'd' : 'o', access};
}

// Runs in a child whose descriptors 0 to 3 are one plain file, and reports what each became.
Reply sanitize_in_child(pam_handle_t* handle, const Words& words) {
    using Kinds = std::array<std::array<char, 2>, 4>;
    void* shared = ::mmap(nullptr, sizeof(Kinds), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    auto& kinds = *static_cast<Kinds*>(shared);
    const pid_t child = ::fork();
    if (child == 0) {
        const int file = ::memfd_create("plain", 0);
        for (int descriptor = 0; descriptor < 4; ++descriptor) ::dup2(file, descriptor);
        const auto mode = [&](std::size_t index) { return static_cast<pam_modutil_redirect_fd>(words.integer(index)); };
        const int status = pam_modutil_sanitize_helper_fds(handle, mode(1), mode(2), mode(3));
        for (std::size_t index = 0; index < kinds.size(); ++index)
            kinds[index] = descriptor_kind(static_cast<int>(index));
        ::_exit(status != 0 ? 1 : 0);
    }
    int status = 0;
    ::waitpid(child, &status, 0);
    std::string list;
    for (const auto& kind : kinds) list += (list.empty() ? "" : ",") + json(std::string_view(kind.data(), kind.size()));
    ::munmap(shared, sizeof(Kinds));
    return {status, "[" + list + "]"};
}

} // namespace

std::optional<Reply> call_modutil(pam_handle_t* handle, const Words& words) {
    const auto name = words.command();
    if (name == "search_key") return search_key(handle, words.text(1), words.text(2));
    if (name == "read") return read_file(words.text(1), words.integer(2));
    if (name == "write") return write_file(words.text(1), words.text(2));
    if (name == "privileges") return change_privileges(handle, words);
    if (name == "sanitize_helper_fds") return sanitize_in_child(handle, words);
    if (name == "audit_write") {
        return Reply{pam_modutil_audit_write(handle, words.integer(1), words.text(2), words.integer(3))};
    }
    return call_accounts(handle, words);
}

} // namespace script
