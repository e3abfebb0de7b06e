/* A module in the style of the Module Writers' Guide. The password is "secret". */
#define PAM_SM_AUTH
#define PAM_SM_ACCOUNT
#define PAM_SM_SESSION
#define PAM_SM_PASSWORD

#include <security/_pam_macros.h>
#include <security/pam_ext.h>
#include <security/pam_modules.h>
#include <security/pam_modutil.h>

static void forget(pam_handle_t* pamh, void* data, int status) {
    char* token = (char*)data;
    _pam_overwrite(token);
    _pam_drop(token);
}

static int ask(pam_handle_t* pamh, char** token) {
    const struct pam_conv* conversation = NULL;
    struct pam_message message = {PAM_PROMPT_ECHO_OFF, "Word: "};
    const struct pam_message* messages = &message;
    struct pam_response* responses = NULL;
    int status = pam_get_item(pamh, PAM_CONV, (const void**)&conversation);

    if (status == PAM_SUCCESS) status = conversation->conv(1, &messages, &responses, conversation->appdata_ptr);
    if (status != PAM_SUCCESS || responses == NULL) return PAM_CONV_ERR;
    *token = x_strdup(responses->resp);
    _pam_drop_reply(responses, 1);
    return *token != NULL ? PAM_SUCCESS : PAM_AUTHTOK_RECOVER_ERR;
}

PAM_EXTERN int pam_sm_authenticate(pam_handle_t* pamh, int flags, int argc, const char** argv) {
    const char* user = NULL;
    char* token = NULL;
    int status = pam_get_user(pamh, &user, NULL);

    D(("called"));
#ifdef PAM_FAIL_DELAY
    pam_fail_delay(pamh, 1);
#endif
    if (status == PAM_SUCCESS) status = ask(pamh, &token);
    if (status == PAM_SUCCESS) status = pam_set_data(pamh, "token", token, forget);
    if (status != PAM_SUCCESS) return status;
    if (!(flags & PAM_SILENT)) pam_info(pamh, "Hello %s", pam_modutil_getpwnam(pamh, user)->pw_name);
    return strcmp(token, "secret") == 0 ? PAM_SUCCESS : PAM_AUTH_ERR;
}
