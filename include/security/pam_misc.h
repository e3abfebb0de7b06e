/* libpam_misc: a conversation for terminals, and helpers for the environment. */
#ifndef __PAMMISC_H
#define __PAMMISC_H

#include <security/_pam_macros.h>
#include <security/pam_appl.h>
#include <security/pam_client.h>
#include <time.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Prompts on standard error and reads standard input, hiding what is typed where the style asks for it. */
int misc_conv(int count, const struct pam_message** messages, struct pam_response** responses, void* appdata);

/* When misc_conv warns and gives up, as from time(2), 0 for never; and what it says then. */
extern time_t pam_misc_conv_warn_time;
extern time_t pam_misc_conv_die_time;
extern const char* pam_misc_conv_warn_line;
extern const char* pam_misc_conv_die_line;
/* Set to 1 when it gave up. */
extern int pam_misc_conv_died;

/* How misc_conv answers a binary prompt, and frees such an answer. */
extern int (*pam_binary_handler_fn)(void* appdata, pamc_bp_t* prompt);
extern void (*pam_binary_handler_free)(void* appdata, pamc_bp_t* prompt);

/* Puts each "NAME=value" of a null-terminated list. */
int pam_misc_paste_env(pam_handle_t* pamh, const char* const* variables);
/* The same as pam_getenvlist. */
char** pam_misc_copy_env(pam_handle_t* pamh);
/* Wipes and frees such a copy, and returns null. */
char** pam_misc_drop_env(char** variables);
/* Sets a variable. With readonly, one that exists is kept and the result is PAM_PERM_DENIED. */
int pam_misc_setenv(pam_handle_t* pamh, const char* name, const char* value, int readonly);

#ifdef __cplusplus
}
#endif

#endif
