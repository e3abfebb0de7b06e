// A module that leaves a destructor to run when the calling thread exits, as many libraries do.
#include <security/pam_modules.h>

#include <pthread.h>

extern "C" __attribute__((visibility("default"))) int pam_sm_authenticate(pam_handle_t* pamh, int /*flags*/,
                                                                          int /*argc*/, const char** /*argv*/) {
    pthread_key_t key{};
    if (pthread_key_create(&key, [](void* /*value*/) {}) != 0) return PAM_SYSTEM_ERR;
    return pthread_setspecific(key, pamh) == 0 ? PAM_SUCCESS : PAM_SYSTEM_ERR;
}
