#include "image.hpp"

namespace gatehouse {
namespace {

constexpr std::time_t day = 86'400;
constexpr Login alice{.user = "alice"};
constexpr Login alices_account{.operation = Operation::acct_mgmt, .user = "alice"};

class Passwords : public Image {
protected:
    void fail_three_times(const std::string& tally, std::uint64_t time) const {
        const struct {
            std::array<char, 54> source{};
            std::uint16_t flags = 1;
            std::uint64_t time = 0;
        } attempt{.time = time};
        const std::string_view record(reinterpret_cast<const char*>(&attempt), sizeof attempt);
        write(tally, concat(record, record, record));
    }
};

TEST_F(Passwords, ALockNamesItsTallyAndLapses) {
    fail_three_times("/var/run/faillock/alice", day);
    EXPECT_EQ(decide("pam_faillock", {"preauth"}, alice, day + 600).to_string(),
              "user alice is locked out after 3 failed logins (/var/run/faillock/alice)");
    EXPECT_EQ(decide("pam_faillock", {"authsucc"}, alice, day + 601).status(), Status::success);
    EXPECT_EQ(decide("pam_faillock", {}, alices_account, day).status(), Status::success);
    EXPECT_EQ(decide("pam_faillock", {"preauth"}, alice, day).status(), Status::auth_err) << "nothing was cleared";
}

TEST_F(Passwords, DecidingCountsNothing) {
    EXPECT_EQ(decide("pam_faillock", {"authfail", "deny=1"}, alice, day).status(), Status::ignore);
    EXPECT_EQ(decide("pam_faillock", {"preauth", "deny=1"}, alice, day).status(), Status::success);
}

TEST_F(Passwords, TheRulesLastUsableValueOverridesTheFile) {
    write("/etc/security/faillock.conf", "dir = /tallies\ndeny = 4\n");
    fail_three_times("/tallies/alice", day);
    EXPECT_FALSE(decide("pam_faillock", {"deny=x"}, alice, day).refuses());
    EXPECT_TRUE(decide("pam_faillock", {"deny=3", "deny=x"}, alice, day).refuses());
    EXPECT_TRUE(decide("pam_faillock", {"DENY=3"}, alice, day).refuses());
    EXPECT_FALSE(decide("pam_faillock", {"deny=3", "admin_group=crew"}, alice, day).refuses());
}

TEST_F(Passwords, TheAccountCheckNamesTheLineOfShadow) {
    write("/etc/shadow", "root:*:100::::::\nalice:*:100:0:30:7::200:\n");
    const auto on_day = [&](int number) { return decide("pam_unix", {}, alices_account, number * day); };
    EXPECT_EQ(on_day(100).status(), Status::success);
    EXPECT_EQ(on_day(129).notice(), "Warning: your password will expire in 1 day.");
    EXPECT_EQ(on_day(131).status(), Status::new_authtok_reqd);
    EXPECT_EQ(on_day(200).to_string(), "account alice has expired (account expired) (/etc/shadow:2)");
}

TEST_F(Passwords, ALineThatTheCLibrarySkipsIsNoEntry) {
    write("/etc/shadow", "alice:*:soon::::::\n");
    EXPECT_EQ(decide("pam_unix", {}, alices_account).status(), Status::authinfo_unavail);
    EXPECT_EQ(decide("pam_unix", {"broken_shadow"}, alices_account).status(), Status::success);
}

TEST_F(Passwords, NoPasswordIsForeseen) {
    write("/etc/shadow", "alice::100::::::\n");
    EXPECT_EQ(decide("pam_unix", {}, alice).status(), Status::system_err);
}

} // namespace
} // namespace gatehouse
