// Runs the built module with the test kit, as whoever runs the test.
#include <gatehouse/testing.hpp>

#include <gtest/gtest.h>
#include <unistd.h>

#ifndef MODULE_PATH
#define MODULE_PATH "pam_backup_codes.so"
#endif

namespace {

using gatehouse::Status;
using namespace gatehouse::test_kit;

class BackupCodes : public ::testing::Test {
protected:
    void SetUp() override { issue_codes(); }
    void issue_codes() const { policy.write(user, "1111-2222\n3333-4444\n"); }
    [[nodiscard]] Transaction typing(const char* code) const {
        Transaction login;
        login.user = user;
        login.answers = {code};
        return login;
    }

    const std::string user = gatehouse::find_account(getuid()).value().value().name;
    const TemporaryPolicy policy{"auth required " MODULE_PATH " dir=@DIR@ wait=0"};
};

TEST_F(BackupCodes, ACodeWorksOnce) {
    const Report first = run(policy, typing("3333-4444"));
    EXPECT_EQ(first.status, Status::success);
    EXPECT_EQ(first.prompts, std::vector<std::string>{"Backup code: "});
    EXPECT_EQ(policy.read(user), "1111-2222\n#333-4444\n");
    for (const char* code : {"3333-4444", "#333-4444", ""})
        EXPECT_EQ(run(policy, typing(code)).status, Status::auth_err);
}

TEST_F(BackupCodes, AFileThatOthersCanReadIsRefused) {
    policy.write(user, "1111-2222\n", 0644);
    EXPECT_EQ(run(policy, typing("1111-2222")).status, Status::system_err);
}

TEST_F(BackupCodes, NoFaultAdmitsAWrongCodeOrHarmsTheHost) {
    for (const Fault fault : {Fault::allocation, Fault::exhaustion, Fault::system_call, Fault::conversation})
        for (const char* code : {"wrong", "1111-2222"}) {
            const SweepReport report = sweep(policy, typing(code), fault, [&] { issue_codes(); });
            EXPECT_EQ(report.problems, Problems());
            EXPECT_GT(report.changed, 0);
        }
}

} // namespace
