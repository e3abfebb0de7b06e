/* A C module that builds both ways, as section 5.4 of the Module Writers' Guide asks. */
#include <stddef.h>

#define PAM_SM_AUTH
#include <security/pam_modules.h>

#ifndef RESULT
#define RESULT PAM_CRED_EXPIRED
#endif

PAM_EXTERN int pam_sm_authenticate(pam_handle_t* pamh, int flags, int argc, const char** argv) {
    return RESULT;
}

#ifdef PAM_STATIC
struct pam_module _pam_guide_modstruct = {"pam_guide", pam_sm_authenticate, NULL, NULL, NULL, NULL, NULL};
#endif
