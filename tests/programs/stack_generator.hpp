// Random well-formed policies. A seed gives the same one on every machine.
#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace random_stacks {

class Dice {
public:
    explicit Dice(std::uint64_t seed) : state_(seed) {}

    unsigned below(std::size_t limit);
    bool percent(unsigned chance) { return below(100) < chance; }
    template <typename List>
    auto pick(const List& list) {
        return list[below(std::size(list))];
    }
    // Mostly the few results that controls name, so that the two often meet.
    int result();

private:
    std::uint64_t state_;
};

struct Places {
    std::string policies;
    std::string modules;
};

// File names and their text: always "svc" and "other", and whatever they include.
std::map<std::string, std::string> generate_policy(Dice& dice, const Places& places);

} // namespace random_stacks
