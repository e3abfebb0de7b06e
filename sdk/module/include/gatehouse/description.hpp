// What a module tells the prover: what its success means, and which results each operation can give.
//
//     static void describe(const Settings& settings, Description& it) {
//         it.always().returns(ignore_or_failure).returns(Operation::setcred, {Status::success});
//         it.with(settings.trust).is(Role::trust).returns(any_result);
//     }
//
// Sections apply in order, like those of a catalogue file, which they can therefore be written as.
#pragma once

#include <gatehouse/options.hpp>
#include <gatehouse/result_set.hpp>

#include <deque>

namespace gatehouse {

enum class Role : std::uint8_t {
    unknown,
    credential, ///< Its success shows who the user is.
    trust,      ///< Its success is a deliberate reason to ask for no credential.
    selector,   ///< Picks out people by name: trust where its success stops or jumps, a gate elsewhere.
    gate,       ///< May refuse, but its success says nothing about who the user is.
    helper,
};
inline constexpr std::array<const char*, 6> role_names{"unknown", "credential", "trust", "selector", "gate", "helper"};

enum class Trait : std::uint8_t {
    retired,
    unguessable, ///< Lock-out need not count its failures.
    asks_new_password,
    // Of lock-out rules.
    refuses_locked,
    counts_failure,
    counts_only_guesses,
    clears_failures,
};
inline constexpr std::array<const char*, 7> trait_names{"retired",        "unguessable",    "asks-new-password",
                                                        "refuses-locked", "counts-failure", "counts-only-guesses",
                                                        "clears-failures"};

inline constexpr std::array all_operations{Operation::authenticate, Operation::setcred,       Operation::acct_mgmt,
                                           Operation::open_session, Operation::close_session, Operation::chauthtok};

inline constexpr ResultSet success_or_failure = ResultSet{Status::success} | ResultSet::failures();
inline constexpr ResultSet ignore_or_failure = ResultSet{Status::ignore} | ResultSet::failures();
inline constexpr ResultSet success_ignore_or_failure = success_or_failure | ignore_or_failure;

/// What it leaves unset stays as earlier sections had it.
struct DescriptionSection {
    std::vector<std::string> condition; ///< It is about rules with any of these arguments; about all if empty.
    std::optional<Role> role;
    std::optional<std::string> summary;
    bool clears_traits = false;
    std::vector<Trait> traits;
    std::array<std::optional<ResultSet>, operation_count> results;
    /// What only Linux-PAM's module of this name can return besides. A proof must hold for both.
    std::array<ResultSet, operation_count> linux_pam_results;

    DescriptionSection& is(Role new_role);
    /// Completes "it ...".
    DescriptionSection& does(std::string new_summary);
    DescriptionSection& has(Trait trait);
    /// Drops the traits of earlier sections.
    DescriptionSection& has_only(Trait trait);
    /// From every operation.
    DescriptionSection& returns(ResultSet possible);
    DescriptionSection& returns(Operation operation, ResultSet possible);
    DescriptionSection& in_linux_pam_also_returns(Operation operation, ResultSet possible);
};

class Description {
public:
    struct Entry {
        DescriptionSection section;
        bool applies = true;
        std::string argument; ///< The member of the condition that the rule has.
    };

    DescriptionSection& always() { return entries_.emplace_back().section; }
    /// For rules that give the option.
    DescriptionSection& with(const Option& option) { return with_value(option, "", option.is_given()); }
    template <typename Enum>
    DescriptionSection& with(const Choice<Enum>& option, Enum value) {
        return with_value(option, option.word_for(value), option.given() == value);
    }
    /// For rules that give it that value, which is written as `word`.
    template <typename T>
    DescriptionSection& with(const Parsed<T>& option, const T& value, std::string_view word) {
        return with_value(option, word, option.given() == value && !option.is_faulty());
    }
    /// For rules that have any of these words.
    DescriptionSection& with(const OtherWords& words, std::vector<std::string> any);

    [[nodiscard]] const std::deque<Entry>& entries() const { return entries_; }

private:
    DescriptionSection& with_value(const Option& option, std::string_view value, bool is_met);
    /// `met` is the position in the condition of what the rule has, or else its length.
    DescriptionSection& add(std::vector<std::string> condition, std::size_t met);

    std::deque<Entry> entries_;
};

} // namespace gatehouse
