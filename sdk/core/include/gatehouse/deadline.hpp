// Bounded waiting.
#pragma once

#include <algorithm>
#include <chrono>
#include <ctime>

namespace gatehouse {

using Duration = std::chrono::microseconds;

class Deadline {
public:
    explicit Deadline(Duration time_limit) : end_(Clock::now() + time_limit) {}

    [[nodiscard]] Duration left() const {
        return std::max(Duration::zero(), std::chrono::duration_cast<Duration>(end_ - Clock::now()));
    }

    /// Sleeps, a little longer each time. Once the time is up it returns false at once.
    [[nodiscard]] bool pause() {
        const Duration nap = std::min(next_nap_, left());
        if (nap == Duration::zero()) return false;
        const timespec interval{.tv_sec = 0, .tv_nsec = static_cast<long>(std::chrono::nanoseconds(nap).count())};
        nanosleep(&interval, nullptr);
        next_nap_ = std::min(next_nap_ * 2, longest_nap);
        return true;
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr Duration longest_nap = std::chrono::milliseconds(20);

    Clock::time_point end_;
    Duration next_nap_{200};
};

} // namespace gatehouse
