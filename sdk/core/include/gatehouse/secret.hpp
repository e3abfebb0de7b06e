// Defends against passwords and hashes outliving their use in freed or reallocated memory.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

namespace gatehouse {

/// Bytes in a buffer that never grows, is never copied by accident, and is wiped when it goes.
class Secret {
public:
    Secret() = default;
    explicit Secret(std::string_view text);
    /// Empty, with zeroed room for this many bytes and a terminator.
    static Secret with_capacity(std::size_t capacity);

    Secret(Secret&& other) noexcept;
    Secret& operator=(Secret&& other) noexcept;
    Secret(const Secret&) = delete;
    Secret& operator=(const Secret&) = delete;
    ~Secret();

    [[nodiscard]] const char* c_str() const { return bytes_ != nullptr ? bytes_ : ""; }
    [[nodiscard]] std::string_view view() const { return {c_str(), size_}; }
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] bool empty() const { return size_ == 0; }

    /// False, with nothing added, if it does not fit.
    [[nodiscard]] bool append(std::string_view text);
    /// The whole room, for a C function to fill; resize() then says how much of it is text.
    [[nodiscard]] std::span<char> buffer() { return {bytes_, capacity_}; }
    void resize(std::size_t size);

private:
    char* bytes_ = nullptr;
    std::size_t size_ = 0;
    std::size_t capacity_ = 0;
};

/// Takes a time that depends on the length of `guess` alone.
bool equal_in_constant_time(std::string_view guess, std::string_view truth);

/// Wipes and frees a string from malloc. Null is fine.
void wipe_and_free(char* text);

} // namespace gatehouse
