/* A PAM application that holds no password itself: its answers come in hexadecimal, and are spelt out only into the
 * replies that it hands over. After pam_end it prints the result, and waits for the end of its input.
 *
 *     password_client SERVICE USER authenticate|acct_mgmt|chauthtok MANNER ANSWER...
 */
#define _GNU_SOURCE
#include <security/pam_appl.h>

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static volatile sig_atomic_t signals_seen;

static int digit_value(char digit) {
    return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

static char* spell_out(const char* hex) {
    const size_t size = strlen(hex) / 2;
    volatile char* text = calloc(size + 1, 1);
    for (size_t at = 0; text != NULL && at < size; ++at)
        text[at] = (char)(digit_value(hex[2 * at]) * 16 + digit_value(hex[2 * at + 1]));
    return (char*)text;
}

static int converse(int count, const struct pam_message** messages, struct pam_response** replies, void* data) {
    char*** answers = data;
    const int is_prompt = messages[0]->msg_style == PAM_PROMPT_ECHO_OFF;
    if (count != 1 || (is_prompt && **answers == NULL)) return PAM_CONV_ERR;
    *replies = calloc(1, sizeof **replies);
    if (*replies == NULL) return PAM_BUF_ERR;
    if (is_prompt) (*replies)->resp = spell_out(*(*answers)++);
    return PAM_SUCCESS;
}

static void reap_every_child(int number) {
    (void)number;
    ++signals_seen;
    while (waitpid(-1, NULL, WNOHANG) > 0) {
    }
}

static void take_on_manner(const char* manner) {
    const struct sigaction without_zombies = {.sa_handler = SIG_DFL, .sa_flags = SA_NOCLDWAIT};
    if (strcmp(manner, "ignores-sigchld") == 0) (void)signal(SIGCHLD, SIG_IGN);
    if (strcmp(manner, "reaps-children") == 0) (void)signal(SIGCHLD, reap_every_child);
    if (strcmp(manner, "no-zombies") == 0) sigaction(SIGCHLD, &without_zombies, NULL);
    if (strcmp(manner, "closes-descriptors") == 0) close_range(0, 2, 0);
    if (strcmp(manner, "acts-for-alice") == 0 && setresuid(2001, 0, 0) != 0) abort();
}

int main(int argc, char** argv) {
    if (argc < 5) return EXIT_FAILURE;
    const int input = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 10);
    const int output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 10);
    char** answers = &argv[5];
    const struct pam_conv conversation = {converse, (void*)&answers};
    pam_handle_t* handle = NULL;
    take_on_manner(argv[4]);
    if (pam_start(argv[1], argv[2], &conversation, &handle) != PAM_SUCCESS) return EXIT_FAILURE;

    (void)getppid(); /* Marks, in a trace, where the operation begins. */
    const int result = strcmp(argv[3], "chauthtok") == 0   ? pam_chauthtok(handle, 0)
                       : strcmp(argv[3], "acct_mgmt") == 0 ? pam_acct_mgmt(handle, 0)
                                                           : pam_authenticate(handle, 0);
    pam_end(handle, result);
    (void)getppid();

    /* No stdio, whose buffers would be laid over what the library freed. */
    const char report[] = {(char)('0' + result / 10), (char)('0' + result % 10), ' ', (char)('0' + signals_seen), '\n'};
    if (strcmp(argv[4], "leaves-a-copy") == 0) free(spell_out(argv[5]));
    char ignored = 0;
    return write(output, report, sizeof report) < 0 || read(input, &ignored, 1) < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
