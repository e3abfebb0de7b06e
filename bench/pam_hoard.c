/* Sets and reads back many values: "variables COUNT" or "data COUNT". */
#include <security/pam_modules.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int set_and_get_variable(pam_handle_t* pamh, char* name) {
    const size_t length = strlen(name);
    name[length] = '=';
    const int result = pam_putenv(pamh, name);
    name[length] = '\0';
    return result == PAM_SUCCESS && pam_getenv(pamh, name) != NULL;
}

static int set_and_get_data(pam_handle_t* pamh, char* name) {
    const void* data = NULL;
    return pam_set_data(pamh, name, pamh, NULL) == PAM_SUCCESS && pam_get_data(pamh, name, &data) == PAM_SUCCESS;
}

int pam_sm_acct_mgmt(pam_handle_t* pamh, int flags, int argc, const char** argv) {
    if (argc != 2) return PAM_SERVICE_ERR;
    int (*store)(pam_handle_t*, char*) = strcmp(argv[0], "data") == 0 ? set_and_get_data : set_and_get_variable;
    for (long left = strtol(argv[1], NULL, 10); left > 0; --left) {
        char name[32] = {0};
        snprintf(name, sizeof(name) - 1, "NAME_%ld", left);
        if (!store(pamh, name)) return PAM_SYSTEM_ERR;
    }
    return PAM_SUCCESS;
}
