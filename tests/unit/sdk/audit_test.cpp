#include <gatehouse/audit_field.hpp>
#include <gatehouse/audit_socket.hpp>

#include <gtest/gtest.h>

#include <linux/audit.h>

using namespace gatehouse;

TEST(AuditSocket, TheKernelsRefusalIsSeenWithoutWaiting) {
    const Fd kernel = open_audit_socket();
    if (!kernel) GTEST_SKIP() << "this kernel has no auditing";
    constexpr int no_such_type = 9999;
    const int code = deliver_audit_record(kernel, no_such_type, "op=test");
    EXPECT_TRUE(code == EINVAL || code == ECONNREFUSED) << code; // The second, in a user namespace.
}

TEST(AuditField, TheLongestPartsLeaveRoomForTheResult) {
    const std::string huge(20'000, ' ');
    const std::size_t longest_program = 2 * longest_audit_field;
    const std::size_t account_address_and_names = 256;
    EXPECT_EQ(plain_audit_value(huge), std::string(longest_audit_field - 3, '?') + "...");
    EXPECT_LT(shortened_for_audit(huge, longest_audit_text).size() + (2 * plain_audit_value(huge).size()) +
                  longest_program + account_address_and_names,
              std::size_t{AUDIT_MESSAGE_TEXT_MAX});
}
