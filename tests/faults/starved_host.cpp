// A host that has had no memory since before libpam was loaded. It prints the result of each of many pam_start calls.
#include <security/pam_appl.h>

#include <cerrno>
#include <cstdio>

extern "C" void* malloc(size_t /*size*/) noexcept {
    errno = ENOMEM;
    return nullptr;
}

int main() {
    const pam_conv conversation{};
    for (int count = 0; count < 1000; ++count) {
        pam_handle_t* handle = nullptr;
        std::printf("%d\n", pam_start("svc", "alice", &conversation, &handle));
    }
}
