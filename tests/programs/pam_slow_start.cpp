// A module whose constructor signals the process and then takes a while. It refuses if it is used before that ends.
#include <security/pam_modules.h>

#include <csignal>
#include <unistd.h>

namespace {

volatile bool is_ready = false;

__attribute__((constructor)) void start_slowly() {
    kill(getpid(), SIGUSR1);
    usleep(100'000);
    is_ready = true;
}

} // namespace

extern "C" __attribute__((visibility("default"))) int pam_sm_authenticate(pam_handle_t* /*pamh*/, int /*flags*/,
                                                                          int /*argc*/, const char** /*argv*/) {
    return is_ready ? PAM_SUCCESS : PAM_SERVICE_ERR;
}
