// pam_relay.so hands every call to the program that loaded it, which defines this function.
#pragma once

#include <security/pam_appl.h>

extern "C" __attribute__((visibility("default"))) int relayed_call(pam_handle_t* pamh, const char* entry, int flags,
                                                                   int argc, const char** argv);
