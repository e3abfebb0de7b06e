// The options of pam_listfile, and the rule that they make in spite of a slip.
#pragma once

#include <gatehouse/options.hpp>

namespace gatehouse::pam_listfile {

enum class Listed : std::uint8_t { user, tty, rhost, ruser, group, shell };
enum class Sense : std::uint8_t { allow, deny };
enum class OnError : std::uint8_t { succeed, fail };

// Unlike a Choice, these give the likeliest reading of a misspelt word.
Reading<Listed> read_item(std::string_view text);
Reading<Sense> read_sense(std::string_view text);

inline constexpr const char* bad_option_value = "bad-option-value";

struct Settings {
    Parsed<Listed> item{"item",
                        read_item,
                        "",
                        "What the file lists: `user`, `group` (any of the user's), `shell`, `tty` (with or without "
                        "/dev/), `rhost` or `ruser`.",
                        {.placeholder = "ITEM", .finding = bad_option_value, .is_required = true}};
    Parsed<Sense> sense{"sense",
                        read_sense,
                        "",
                        "`allow` admits only what is listed; `deny` admits only what is not.",
                        {.placeholder = "allow|deny", .finding = bad_option_value, .is_required = true}};
    Path file{"file",
              "",
              "The list: a regular file, not a link, not world writable, and of at most 64 MiB.",
              {.is_required = true}};
    Choice<OnError> onerr{"onerr",
                          "succeed|fail",
                          OnError::fail,
                          "The result when the list is absent or may not be opened, and for the shell of an unknown "
                          "user. An unprotected list always refuses.",
                          {.finding = bad_option_value}};
    Text apply{"apply",
               "",
               "With `item=tty` or `item=rhost`, check only this user, or the members of `@GROUP`.",
               {.placeholder = "WHO"}};
    Flag quiet{"quiet", "Log neither a refusal nor an absent list."};
    Flag audit{"audit", "Log the name of a refused user who has no account.", {.is_not_in_linux_pam = true}};
    UnknownWords unknown;
};

struct Rule {
    Listed item = Listed::user;
    bool allows_listed = false;
    std::string path;
    Status on_error = Status::service_err;
    std::optional<std::string> apply; ///< A user, or "@group".
    /// The arguments have a slip, and the members above are their likeliest reading.
    bool is_faulty = false;
    /// That slip, unless it is in an option's value: those are reported as they are read.
    std::string fault;
    /// False if the slip leaves no rule to apply, or `onerr` does not excuse it. The result is then `on_error`.
    bool has_reading = true;

    static Rule of(const Settings& settings);
    [[nodiscard]] bool uses_apply() const { return item == Listed::tty || item == Listed::rhost; }
};

} // namespace gatehouse::pam_listfile
