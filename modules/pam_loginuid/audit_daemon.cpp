#include "audit_daemon.hpp"

#include <gatehouse/audit_socket.hpp>

#include <linux/audit.h>
#include <linux/netlink.h>
#include <sys/socket.h>
#include <sys/time.h>

namespace gatehouse::pam_loginuid {
namespace {

struct StatusReply {
    nlmsghdr header;
    union {
        audit_status status;
        int negated_error;
    };
};

Result<Fd> request_status() {
    Fd kernel = open_audit_socket();
    if (!kernel) return fail_errno("cannot reach the kernel's audit system");
    const timeval time_limit{.tv_sec = 10};
    const sockaddr_nl address{.nl_family = AF_NETLINK};
    const nlmsghdr request{.nlmsg_len = sizeof(nlmsghdr), .nlmsg_type = AUDIT_GET, .nlmsg_flags = NLM_F_REQUEST};
    // Once connected, the socket hears from nobody but the kernel.
    if (setsockopt(kernel.get(), SOL_SOCKET, SO_RCVTIMEO, &time_limit, sizeof(time_limit)) != 0 ||
        connect(kernel.get(), reinterpret_cast<const sockaddr*>(&address), sizeof(address)) != 0 ||
        retry_interrupted([&] { return send(kernel.get(), &request, sizeof(request), 0); }) < 0)
        return fail_errno("cannot ask the kernel's audit system");
    return kernel;
}

} // namespace

Result<bool> is_audit_daemon_running() {
    const Fd kernel = TRY(request_status());
    StatusReply reply{};
    if (retry_interrupted([&] { return recv(kernel.get(), &reply, sizeof(reply), 0); }) < 0)
        return fail_errno("the kernel's audit system did not answer");
    if (reply.header.nlmsg_type == NLMSG_ERROR)
        return fail_code(-reply.negated_error, "the kernel's audit system refused to answer");
    return reply.header.nlmsg_type == AUDIT_GET && reply.status.pid != 0;
}

} // namespace gatehouse::pam_loginuid
