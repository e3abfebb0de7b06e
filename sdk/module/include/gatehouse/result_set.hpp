// A set of the results that a module may return.
#pragma once

#include <gatehouse/status.hpp>

#include <bit>
#include <initializer_list>

namespace gatehouse {

class ResultSet {
public:
    constexpr ResultSet() = default;
    constexpr ResultSet(std::initializer_list<Status> members) {
        for (const Status member : members) bits_ |= 1U << to_int(member);
    }

    /// All but `incomplete`, which only suspends a stack until the same rule gives its real result.
    static constexpr ResultSet any() { return of_bits(~0U) - ResultSet{Status::incomplete}; }
    /// The ways in which an installed module refuses or breaks down.
    static constexpr ResultSet failures() {
        return any() - ResultSet{Status::success, Status::ignore, Status::new_authtok_reqd, Status::module_unknown};
    }

    [[nodiscard]] constexpr bool has(Status status) const { return (bits_ >> to_int(status) & 1U) != 0; }
    [[nodiscard]] constexpr bool empty() const { return bits_ == 0; }
    [[nodiscard]] constexpr bool is_single() const { return std::has_single_bit(bits_); }

    /// The member that makes the most natural example. The set must not be empty.
    [[nodiscard]] constexpr Status typical(Operation operation) const {
        using enum Status;
        for (const Status status : {success, usual_failure(operation), auth_err, perm_denied, user_unknown, ignore})
            if (has(status)) return status;
        return static_cast<Status>(std::countr_zero(bits_));
    }

    constexpr ResultSet operator|(ResultSet other) const { return of_bits(bits_ | other.bits_); }
    constexpr ResultSet operator&(ResultSet other) const { return of_bits(bits_ & other.bits_); }
    constexpr ResultSet operator-(ResultSet other) const { return of_bits(bits_ & ~other.bits_); }
    constexpr bool operator==(const ResultSet&) const = default;

private:
    static constexpr ResultSet of_bits(std::uint32_t bits) {
        ResultSet set;
        set.bits_ = bits;
        return set;
    }

    static constexpr Status usual_failure(Operation operation) {
        switch (operation) {
        case Operation::authenticate: return Status::auth_err;
        case Operation::setcred: return Status::cred_err;
        case Operation::acct_mgmt: return Status::perm_denied;
        case Operation::chauthtok: return Status::authtok_err;
        default: return Status::session_err;
        }
    }

    std::uint32_t bits_ = 0;
};

} // namespace gatehouse
