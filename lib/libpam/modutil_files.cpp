// pam_modutil: files, descriptors and audit records.
#include "audit.hpp"
#include "boundary.hpp"
#include "key_cache.hpp"

#include <gatehouse/descriptors.hpp>

#include <security/pam_modutil.h>
#include <unistd.h>

#include <cstring>

using namespace gatehouse;

namespace {

template <typename Byte, typename Transfer>
int transfer_fully(int fd, Byte* buffer, int count, Transfer transfer) {
    int done = 0;
    while (done < count) {
        const ssize_t moved =
            retry_interrupted([&] { return transfer(fd, buffer + done, static_cast<std::size_t>(count - done)); });
        if (moved < 0) return -1;
        if (moved == 0) break;
        done += static_cast<int>(moved);
    }
    return done;
}

// The functions below run between fork and exec, so they do not allocate.

bool move_descriptor(int from, int to) {
    if (from < 0 || from == to) return from == to;
    const bool is_moved = dup2(from, to) == to;
    close(from);
    return is_moved;
}

// The reading end of a pipe that nobody writes to: reads see the end, and writes fail without a signal.
int open_dead_pipe() {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) return -1;
    close(ends[1]);
    return ends[0];
}

bool redirect_standard(int fd, pam_modutil_redirect_fd mode) {
    if (mode == PAM_MODUTIL_PIPE_FD) return move_descriptor(open_dead_pipe(), fd);
    if (mode == PAM_MODUTIL_NULL_FD)
        return move_descriptor(open("/dev/null", fd == STDIN_FILENO ? O_RDONLY : O_WRONLY), fd);
    return true;
}

} // namespace

GATEHOUSE_EXPORT int pam_modutil_read(int fd, char* buffer, int count) {
    return transfer_fully(fd, buffer, count, read);
}

GATEHOUSE_EXPORT int pam_modutil_write(int fd, const char* buffer, int count) {
    return transfer_fully(fd, buffer, count, write);
}

GATEHOUSE_EXPORT int pam_modutil_sanitize_helper_fds(pam_handle_t* /*pamh*/, pam_modutil_redirect_fd input,
                                                     pam_modutil_redirect_fd output, pam_modutil_redirect_fd error) {
    if (!redirect_standard(STDIN_FILENO, input) || !redirect_standard(STDOUT_FILENO, output) ||
        !redirect_standard(STDERR_FILENO, error))
        return -1;
    close_descriptors_from(STDERR_FILENO + 1);
    return 0;
}

GATEHOUSE_EXPORT char* pam_modutil_search_key(pam_handle_t* /*pamh*/, const char* file, const char* key) {
    return guarded_or_null([&]() -> char* {
        if (file == nullptr || key == nullptr) return nullptr;
        const auto value = current_value_of_key(file, key).value_or(std::nullopt);
        return value ? strdup(value->c_str()) : nullptr;
    });
}

GATEHOUSE_EXPORT int pam_modutil_audit_write(pam_handle_t* pamh, int type, const char* message, int result) {
    return entry_point(__func__, pamh, Caller::anyone, [&] {
        return message != nullptr && audit_for_module(*pamh, type, message, result) ? PAM_SUCCESS : PAM_SYSTEM_ERR;
    });
}
