// The one privilege drop. Defends against root opening, for a user, what that user could not open.
//
// It covers file access by the calling thread alone; the process's other threads, and its real and effective ids,
// stay as they are. A program that must run as the user is started by the helper launcher.
#pragma once

#include <gatehouse/account.hpp>

#include <tuple>

namespace gatehouse {
namespace detail {

class PrivilegeDrop {
public:
    PrivilegeDrop() = default;
    PrivilegeDrop(const PrivilegeDrop&) = delete;
    PrivilegeDrop& operator=(const PrivilegeDrop&) = delete;
    ~PrivilegeDrop() { std::ignore = restore(); }

    Result<> become(const Account& account);
    [[nodiscard]] bool restore() noexcept;

private:
    Result<> remember();

    bool is_dropped_ = false;
    uid_t uid_ = 0;
    gid_t gid_ = 0;
    std::vector<gid_t> groups_;
    // The kernel resets these two whenever an id changes.
    bool was_dumpable_ = false;
    int parent_death_signal_ = 0;
};

class RealIdSwitch {
public:
    RealIdSwitch();
    RealIdSwitch(const RealIdSwitch&) = delete;
    RealIdSwitch& operator=(const RealIdSwitch&) = delete;
    ~RealIdSwitch() { std::ignore = restore(); }

    static Result<> become(const Account& account);
    [[nodiscard]] bool restore() const noexcept;

private:
    uid_t uid_;
    gid_t gid_;
};

} // namespace detail

/// False for a caller that is neither root nor that user, for whom as_user() can only fail.
bool can_act_as(const Account& account);

/// Runs `action`, which returns a Result, with the account's uid, gid and groups for every file access:
///     TRY(as_user(account, [&] { return read_if_present(account.home + "/.notes"); }))
/// It is an error if any of them cannot be taken on, in which case `action` is not run, or cannot be given back.
/// A thread that already has the account's uid stays as it is.
template <typename Action>
auto as_user(const Account& account, Action action) -> decltype(action()) {
    detail::PrivilegeDrop drop;
    TRY(drop.become(account));
    auto result = action();
    if (!drop.restore()) return fail(concat("cannot regain privileges after acting as ", account.name));
    return result;
}

/// As as_user(), for a step that a login can do without: if the account's rights cannot be taken on, `instead` gets
/// that error, with the caller's own rights, and `action` is not run. Neither returns anything.
template <typename Action, typename Instead>
Result<> as_user_or_else(const Account& account, Action action, Instead instead) {
    detail::PrivilegeDrop drop;
    const Result<> dropped = drop.become(account);
    if (dropped) action();
    if (!drop.restore()) return fail(concat("cannot regain privileges after acting as ", account.name));
    if (!dropped) instead(dropped.error());
    return {};
}

/// As as_user(), but with the account's real uid and gid, by which the kernel finds and owns keyrings. It gives up no
/// privilege. The user may signal the thread meanwhile, so `action` should be a few system calls.
template <typename Action>
auto with_real_ids_of(const Account& account, Action action) -> decltype(action()) {
    const detail::RealIdSwitch change;
    TRY(detail::RealIdSwitch::become(account));
    auto result = action();
    if (!change.restore()) return fail(concat("cannot leave the real ids of ", account.name));
    return result;
}

} // namespace gatehouse
