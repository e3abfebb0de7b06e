// Fortified headers would define syslog inline.
#undef _FORTIFY_SOURCE

#include "capture.hpp"

#include <array>
#include <cerrno>
#include <cstdarg>
#include <cstdio>
#include <cstring>
#include <linux/audit.h>
#include <linux/netlink.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <syslog.h>
#include <unistd.h>

namespace {

// On the stack, so that programs which inject allocation failures can capture too.
constexpr std::size_t longest_log_line = 16384;

bool is_audit_record(const void* data, size_t size, const sockaddr* address) {
    return address != nullptr && address->sa_family == AF_NETLINK && size >= sizeof(nlmsghdr) &&
           static_cast<const nlmsghdr*>(data)->nlmsg_type >= AUDIT_FIRST_USER_MSG;
}

} // namespace

// NOLINTBEGIN(*-reserved-identifier, cert-dcl*, readability-inconsistent-declaration-parameter-name, *-naming)
#pragma GCC visibility push(default)
extern "C" {

__attribute__((format(printf, 3, 0))) void __vsyslog_chk(int priority, int flag, const char* format, va_list arguments);
__attribute__((format(printf, 3, 4))) void __syslog_chk(int priority, int flag, const char* format, ...);

void vsyslog(int priority, const char* format, va_list arguments) {
    const int saved_errno = errno;
    std::array<char, longest_log_line> line{};
    if (std::vsnprintf(line.data(), line.size(), format, arguments) >= 0) capture::on_log(priority, line.data());
    errno = saved_errno;
}

void __vsyslog_chk(int priority, int /*flag*/, const char* format, va_list arguments) {
    vsyslog(priority, format, arguments);
}

void syslog(int priority, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsyslog(priority, format, arguments);
    va_end(arguments);
}

void __syslog_chk(int priority, int /*flag*/, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsyslog(priority, format, arguments);
    va_end(arguments);
}

// The audit socket becomes a routing socket, on which the kernel acknowledges an empty message from anyone.
int socket(int domain, int type, int protocol) noexcept {
    if (domain == AF_NETLINK && protocol == NETLINK_AUDIT) protocol = NETLINK_ROUTE;
    return static_cast<int>(::syscall(SYS_socket, domain, type, protocol));
}

ssize_t sendto(int descriptor, const void* data, size_t size, int flags, const sockaddr* address, socklen_t length) {
    if (!is_audit_record(data, size, address)) {
        return ::syscall(SYS_sendto, descriptor, data, size, flags, address, length);
    }
    nlmsghdr header = *static_cast<const nlmsghdr*>(data);
    const char* text = static_cast<const char*>(data) + sizeof header;
    if (const int error = capture::on_audit(header.nlmsg_type, {text, strnlen(text, size - sizeof header)})) {
        errno = error;
        return -1;
    }
    header.nlmsg_type = NLMSG_NOOP;
    header.nlmsg_len = sizeof header;
    if (::syscall(SYS_sendto, descriptor, &header, sizeof header, flags, address, length) < 0) return -1;
    return static_cast<ssize_t>(size);
}
}
#pragma GCC visibility pop
// NOLINTEND(*-reserved-identifier, cert-dcl*, readability-inconsistent-declaration-parameter-name, *-naming)
