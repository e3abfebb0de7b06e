/* What modules call and define. */
#ifndef _SECURITY_PAM_MODULES_H
#define _SECURITY_PAM_MODULES_H

#include <security/_pam_types.h>

/* The library adds one of these to the flags of each pass of pam_sm_chauthtok. */
#define PAM_PRELIM_CHECK 0x4000
#define PAM_UPDATE_AUTHTOK 0x2000

/* In a clean-up function's status when the data is being replaced. */
#define PAM_DATA_REPLACE 0x20000000

#ifdef __cplusplus
extern "C" {
#endif

/* Keeps a pointer under a name. cleanup, if not null, runs when it is replaced and at pam_end. */
int pam_set_data(pam_handle_t* pamh, const char* name, void* data,
                 void (*cleanup)(pam_handle_t* pamh, void* data, int status));
int pam_get_data(const pam_handle_t* pamh, const char* name, const void** data);
/* Lends PAM_USER, asking for it first if it is unset. The prompt may be null. */
int pam_get_user(pam_handle_t* pamh, const char** user, const char* prompt);

/* A module that is linked into the library defines one of these, named _pam_NAME_modstruct. */
struct pam_module {
    const char* name;
    int (*pam_sm_authenticate)(pam_handle_t* pamh, int flags, int argc, const char** argv);
    int (*pam_sm_setcred)(pam_handle_t* pamh, int flags, int argc, const char** argv);
    int (*pam_sm_acct_mgmt)(pam_handle_t* pamh, int flags, int argc, const char** argv);
    int (*pam_sm_open_session)(pam_handle_t* pamh, int flags, int argc, const char** argv);
    int (*pam_sm_close_session)(pam_handle_t* pamh, int flags, int argc, const char** argv);
    int (*pam_sm_chauthtok)(pam_handle_t* pamh, int flags, int argc, const char** argv);
};

#ifdef PAM_STATIC
#define PAM_EXTERN static
#else
#define PAM_EXTERN extern
int pam_sm_authenticate(pam_handle_t* pamh, int flags, int argc, const char** argv);
int pam_sm_setcred(pam_handle_t* pamh, int flags, int argc, const char** argv);
int pam_sm_acct_mgmt(pam_handle_t* pamh, int flags, int argc, const char** argv);
int pam_sm_open_session(pam_handle_t* pamh, int flags, int argc, const char** argv);
int pam_sm_close_session(pam_handle_t* pamh, int flags, int argc, const char** argv);
int pam_sm_chauthtok(pam_handle_t* pamh, int flags, int argc, const char** argv);
#endif

#ifdef __cplusplus
}
#endif

#endif
