// The socket that libaudit sends a record on.
#pragma once

#include "base/fd.hpp"

#include <linux/netlink.h>
#include <sys/socket.h>

namespace gatehouse {

/// Not audit_open(), which sets close-on-exec in a second step, before which another thread may start a program.
inline Fd open_audit_socket() {
    return Fd(socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_AUDIT));
}

/// Whether that error of open_audit_socket() says that the kernel has no auditing.
inline bool means_no_audit(int code) {
    return code == EINVAL || code == EPROTONOSUPPORT || code == EAFNOSUPPORT;
}

} // namespace gatehouse
