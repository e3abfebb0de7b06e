/* An extension that only Gatehouse's libpam has: watching a stack run. */
#ifndef SECURITY_GATEHOUSE_TRACE_H
#define SECURITY_GATEHOUSE_TRACE_H

#include <security/_pam_types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The strings are lent for the length of the callback. Later releases only add members at the end. */
struct gatehouse_trace_event {
    const char* operation; /* "authenticate", ...; the first pass of chauthtok is "prechauthtok" */
    const char* file;
    unsigned line;
    unsigned depth;     /* how many substacks enclose the rule */
    const char* module; /* as written; empty for a rule that could not be read */
    const char* result; /* "success", "auth_err", ... */
    const char* action; /* "ok", "die", "jump 2", ... */
    const char* remark; /* why the action may surprise, or what is wrong with the rule; often empty */
};

/* Calls observer after each rule that runs on this handle. Null stops that. */
int gatehouse_set_trace(pam_handle_t* pamh, void (*observer)(const struct gatehouse_trace_event* event, void* context),
                        void* context);

#ifdef __cplusplus
}
#endif

#endif
