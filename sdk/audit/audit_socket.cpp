#include <gatehouse/audit_socket.hpp>

#include <linux/netlink.h>
#include <sys/socket.h>

#include <cstring>

namespace gatehouse {
namespace {

// The kernel overwrites the last byte of the text, so a NUL must follow it.
std::string audit_packet(int type, std::string_view record) {
    const nlmsghdr header{.nlmsg_len = static_cast<std::uint32_t>(NLMSG_SPACE(record.size() + 1)),
                          .nlmsg_type = static_cast<std::uint16_t>(type),
                          .nlmsg_flags = NLM_F_REQUEST,
                          .nlmsg_seq = 1};
    std::string packet(header.nlmsg_len, '\0');
    std::memcpy(packet.data(), &header, sizeof header);
    record.copy(&packet[sizeof header], record.size());
    return packet;
}

// The kernel deals with a packet inside sendto(), and answers if it fails, so by now no answer means no error.
int refusal_on(BorrowedFd socket) {
    struct {
        nlmsghdr header;
        nlmsgerr body;
    } answer{};
    if (retry_interrupted([&] { return recv(socket.get(), &answer, sizeof answer, MSG_DONTWAIT); }) < 0)
        return errno == EAGAIN ? 0 : errno;
    return answer.header.nlmsg_type == NLMSG_ERROR ? -answer.body.error : EPROTO;
}

} // namespace

Fd open_audit_socket() {
    return Fd(socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_AUDIT));
}

int deliver_audit_record(BorrowedFd socket, int type, std::string_view record) {
    const std::string packet = audit_packet(type, record);
    const sockaddr_nl kernel{.nl_family = AF_NETLINK};
    const ssize_t sent = retry_interrupted([&] {
        return sendto(socket.get(), packet.data(), packet.size(), 0, reinterpret_cast<const sockaddr*>(&kernel),
                      sizeof kernel);
    });
    return sent < 0 ? errno : refusal_on(socket);
}

} // namespace gatehouse
