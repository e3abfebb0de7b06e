/* An application in the style of those that exist. It prints what it gets. */
#include <security/pam_appl.h>
#include <security/pam_misc.h>

int main(int argc, char** argv) {
    struct pam_conv conversation = {misc_conv, NULL};
    pam_handle_t* pamh = NULL;
    const void* user = NULL;
    int status = pam_start_confdir("svc", NULL, &conversation, argv[argc - 1], &pamh);

    if (status == PAM_SUCCESS) status = pam_authenticate(pamh, PAM_DISALLOW_NULL_AUTHTOK);
    if (status == PAM_SUCCESS) status = pam_get_item(pamh, PAM_USER, &user);
    if (status == PAM_SUCCESS) status = pam_misc_setenv(pamh, "USER", (const char*)user, 0);
    printf("%s: %s\n", pam_strerror(pamh, status), pam_getenv(pamh, "USER"));
    return pam_end(pamh, status | PAM_DATA_SILENT);
}
