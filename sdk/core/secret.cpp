#include <gatehouse/secret.hpp>

#include <cstdlib>
#include <cstring>
#include <utility>

namespace gatehouse {

Secret Secret::with_capacity(std::size_t capacity) {
    Secret secret;
    secret.bytes_ = new char[capacity + 1]();
    secret.capacity_ = capacity;
    return secret;
}

Secret::Secret(std::string_view text) : Secret(with_capacity(text.size())) {
    size_ = text.copy(bytes_, capacity_);
}

Secret::Secret(Secret&& other) noexcept
    : bytes_(std::exchange(other.bytes_, nullptr)), size_(std::exchange(other.size_, 0)),
      capacity_(std::exchange(other.capacity_, 0)) {}

Secret& Secret::operator=(Secret&& other) noexcept {
    Secret taken(std::move(other));
    std::swap(bytes_, taken.bytes_);
    std::swap(size_, taken.size_);
    std::swap(capacity_, taken.capacity_);
    return *this;
}

Secret::~Secret() {
    if (bytes_ != nullptr) explicit_bzero(bytes_, capacity_);
    delete[] bytes_;
}

bool Secret::append(std::string_view text) {
    if (text.size() > capacity_ - size_) return false;
    resize(size_ + text.copy(bytes_ + size_, text.size()));
    return true;
}

void Secret::resize(std::size_t size) {
    size_ = size < capacity_ ? size : capacity_;
    if (bytes_ != nullptr) bytes_[size_] = '\0';
}

bool equal_in_constant_time(std::string_view guess, std::string_view truth) {
    // Volatile keeps the compiler from leaving at the first difference.
    volatile std::size_t difference = guess.size() ^ truth.size();
    const std::string_view compared = guess.size() == truth.size() ? truth : guess;
    for (std::size_t at = 0; at < guess.size(); ++at)
        difference = difference | static_cast<unsigned char>(guess[at] ^ compared[at]);
    return difference == 0;
}

void wipe_and_free(char* text) {
    if (text != nullptr) explicit_bzero(text, std::strlen(text));
    std::free(text);
}

} // namespace gatehouse
