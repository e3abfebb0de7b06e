// The netlink socket to the kernel's audit system; see netlink(7).
#pragma once

#include <gatehouse/fd.hpp>

namespace gatehouse {

/// If it fails, errno says why.
Fd open_audit_socket();

/// Whether that error of open_audit_socket() says that the kernel has no auditing.
inline bool means_no_audit(int code) {
    return code == EINVAL || code == EPROTONOSUPPORT || code == EAFNOSUPPORT;
}

/// Gives 0 if the kernel took the record, or else an error code.
int deliver_audit_record(BorrowedFd socket, int type, std::string_view record);

} // namespace gatehouse
