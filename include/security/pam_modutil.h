/* Utilities for modules. */
#ifndef _SECURITY__PAM_MODUTIL_H
#define _SECURITY__PAM_MODUTIL_H

#include <grp.h>
#include <pwd.h>
#include <security/_pam_types.h>
#include <shadow.h>
#include <sys/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Reentrant look-ups. The handle owns each result until pam_end; null means not found. */
struct passwd* pam_modutil_getpwnam(pam_handle_t* pamh, const char* user);
struct passwd* pam_modutil_getpwuid(pam_handle_t* pamh, uid_t uid);
struct group* pam_modutil_getgrnam(pam_handle_t* pamh, const char* group);
struct group* pam_modutil_getgrgid(pam_handle_t* pamh, gid_t gid);
struct spwd* pam_modutil_getspnam(pam_handle_t* pamh, const char* user);

/* 1 if the group is the user's primary group or lists them, else 0. */
int pam_modutil_user_in_group_nam_nam(pam_handle_t* pamh, const char* user, const char* group);
int pam_modutil_user_in_group_nam_gid(pam_handle_t* pamh, const char* user, gid_t group);
int pam_modutil_user_in_group_uid_nam(pam_handle_t* pamh, uid_t user, const char* group);
int pam_modutil_user_in_group_uid_gid(pam_handle_t* pamh, uid_t user, gid_t group);

/* Who utmp says is logged in on PAM_TTY, or else on standard input; null if nobody. */
const char* pam_modutil_getlogin(pam_handle_t* pamh);
/* PAM_SUCCESS if the file (null for /etc/passwd) has a line for the user, PAM_PERM_DENIED if not. */
int pam_modutil_check_user_in_passwd(pam_handle_t* pamh, const char* user, const char* file);
/* The value of a key in a file like login.defs, which the caller frees; null if absent. */
char* pam_modutil_search_key(pam_handle_t* pamh, const char* file, const char* key);

/* Transfer count bytes, across signals and short transfers. They return how many, or -1. */
int pam_modutil_read(int fd, char* buffer, int count);
int pam_modutil_write(int fd, const char* buffer, int count);

/* Sends a kernel audit record of the given type. */
int pam_modutil_audit_write(pam_handle_t* pamh, int type, const char* message, int result);

#define PAM_MODUTIL_NGROUPS 64

struct pam_modutil_privs {
    gid_t* grplist;
    int number_of_groups;
    int allocated;
    gid_t old_gid;
    uid_t old_uid;
    int is_dropped;
};

#define PAM_MODUTIL_DEF_PRIVS(name)                                                                                    \
    gid_t name##_grplist[PAM_MODUTIL_NGROUPS];                                                                         \
    struct pam_modutil_privs name = {name##_grplist, PAM_MODUTIL_NGROUPS, 0, (gid_t) - 1, (uid_t) - 1, 0}

/* Switch the calling thread's file-system identity to the user's, and back. They return 0 or -1. */
int pam_modutil_drop_priv(pam_handle_t* pamh, struct pam_modutil_privs* saved, const struct passwd* user);
int pam_modutil_regain_priv(pam_handle_t* pamh, struct pam_modutil_privs* saved);

enum pam_modutil_redirect_fd { PAM_MODUTIL_IGNORE_FD, PAM_MODUTIL_PIPE_FD, PAM_MODUTIL_NULL_FD };

/* For a forked child: redirects the three standard descriptors and closes all others. Returns 0 or -1. */
int pam_modutil_sanitize_helper_fds(pam_handle_t* pamh, enum pam_modutil_redirect_fd input,
                                    enum pam_modutil_redirect_fd output, enum pam_modutil_redirect_fd error);

#ifdef __cplusplus
}
#endif

#endif
