// The arguments of one rule: plain words such as `debug`, and options such as `file=/etc/motd`.
#pragma once

#include <gatehouse/result.hpp>

#include <optional>
#include <span>
#include <string_view>

namespace gatehouse {

class Arguments {
public:
    Arguments() = default;
    explicit Arguments(std::span<const char* const> words) : words_(words) {}

    [[nodiscard]] std::span<const char* const> words() const { return words_; }
    /// Whether the plain word is there.
    [[nodiscard]] bool has(std::string_view word) const;
    /// The value of the last NAME=VALUE. It is null-terminated.
    [[nodiscard]] std::optional<std::string_view> option(std::string_view name) const;

    // A value of the wrong form is an error with the status service_err.
    [[nodiscard]] Result<std::optional<long long>> number(std::string_view name, long long least, long long most) const;
    /// 1, yes, y, true, t, on and their opposites, in any case.
    [[nodiscard]] Result<std::optional<bool>> boolean(std::string_view name) const;

private:
    std::span<const char* const> words_;
};

/// Whether a word is generic, or is in `known`, where "name=" stands for that option with any value.
bool is_known_argument(std::string_view word, std::span<const std::string_view> known);

} // namespace gatehouse
