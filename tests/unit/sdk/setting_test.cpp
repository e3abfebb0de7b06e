#include <gatehouse/setting.hpp>

#include <gtest/gtest.h>

namespace gatehouse {
namespace {

TEST(Setting, ASpellingWithOneMeaningReadsAsTheCleanOne) {
    for (const auto text : {"\"027\"", "'027'", "027;", "\"027\";", "\u00a0027", "\u201c027\u201d"}) {
        EXPECT_EQ(read_mode(text).value, 027U) << text;
        EXPECT_NE(read_mode(text).fault, "") << text;
    }
    EXPECT_EQ(read_mode("027").fault, "");
    EXPECT_EQ(read_boolean("\"Yes\"").value, true);
}

TEST(Setting, ANumberIsItsLeadingDigits) {
    EXPECT_EQ(read_number("15m", 0, 99).value, 15);
    EXPECT_EQ(read_number("15m", 0, 99).fault, "needs a number from 0 to 99, not '15m'; 15 is used");
    EXPECT_EQ(read_number("+7", 0, 99).fault, "");
    for (const auto text : {"", "m", "-1", "100", "99999999999999999999"})
        EXPECT_EQ(read_number(text, 0, 99).value, std::nullopt) << text;
}

TEST(Setting, NoSlipMakesAMaskOfZero) {
    for (const auto text : {"", "0O77", "0x1f", "089", "u=rwx"}) EXPECT_EQ(read_mode(text).value, std::nullopt) << text;
    EXPECT_EQ(read_mode("000").value, 0U);
    EXPECT_EQ(read_mode("77x").value, 077U);
}

} // namespace
} // namespace gatehouse
