/* What applications call. A module that calls one of these on its own handle gets PAM_SYSTEM_ERR. */
#ifndef _SECURITY_PAM_APPL_H
#define _SECURITY_PAM_APPL_H

#include <security/_pam_types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Reads the service's policy and loads its modules. The user may be null. */
int pam_start(const char* service, const char* user, const struct pam_conv* conversation, pam_handle_t** pamh);
/* The same, with policy files from confdir unless that is null. An include that it lacks is the system's. */
int pam_start_confdir(const char* service, const char* user, const struct pam_conv* conversation, const char* confdir,
                      pam_handle_t** pamh);
/* Hands status to each module's clean-up function, and frees the handle. */
int pam_end(pam_handle_t* pamh, int status);

/* Each runs one stack. After PAM_INCOMPLETE, the same call resumes it. */
int pam_authenticate(pam_handle_t* pamh, int flags);
int pam_setcred(pam_handle_t* pamh, int flags);
int pam_acct_mgmt(pam_handle_t* pamh, int flags);
int pam_open_session(pam_handle_t* pamh, int flags);
int pam_close_session(pam_handle_t* pamh, int flags);
int pam_chauthtok(pam_handle_t* pamh, int flags);

#ifdef __cplusplus
}
#endif

#endif
