// A user's failures, and whether they amount to a lock. Nothing here touches a file or a clock.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace gatehouse::pam_faillock {

using Seconds = std::uint64_t;

/// One record of a tally file, which is an array of them in the machine's byte order.
struct Attempt {
    static constexpr std::uint16_t valid = 1;
    static constexpr std::uint16_t from_host = 2;
    static constexpr std::uint16_t from_terminal = 4;

    std::array<char, 52> source{}; ///< With no terminator if it is full. The service, unless a flag says otherwise.
    std::uint16_t reserved = 0;
    std::uint16_t flags = 0;
    Seconds time = 0;

    static Attempt made(Seconds time, std::string_view source, std::uint16_t kind);
    [[nodiscard]] bool is_valid() const { return (flags & valid) != 0; }
    [[nodiscard]] std::string_view source_text() const;
};
static_assert(sizeof(Attempt) == 64);

struct LockRule {
    static constexpr unsigned greatest_deny = 1'000'000;

    unsigned deny = 0; ///< 0 never locks.
    Seconds interval = 0;
    Seconds unlock_time = 0; ///< 0 never unlocks.
    bool is_exempt = false;  ///< Failures are counted, but never lock.
};

struct LockState {
    enum class Kind : std::uint8_t { open, locked, lapsed };
    Kind kind = Kind::open;
    unsigned failures = 0;
    std::optional<Seconds> time_left;

    [[nodiscard]] bool is_locked() const { return kind == Kind::locked; }
};

struct Tally {
    static constexpr unsigned most_attempts = 65'535; ///< That are read, unless `deny` is greater.
    static constexpr unsigned usual_room = 1024;      ///< How many are kept, unless `deny` is greater.

    std::vector<Attempt> attempts;

    /// Part of a record at the end, as a full disk leaves, is dropped.
    static Tally decode(std::string_view bytes);
    [[nodiscard]] std::string_view bytes() const;

    [[nodiscard]] LockState state_at(Seconds now, const LockRule& rule) const;
    /// Also voids the attempts that no longer count, and reuses their room.
    void add(const Attempt& attempt, const LockRule& rule);
};

} // namespace gatehouse::pam_faillock
