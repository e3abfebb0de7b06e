// The look-ups that the rules of a table need for one login. One that fails ends nothing: it answers "maybe".
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/host.hpp>
#include <gatehouse/netgroup.hpp>
#include <gatehouse/verdict.hpp>

#include <map>

namespace gatehouse {

/// In this order, std::min() is "and" and std::max() is "or".
enum class Truth : std::uint8_t { no, maybe, yes };

inline Truth truth(bool is_so) {
    return is_so ? Truth::yes : Truth::no;
}
inline Truth opposite(Truth value) {
    return value == Truth::maybe ? value : truth(value == Truth::no);
}

/// Whether a name that stands for nobody is worth a second look and a word in the log: where that lets someone in.
enum class IfUnknown : std::uint8_t { ignore, report };

/// What a refusal rests on.
enum class Basis : std::uint8_t {
    sound,   ///< A line with no fault.
    literal, ///< A faulty line, word for word as Linux-PAM applies it.
    guess    ///< Any other reading of a faulty line.
};

class RuleLookups {
public:
    /// The host must outlast it.
    RuleLookups(const Host& host, std::string_view user) : host_(host), user_(user) {}
    RuleLookups(const Host& host, const Account& account) : host_(host), user_(account.name), account_(account) {}

    /// The place of the faults that follow.
    void enter(const Location& rule) { rule_ = &rule; }

    Truth is_in_group(const std::string& group, IfUnknown if_unknown);
    /// For a word that is another user's name or else a group's.
    Truth is_in_group_unless_user(const std::string& name, IfUnknown if_unknown);
    /// In an image it is "maybe", unless the netgroup is surely missing.
    Truth is_in_netgroup(const std::string& netgroup, const NetgroupMember& member, IfUnknown if_unknown);
    /// An error is noted, and is "maybe".
    Truth settle(const Result<bool>& answer);

    /// Nothing if there is none, or if it cannot be looked up.
    const Account* account();
    /// Root with no remote host, whom no fault may lock out, because that is who will mend it.
    bool is_root_at_hand(const Login& login);
    /// Whether this login passes rules that cannot be read, for that reason.
    bool passes_unread_rules(const Error& error, const Login& login);
    /// Whether a refusal that matches so far keeps this login out.
    bool refusal_stands(Truth match, Basis basis, const Login& login);

    [[nodiscard]] const Diagnostics& faults() const { return faults_; }

private:
    /// Nothing if there is no such group.
    using Membership = Result<std::optional<bool>>;

    const Membership& membership(const std::string& group);
    Membership look_up_membership(const std::string& group);
    [[nodiscard]] bool wants_report(IfUnknown if_unknown) const;
    void note(std::string message);

    const Host& host_;
    std::string user_;
    std::optional<Result<std::optional<Account>>> account_;
    std::map<std::string, Membership> memberships_;
    std::optional<Result<>> daemons_; ///< Asked once, when a group is first not found.
    const Location* rule_ = nullptr;
    Diagnostics faults_;
};

} // namespace gatehouse
