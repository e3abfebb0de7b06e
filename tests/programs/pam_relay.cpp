#include "relay.hpp"

#include <security/pam_modules.h>

#define RELAY_ENTRY(entry)                                                                                             \
    extern "C" __attribute__((visibility("default"))) int pam_sm_##entry(pam_handle_t* pamh, int flags, int argc,      \
                                                                         const char** argv) {                          \
        return relayed_call(pamh, #entry, flags, argc, argv);                                                          \
    }

RELAY_ENTRY(authenticate)
RELAY_ENTRY(open_session)
#ifndef LACKS_ENTRY_POINTS
RELAY_ENTRY(setcred)
RELAY_ENTRY(acct_mgmt)
RELAY_ENTRY(close_session)
RELAY_ENTRY(chauthtok)
#endif
