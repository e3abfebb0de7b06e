// The gates that read a table of rules: pam_access, pam_time and pam_limits.
#include "image.hpp"

#include <utmp.h>

#include <bit>

namespace gatehouse {
namespace {

using Tables = Image;

constexpr std::time_t monday_noon = 1704110400;
constexpr std::time_t hour = 3600;

TEST_F(Tables, AccessNamesTheRuleThatDecided) {
    write("/etc/security/access.conf", "# The crew\n+:(crew):192.0.2.0/24 tty1\n");
    write("/etc/security/access.d/rest.conf", "-:ALL:ALL\n");
    const Verdict admitted = decide("pam_access", {}, {.user = "alice", .tty = "/dev/tty1"});
    EXPECT_EQ(admitted.status(), Status::success);
    EXPECT_EQ(admitted.where(), at("/etc/security/access.conf", 2));
    EXPECT_EQ(decide("pam_access", {}, {.user = "bob", .remote_host = "192.0.2.1"}).to_string(),
              "access denied for user `bob' from `192.0.2.1' (/etc/security/access.d/rest.conf:1)");
    EXPECT_EQ(decide("pam_access", {}, {.user = "ghost"}).status(), Status::user_unknown);
    EXPECT_EQ(log, "");
}

TEST_F(Tables, AccessGoesByTheImagesHostName) {
    write("/etc/hostname", "vault\n");
    write("/etc/own", "-:alice@vault bob@other:ALL\n");
    EXPECT_TRUE(decide("pam_access", {"accessfile=/etc/own"}, {.user = "alice"}).refuses());
    EXPECT_FALSE(decide("pam_access", {"accessfile=/etc/own"}, {.user = "bob"}).refuses());
}

TEST_F(Tables, AccessSaysWhatAnImageCannotTell) {
    write("/etc/security/access.conf", "+:@admins:ALL\n+:ALL:127.0.0.0/8\n-:ALL:ALL\n");
    EXPECT_EQ(decide("pam_access", {}, {.user = "alice", .remote_host = "localhost"}).where().line, 3U);
    EXPECT_NE(log.find("cannot look up the netgroup 'admins' in an image"), std::string::npos);
    EXPECT_NE(log.find("cannot look up 'localhost' in an image"), std::string::npos);
}

TEST_F(Tables, TimeGoesByTheHostsClock) {
    write("/etc/security/time.conf", "*;*;bob;Al0000-2400\nlogin;tty*;!root;Wk0900-1700\n");
    const Login login{.service = "login", .user = "alice", .tty = "/dev/tty1"};
    EXPECT_EQ(decide("pam_time", {}, login, monday_noon).status(), Status::success);
    EXPECT_EQ(decide("pam_time", {}, login, monday_noon + (5 * hour)).to_string(),
              "user alice rejected at this time (/etc/security/time.conf:2)");
}

TEST_F(Tables, LimitsCountsTheImagesLogins) {
    write("/etc/security/limits.conf", "* soft core 0\n@crew - maxlogins 1\n");
    EXPECT_EQ(decide("pam_limits", {}, {.user = "alice"}).status(), Status::success);
    utmp entry{};
    entry.ut_type = USER_PROCESS;
    std::ranges::copy(std::string_view("alice"), entry.ut_user);
    const auto bytes = std::bit_cast<std::array<char, sizeof(entry)>>(entry);
    write(_PATH_UTMP, {bytes.data(), bytes.size()});
    EXPECT_EQ(decide("pam_limits", {}, {.user = "alice"}).to_string(),
              "Too many logins (max 1) for alice (/etc/security/limits.conf:2)");
    EXPECT_EQ(decide("pam_limits", {"utmp_early"}, {.user = "alice"}).status(), Status::success);
    EXPECT_EQ(decide("pam_limits", {}, {.user = "bob"}).status(), Status::success);
}

} // namespace
} // namespace gatehouse
