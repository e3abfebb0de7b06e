// In chauthtok, a careful module that calls every function of the library that can fail.
// In authenticate, a careless one, with the flaw that its argument names, to show that the injector finds it.
#include <security/pam_ext.h>
#include <security/pam_modules.h>
#include <security/pam_modutil.h>

#include <fcntl.h>
#include <syslog.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <string_view>

namespace {

bool converses(pam_handle_t* pamh) {
    const char* text = nullptr;
    char* reply = nullptr;
    const bool is_done = pam_get_user(pamh, &text, nullptr) == PAM_SUCCESS &&
                         pam_get_authtok(pamh, PAM_OLDAUTHTOK, &text, nullptr) == PAM_SUCCESS &&
                         pam_get_authtok_noverify(pamh, &text, nullptr) == PAM_SUCCESS &&
                         pam_get_authtok_verify(pamh, &text, nullptr) == PAM_SUCCESS &&
                         pam_prompt(pamh, PAM_PROMPT_ECHO_ON, &reply, "%s", "A question of some length") == PAM_SUCCESS;
    std::free(reply);
    return is_done;
}

bool keeps_state(pam_handle_t* pamh) {
    std::array<char, 4> cookie{"key"};
    const pam_xauth_data xauth{3, cookie.data(), 3, cookie.data()};
    return pam_set_item(pamh, PAM_XAUTHDATA, &xauth) == PAM_SUCCESS &&
           pam_set_item(pamh, PAM_RUSER, "a name of some length") == PAM_SUCCESS &&
           pam_set_data(pamh, "a name of some length", pamh, nullptr) == PAM_SUCCESS &&
           pam_putenv(pamh, "A_NAME_OF_SOME_LENGTH=1") == PAM_SUCCESS &&
           pam_putenv(pamh, "A_NAME_OF_SOME_LENGTH=2") == PAM_SUCCESS && pam_putenv(pamh, "B=") == PAM_SUCCESS;
}

bool looks_up(pam_handle_t* pamh) {
    std::free(pam_modutil_search_key(pamh, "/etc/hostname", "KEY"));
    for (const char* key : {"ONE", "ANOTHER"}) std::free(pam_modutil_search_key(pamh, "/etc/login.defs", key));
    pam_modutil_getlogin(pamh);
    return pam_modutil_getpwuid(pamh, 0) != nullptr && pam_modutil_getgrnam(pamh, "crew") != nullptr &&
           pam_modutil_getspnam(pamh, "alice") != nullptr &&
           pam_modutil_user_in_group_nam_nam(pamh, "alice", "crew") == 1 &&
           pam_modutil_check_user_in_passwd(pamh, "alice", nullptr) == PAM_SUCCESS;
}

bool changes_identity(pam_handle_t* pamh) {
    const passwd* alice = pam_modutil_getpwnam(pamh, "alice");
    std::array<gid_t, PAM_MODUTIL_NGROUPS> groups{};
    pam_modutil_privs saved{groups.data(), PAM_MODUTIL_NGROUPS, 0, 0, 0, 0};
    return alice != nullptr && pam_modutil_drop_priv(pamh, &saved, alice) == 0 &&
           pam_modutil_regain_priv(pamh, &saved) == 0;
}

} // namespace

extern "C" int pam_sm_chauthtok(pam_handle_t* pamh, int flags, int /*argc*/, const char** /*argv*/) {
    if ((flags & PAM_PRELIM_CHECK) != 0) return PAM_SUCCESS;
    pam_syslog(pamh, LOG_INFO, "%s", pam_strerror(pamh, PAM_AUTH_ERR));
    constexpr int login_failures = 2100;
    const bool is_done = converses(pamh) && keeps_state(pamh) && looks_up(pamh) && changes_identity(pamh) &&
                         pam_modutil_audit_write(pamh, login_failures, "exercise", PAM_SUCCESS) == PAM_SUCCESS;
    return is_done ? PAM_SUCCESS : PAM_AUTHTOK_ERR;
}

// NOLINTBEGIN(clang-analyzer-*): the flaws are the purpose
extern "C" int pam_sm_authenticate(pam_handle_t* pamh, int /*flags*/, int /*argc*/, const char** argv) {
    const std::string_view flaw = argv[0];
    auto* block = static_cast<char*>(std::malloc(1));
    if (flaw == "crash") *block = 0;
    const int file = open("/dev/null", O_RDONLY | O_CLOEXEC);
    const int second = dup(file); // The library needs one free descriptor itself.
    close(second);
    char byte = 0;
    const bool is_fine =
        block != nullptr && second >= 0 && read(file, &byte, 1) == 0 && pam_info(pamh, "%s", "Hello") == PAM_SUCCESS;
    if (is_fine || flaw != "no-close") close(file);
    if (is_fine || flaw != "no-free") std::free(block);
    return is_fine || flaw != "grant" ? PAM_AUTH_ERR : PAM_SUCCESS;
}
// NOLINTEND(clang-analyzer-*)
