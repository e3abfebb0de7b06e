/* Logging, prompting and asking for tokens. */
#ifndef _SECURITY__PAM_EXT_H_
#define _SECURITY__PAM_EXT_H_

#include <security/_pam_types.h>
#include <stdarg.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Logs "MODULE(SERVICE:OPERATION): message" to authpriv. */
void pam_vsyslog(const pam_handle_t* pamh, int priority, const char* format, va_list arguments)
    PAM_FORMAT((printf, 3, 0));
void pam_syslog(const pam_handle_t* pamh, int priority, const char* format, ...) PAM_FORMAT((printf, 3, 4));

/* Sends one message through the conversation. The caller frees *response; response may be null. */
int pam_vprompt(pam_handle_t* pamh, int style, char** response, const char* format, va_list arguments)
    PAM_FORMAT((printf, 4, 0));
int pam_prompt(pam_handle_t* pamh, int style, char** response, const char* format, ...) PAM_FORMAT((printf, 4, 5));

/* Lends PAM_AUTHTOK or PAM_OLDAUTHTOK, asking for it if it is unset; a new password is asked for twice. */
int pam_get_authtok(pam_handle_t* pamh, int item, const char** authtok, const char* prompt);
/* The two halves of asking for a new password. */
int pam_get_authtok_noverify(pam_handle_t* pamh, const char** authtok, const char* prompt);
int pam_get_authtok_verify(pam_handle_t* pamh, const char** authtok, const char* prompt);

#ifdef __cplusplus
}
#endif

/* Keeps -pedantic C89 quiet about variadic macros. */
#if defined(__GNUC__) && !defined(__cplusplus)
#pragma GCC system_header
#endif
#define pam_error(pamh, ...) pam_prompt(pamh, PAM_ERROR_MSG, NULL, __VA_ARGS__)
#define pam_info(pamh, ...) pam_prompt(pamh, PAM_TEXT_INFO, NULL, __VA_ARGS__)
#define pam_verror(pamh, format, arguments) pam_vprompt(pamh, PAM_ERROR_MSG, NULL, format, arguments)
#define pam_vinfo(pamh, format, arguments) pam_vprompt(pamh, PAM_TEXT_INFO, NULL, format, arguments)

#endif
