// Typed options, and what is written from a declaration.
#include <gatehouse/describe.hpp>

#include <gmock/gmock.h>

namespace {

using namespace gatehouse;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

enum class Sense : std::uint8_t { allow, deny };

struct Sample {
    static constexpr About about{.summary = "is a sample", .role = Role::gate};
    struct Shared {
        Flag trust{"trust", "Trust `every_one`.", {.alias = "rely"}};
    };
    struct Settings {
        Shared shared;
        Number tries{"tries", {.least = 1, .most = 9, .usual = 3}, "Ask this often.", {.alias = "retry"}};
        Mode umask{"umask", 022, "The mask."};
        Choice<Sense> sense{"sense", "allow|deny", Sense::allow, "The sense.", {.is_for_passwords = true}};
        File table{"/etc/sample.conf", "The table."};
    };
    static void describe(const Settings& settings, Description& it) {
        it.always().returns(Operation::authenticate, ignore_or_failure);
        it.with(settings.shared.trust).is(Role::trust).returns(Operation::authenticate, {Status::success});
    }
};

struct Branching : Sample {
    static void describe(const Settings& settings, Description& it) {
        if (*settings.sense == Sense::deny) it.always().is(Role::trust);
    }
};

TEST(Options, DefaultsStandUntilAValueIsGivenAndTheLastCounts) {
    Sample::Settings settings;
    const std::array words{"tries=4", "retry=5", "sense=deny", "debug", "luod", "trust=1"};
    const auto faults = OptionList(settings).parse(Arguments(words));
    EXPECT_EQ(*settings.tries, 5);
    EXPECT_EQ(*settings.umask, 022U);
    EXPECT_EQ(*settings.sense, Sense::deny);
    EXPECT_FALSE(settings.shared.trust);
    EXPECT_TRUE(faults.bad_values.empty());
    EXPECT_THAT(faults.unknown_words, ElementsAre("luod", "trust=1"));
}

TEST(Options, ABadValueIsReportedAndLeavesTheDefault) {
    Sample::Settings settings;
    const std::array words{"umask=0O77", "tries=10", "sense=dney"};
    const auto faults = OptionList(settings).parse(Arguments(words));
    ASSERT_EQ(faults.bad_values.size(), 3U);
    EXPECT_THAT(faults.bad_values[0].message, HasSubstr("option umask= needs an octal number"));
    EXPECT_EQ(*settings.umask, 022U);
    EXPECT_EQ(*settings.tries, 3);
    EXPECT_TRUE(settings.sense.is_faulty());
}

TEST(Options, ACommandsOwnArgumentsAreNoOptions) {
    struct {
        Flag quiet{"quiet", ""};
        Flag loud{"loud", ""};
        OtherWords command{"COMMAND", OtherWords::Extent::after_options, ""};
    } settings;
    const std::array words{"QUIET", "/bin/echo", "loud", "debug"};
    EXPECT_TRUE(OptionList(settings).parse(Arguments(words), true).unknown_words.empty());
    EXPECT_TRUE(settings.quiet && !settings.loud);
    EXPECT_THAT(settings.command.get(), ElementsAre("/bin/echo", "loud", "debug"));
}

TEST(Declaration, GivesACatalogueFile) {
    EXPECT_EQ(catalogue_file(detail::declare<Sample>("pam_sample", {Operation::authenticate})).value(),
              "# Written from the declaration of pam_sample.\n[pam_sample]\nprovides = auth\n"
              "options = debug trust rely tries= retry= umask=\npassword-options = sense=\n"
              "\n[pam_sample]\nrole = gate\nsummary = is a sample\n"
              "\n[pam_sample]\nauthenticate = failures ignore\n"
              "\n[pam_sample with trust rely]\nrole = trust\nauthenticate = success\n");
}

TEST(Declaration, GivesNoCatalogueFileThatWouldBeFalse) {
    const auto file = catalogue_file(detail::declare<Branching>("pam_sample", {Operation::authenticate}));
    ASSERT_FALSE(file.has_value());
    EXPECT_THAT(file.error().message, HasSubstr("'sense=deny'"));
}

TEST(Declaration, FillsInTheManualPageWhichMustHaveAPlaceForIt) {
    const Declaration module = detail::declare<Sample>("pam_sample", {Operation::authenticate});
    const std::string page = manual_page(module, decode_config("page", "@SYNOPSIS@\n@OPTIONS@\n@FILES@\n")).value();
    EXPECT_THAT(page, HasSubstr("*pam\\_sample.so* [*trust*] [*tries=*_N_] [*umask=*_MODE_] [*sense=allow|deny*]\n"));
    EXPECT_THAT(page, HasSubstr("*trust*\n\tTrust *every\\_one*. It may also be spelt *rely*.\n"));
    EXPECT_THAT(page, HasSubstr("*umask=*_MODE_\n\tThe mask. The default is *022*.\n"));
    EXPECT_THAT(page, HasSubstr("_/etc/sample.conf_\n\tThe table.\n"));
    EXPECT_EQ(manual_page(module, decode_config("page", "@SYNOPSIS@\n")).error().message, "add the line @OPTIONS@");
}

TEST(Verdict, NeitherARefusalNorAnErrorCanAdmit) {
    EXPECT_EQ(refuse(Status::success, {}, "no").status(), Status::perm_denied);
    EXPECT_EQ(Verdict(fail(Status::success, "no")).status(), Status::system_err);
    EXPECT_EQ(refuse(Status::auth_err, at("/etc/x", 3), "closed").to_string(), "closed (/etc/x:3)");
}

} // namespace
