// Bounded waiting.
#pragma once

#include <algorithm>
#include <chrono>
#include <ctime>

namespace gatehouse {

using Patience = std::chrono::microseconds;

class Deadline {
public:
    explicit Deadline(Patience patience) : end_(Clock::now() + patience) {}

    [[nodiscard]] Patience left() const {
        return std::max(Patience::zero(), std::chrono::duration_cast<Patience>(end_ - Clock::now()));
    }

    /// Sleeps, a little longer each time. Once the time is up it returns false at once.
    [[nodiscard]] bool pause() {
        const Patience nap = std::min(next_nap_, left());
        if (nap == Patience::zero()) return false;
        const timespec interval{.tv_nsec = static_cast<long>(std::chrono::nanoseconds(nap).count())};
        nanosleep(&interval, nullptr);
        next_nap_ = std::min(next_nap_ * 2, longest_nap);
        return true;
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr Patience longest_nap = std::chrono::milliseconds(20);

    Clock::time_point end_;
    Patience next_nap_{200};
};

} // namespace gatehouse
