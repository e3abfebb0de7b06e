#include <gatehouse/diagnostic.hpp>
#include <gatehouse/key_file.hpp>
#include <gatehouse/secret.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <gtest/gtest.h>
#include <unistd.h>

namespace gatehouse {
namespace {

using namespace std::string_view_literals;

std::string lines_of(std::string_view bytes) {
    const auto file = decode_text("f", bytes);
    if (!file) return file.error().to_string();
    std::string shown;
    for (const TextLine& line : file->lines) shown += concat(line.number, ':', line.text, '|');
    return shown;
}

TEST(TextFile, ReadsEveryWayOfSavingAlike) {
    for (const auto bytes : {"a\n\nb\n", "a\n\nb", "a\r\n\r\nb\r\n", "\ufeffa\n\nb\n", "a\r\rb\r", "a\r\r\n\nb\r"})
        EXPECT_EQ(lines_of(bytes), "1:a|2:|3:b|") << printable(bytes);
}

TEST(TextFile, KeepsACarriageReturnInsideALine) {
    EXPECT_EQ(lines_of("# a\rb\n"), "1:# a\rb|");
}

TEST(TextFile, NamesWhatItCannotRead) {
    EXPECT_EQ(lines_of("a\nbc\0d\n"sv), "f:2:3: a NUL byte has no place in a text file");
    for (const auto bytes : {"\xff\xfe#\0"sv, "\xfe\xff\0#"sv, "a\0b\0"sv, "\0a\0b"sv})
        EXPECT_EQ(lines_of(bytes), "f:1:1: the file is UTF-16 or UTF-32; save it as UTF-8");
}

TEST(TextFile, PassesOverTheZerosThatACrashLeaves) {
    EXPECT_EQ(lines_of("a\nb\n\0\0\0"sv), "1:a|2:b|");
    EXPECT_EQ(lines_of("\0\0\0\0\0"sv), "");
    EXPECT_EQ(lines_of("a\nb\0\0"sv), "f:2:2: a NUL byte has no place in a text file") << "the line may have been cut";
}

TEST(TextFile, DamageToAModulesFileCostsOnlyItsLines) {
    const TextFile file = decode_config("f", "abcd\nb\0\0c\nd\n"sv);
    ASSERT_EQ(file.lines.size(), 3U);
    EXPECT_EQ(file.lines[1].text, "b");
    EXPECT_TRUE(file.lines[1].is_damaged);
    EXPECT_FALSE(file.lines[2].is_damaged);
    EXPECT_EQ(file.recovered_lines.at(0).text, "bc");
    EXPECT_EQ(file.damage.value().where.to_string(), "f:2:2");
}

TEST(TextFile, RecoversTheLinesOfUtf16) {
    const TextFile file = decode_config("f", "\xff\xfex\0\r\0\n\0y\0"sv);
    EXPECT_EQ(file.lines.at(1).text, "");
    EXPECT_EQ(file.recovered_lines.at(0).text, "x");
    EXPECT_EQ(file.recovered_lines.at(1).text, "y");
}

TEST(TextFile, TellsLookalikesFromLetters) {
    EXPECT_EQ(find_lookalike("a\u00a0b"), "a no-break space");
    EXPECT_EQ(find_lookalike("a\xa0"), "a no-break space");
    EXPECT_EQ(find_lookalike("\u201cx\u201d"), "a typographic quote");
    EXPECT_EQ(find_lookalike("voil\u00e0"), std::nullopt);
}

TEST(Printable, EscapesWhatCouldForgeALineOrSteerATerminal) {
    EXPECT_EQ(printable("a\nb\x1b\x7f\u009b\t\u00e9"), "a\\x0ab\\x1b\\x7f\\xc2\\x9b\t\u00e9");
    EXPECT_EQ(quote(std::string(200, 'x')), concat('\'', std::string(80, 'x'), "...'"));
}

TEST(Strings, ParseOnlyWholeNumbersThatFit) {
    EXPECT_EQ(parse_integer<int>("-12"), -12);
    for (const auto text : {"", " 1", "1x", "+1", "2147483648"})
        EXPECT_EQ(parse_integer<int>(text), std::nullopt) << text;
}

TEST(Strings, SplitKeepsEmptyFieldsAndSplitWordsDoesNot) {
    EXPECT_EQ(join(split(":a::", ':'), "|"), "|a||");
    EXPECT_EQ(join(split_words(" a \tb "), "|"), "a|b");
}

TEST(KeyFile, GivesTheFirstValueWithItsPlace) {
    const auto file = decode_text("f", "#UMASK 1\nUMASKS 2\n umask = 027 # why\nUMASK 3\n");
    const auto found = find_key(*file, "UMASK");
    ASSERT_TRUE(found);
    EXPECT_EQ(found->value, "027");
    EXPECT_EQ(found->where.to_string(), "f:3:10");
}

TEST(ClosestWord, OffersOnlyNearMisses) {
    constexpr std::array words{"auth"sv, "account"sv};
    EXPECT_EQ(closest_word("acount", words), "account");
    EXPECT_EQ(closest_word("session", words), std::nullopt);
}

TEST(Secret, NeverGrows) {
    Secret secret = Secret::with_capacity(3);
    EXPECT_TRUE(secret.append("ab"));
    EXPECT_FALSE(secret.append("cd"));
    EXPECT_STREQ(secret.c_str(), "ab");
}

TEST(Secret, ComparisonIsExact) {
    EXPECT_TRUE(equal_in_constant_time("abc", "abc"));
    for (const auto guess : {"", "ab", "abcd", "abC"}) EXPECT_FALSE(equal_in_constant_time(guess, "abc")) << guess;
}

TEST(Root, NoLinkLeadsOutOfAnImage) {
    std::string image = testing::TempDir() + "image-XXXXXX";
    ASSERT_NE(mkdtemp(image.data()), nullptr);
    const std::array<std::pair<const char*, std::string>, 3> links{
        {{"/etc", image + "/absolute"}, {"../../..", image + "/up"}, {"loop", image + "/loop"}}};
    for (const auto& [target, path] : links) ASSERT_EQ(symlink(target, path.c_str()), 0);
    const Root root(image);
    EXPECT_EQ(root.locate("/absolute/passwd"), image + "/etc/passwd");
    EXPECT_EQ(root.locate("/up/etc/passwd"), image + "/etc/passwd");
    EXPECT_EQ(root.locate("/loop"), "");
    for (const auto& link : links) unlink(link.second.c_str());
    rmdir(image.c_str());
}

} // namespace
} // namespace gatehouse
