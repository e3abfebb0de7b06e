// The module's options. They stand for systemd's own module too.
#pragma once

#include "sessions.hpp"

#include <gatehouse/account.hpp>
#include <gatehouse/options.hpp>

#include <map>

namespace gatehouse::pam_systemd {

using sessions::KillPolicy;
using sessions::Limits;
using sessions::unlimited;
using Names = std::vector<std::string>;

Reading<bool> read_kill_switch(std::string_view text);
Reading<Names> read_users(std::string_view text);
Reading<Names> read_controllers(std::string_view text);
Reading<std::string> read_cgroup_root(std::string_view text);
Reading<std::uint64_t> read_memory(std::string_view text);
Reading<std::uint64_t> read_tasks(std::string_view text);
Reading<std::string> read_identifier(std::string_view text);

/// For an option that systemd's module has too.
constexpr OptionMarks shared_option(const char* placeholder = nullptr) {
    return {.placeholder = placeholder, .finding = "bad-option-value"};
}
constexpr OptionMarks own_option(const char* placeholder = nullptr) {
    return {.placeholder = placeholder, .finding = "bad-option-value", .is_not_in_linux_pam = true};
}

/// Nothing is guessed of its value, and no repetition makes up for a fault.
template <typename T>
class KillOption final : public TypedOption<T> { // NOLINT(*-virtual-class-destructor): a plain member
public:
    using Reader = Reading<T> (*)(std::string_view text);

    KillOption(const char* name, Reader reader, const char* usual, const char* help, const char* placeholder)
        : TypedOption<T>(name, reader(usual).value, help, own_option(), placeholder), reader_(reader),
          usual_text_(usual) {}

    [[nodiscard]] std::string usual_text() const override { return usual_text_; }
    /// Each time that it was written, by position; nothing for a faulty one.
    [[nodiscard]] const auto& each_given() const { return each_given_; }

private:
    Option::Fault read(std::string_view text) override {
        Reading<T> reading = reader_(text);
        each_given_.emplace(this->position(), reading.value);
        if (!reading.value) reading.fault += "; nothing is killed";
        return this->take(std::move(reading));
    }

    Reader reader_;
    const char* usual_text_;
    std::map<unsigned, std::optional<T>> each_given_;
};

struct KillOptions {
    KillOption<bool> session{"kill-session", read_kill_switch, "no", "Kill the session's processes at its logout.",
                             "yes|no"};
    KillOption<bool> user{"kill-user", read_kill_switch, "no", "Kill all the user's processes at the last logout.",
                          "yes|no"};
    KillOption<Names> only_users{"kill-only-users", read_users, "",
                                 "Names or uids. If there are any, the two kill options apply to them alone.", "LIST"};
    KillOption<Names> exclude_users{"kill-exclude-users", read_users, "root",
                                    "Names or uids that the two kill options never apply to, whatever else the rule "
                                    "says. A list replaces the default. If the option is repeated, the lists add up.",
                                    "LIST"};
};

/// Of systemd's module alone.
struct AbsentOptions {
    static constexpr const char* help =
        "Only systemd's own module has it, in later versions. This one logs it as unknown.";
    Text area{"area", "", help};
    Text bounding_set{"default-capability-bounding-set", "", help, {.placeholder = "LIST"}};
    Text ambient_set{"default-capability-ambient-set", "", help, {.placeholder = "LIST"}};
};

struct Settings {
    Boolean create_session{"create-session", true,
                           "Whether the login is a session, with an id and a group of its own. Turn it off for "
                           "services that should end with the user's last session: such a login does not hold off "
                           "`kill-user=`, and `kill-session=` does not apply to it.",
                           own_option()};
    KillOptions kill;
    Parsed<Names> controllers{"controllers", read_controllers, "",
                              "Controllers in which the user and the session get groups too; on v2 they are enabled "
                              "down to the session. `controllers=cpu` gives each user an equal share, however many "
                              "processes they run. One that the host lacks is logged and skipped.",
                              own_option("LIST")};
    Parsed<Names> reset_controllers{
        "reset-controllers", read_controllers, "cpu",
        "v1 controllers, other than the above, in which the login process moves to the root group.",
        own_option("LIST")};
    Parsed<std::uint64_t> memory_max{"memory-max", read_memory, "",
                                     "A limit on the memory of all the user's processes together. It may end in `K`, "
                                     "`M`, `G` or `T`; `max` lifts it.",
                                     own_option("SIZE")};
    Parsed<std::uint64_t> tasks_max{"tasks-max", read_tasks, "",
                                    "A limit on the number of the user's tasks; `max` lifts it.", own_option("N")};
    Number cpu_weight{"cpu-weight",
                      {.least = 1, .most = 10000},
                      "The weight of all the user's processes together, from 1 to 10000; 100 is usual.",
                      own_option()};
    Boolean standalone{"standalone", false, "Work on a host that was not booted with systemd.", own_option()};
    Parsed<std::string> cgroup_root{"cgroup-root", read_cgroup_root, "",
                                    "Put /user beneath this existing group, and keep out of hierarchies that lack it. "
                                    "Give a path within the hierarchy (/logins), or the group's directory "
                                    "(/sys/fs/cgroup/unified/logins), which also chooses the hierarchy that tracks.",
                                    own_option("PATH")};
    Number timeout{"timeout",
                   {.least = 1,
                    .most = 600,
                    .usual = std::chrono::duration_cast<std::chrono::seconds>(sessions::default_time_limit).count()},
                   "The longest wait for a lock, for processes to go, or for an answer from logind. From 1 to 600.",
                   own_option("SECONDS")};
    Parsed<std::string> session_type{"type", read_identifier, "", "The session's type, for logind alone.",
                                     shared_option("WORD")};
    Parsed<std::string> session_class{"class", read_identifier, "", "The session's class, for logind alone.",
                                      shared_option("WORD")};
    Parsed<std::string> desktop{"desktop", read_identifier, "", "The session's desktop, for logind alone.",
                                shared_option("WORD")};
    Flag debug{"debug", "Log each open and close."};
    Boolean debug_switch{"debug", std::nullopt, "The same as a switch, which overrides the plain word.",
                         shared_option()};
    AbsentOptions absent;
    UnknownWords unknown;

    [[nodiscard]] bool is_debugging() const { return debug_switch.get().value_or(debug); }
};

/// The first unknown word that may have been meant as a kill option, or as part of one.
std::optional<Diagnostic> find_near_miss(const Settings& settings);

/// No killing after any fault in the kill options, or if the lists spare the account. A name stands for every account
/// with its uid.
Result<KillPolicy> kill_policy_for(const Settings& settings, const Account& account);

sessions::LoginOptions login_options(const Settings& settings);

} // namespace gatehouse::pam_systemd
