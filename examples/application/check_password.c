/* Asks for a user's password and says whether the policy of a service lets them in.
 *
 *     cc check_password.c $(pkg-config --cflags --libs gatehouse) -o check_password
 *     ./check_password login "$USER"
 */
#include <security/pam_appl.h>
#include <security/pam_misc.h>

#include <stdio.h>

int main(int argc, char** argv) {
    if (argc != 3) {
        fprintf(stderr, "usage: check_password SERVICE USER\n");
        return 2;
    }
    const struct pam_conv terminal = {misc_conv, NULL};
    pam_handle_t* handle = NULL;
    int result = pam_start(argv[1], argv[2], &terminal, &handle);
    if (result == PAM_SUCCESS) result = pam_authenticate(handle, 0);
    /* The right password is not enough: the account may have expired. */
    if (result == PAM_SUCCESS) result = pam_acct_mgmt(handle, 0);

    printf("%s\n", pam_strerror(handle, result));
    if (handle != NULL) pam_end(handle, result);
    return result == PAM_SUCCESS ? 0 : 1;
}
