// The gates that test the account or look it up in a list, deciding over an image.
#include "image.hpp"

#include <clocale>

namespace gatehouse {
namespace {

using Gates = Image;

TEST_F(Gates, NologinNamesItsNoticeAndSparesRoot) {
    EXPECT_EQ(decide("pam_nologin", {}, {.user = "alice"}).status(), Status::ignore);
    write("/etc/nologin", "Back soon\n");
    const Verdict verdict = decide("pam_nologin", {}, {.user = "alice"});
    EXPECT_EQ(verdict.status(), Status::auth_err);
    EXPECT_EQ(verdict.to_string(), "logins are closed (/etc/nologin)");
    EXPECT_EQ(verdict.notice(), "Back soon\n");
    EXPECT_EQ(decide("pam_nologin", {}, {.user = "root"}).status(), Status::ignore);
}

TEST_F(Gates, ListfileNamesTheLineThatRefuses) {
    write("/etc/list", "bob\ncrew\n");
    const auto by = [&](const char* item, const char* user) {
        return decide("pam_listfile", {item, "sense=deny", "file=/etc/list"}, {.service = "ftp", .user = user});
    };
    EXPECT_EQ(by("item=user", "bob").to_string(), "Refused user bob for service ftp (/etc/list:1)");
    EXPECT_EQ(by("item=group", "alice").where(), at("/etc/list", 2));
    EXPECT_EQ(by("item=user", "alice").status(), Status::success);
}

TEST_F(Gates, ShellsReadsTheImagesAccountsAndList) {
    write("/etc/shells", "# valid\n/bin/sh\n");
    EXPECT_EQ(decide("pam_shells", {}, {.user = "alice"}).where(), at("/etc/shells", 2));
    EXPECT_EQ(decide("pam_shells", {}, {.user = "bob"}).to_string(),
              "the shell of bob, '/bin/false', is not listed (/etc/shells)");
}

TEST_F(Gates, SecurettyAsksTheImageForItsConsole) {
    write("/etc/securetty", "tty1\n");
    write("/proc/cmdline", "console=ttyS0,115200\n");
    const auto on = [&](const char* tty) { return decide("pam_securetty", {}, {.user = "root", .tty = tty}); };
    EXPECT_EQ(on("/dev/tty1").where(), at("/etc/securetty", 1));
    EXPECT_EQ(on("ttyS0").where(), at("/proc/cmdline"));
    EXPECT_EQ(on("pts/0").status(), Status::auth_err);
}

TEST_F(Gates, SucceedIfNamesTheConditionThatFails) {
    const std::vector rule{"uid", ">", "1000", "user", "ingroup", "crew"};
    EXPECT_EQ(decide("pam_succeed_if", rule, {.user = "alice"}).status(), Status::success);
    EXPECT_EQ(decide("pam_succeed_if", rule, {.user = "bob"}).reason(),
              R"(requirement "user ingroup crew" not met by user "bob")");
}

TEST_F(Gates, SucceedIfMatchesAGlobInTheProgramsLocale) {
    locale_t utf8 = newlocale(LC_ALL_MASK, "C.UTF-8", nullptr);
    ASSERT_NE(utf8, nullptr);
    locale_t earlier = uselocale(utf8);
    EXPECT_EQ(decide("pam_succeed_if", {"user", "=~", "j?rg"}, {.user = "j\u00f6rg"}).status(), Status::success);
    uselocale(earlier);
    freelocale(utf8);
}

TEST_F(Gates, SucceedIfDoesNotTakeThisMachinesNetgroupsForAnImages) {
    EXPECT_EQ(decide("pam_succeed_if", {"user", "notinnetgr", "x"}, {.user = "bob"}).status(), Status::system_err);
}

TEST_F(Gates, UsertypeReadsTheImagesLoginDefs) {
    write("/etc/login.defs", "UID_MIN 1002\n");
    EXPECT_EQ(decide("pam_usertype", {"isregular"}, {.user = "alice"}).status(), Status::auth_err);
    EXPECT_EQ(decide("pam_usertype", {"isregular"}, {.user = "bob"}).status(), Status::success);
}

TEST_F(Gates, WheelAndRootokJudgeTheCaller) {
    EXPECT_EQ(decide("pam_wheel", {"group=crew"}, {.user = "root", .caller_uid = 1001}).status(), Status::ignore);
    EXPECT_EQ(decide("pam_wheel", {"group=crew"}, {.user = "root", .caller_uid = 1002}).reason(),
              "Access denied to 'bob' for 'root': the caller is not in 'crew'");
    EXPECT_EQ(decide("pam_rootok", {}, {.user = "bob", .caller_uid = 0}).status(), Status::success);
    EXPECT_EQ(decide("pam_rootok", {}, {.user = "root", .caller_uid = 1002}).status(), Status::auth_err);
}

TEST_F(Gates, LocaluserReadsTheImagesPasswd) {
    EXPECT_EQ(decide("pam_localuser", {}, {.user = "alice"}).status(), Status::success);
    EXPECT_EQ(decide("pam_localuser", {}, {.user = "daemon"}).to_string(), "the user is not local (/etc/passwd)");
}

} // namespace
} // namespace gatehouse
