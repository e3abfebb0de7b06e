// Filling variables and items into a value.
#pragma once

#include "pam_env/settings.hpp"

#include <gatehouse/call.hpp>

namespace gatehouse::pam_env {

/// For the settings of one file. It caps their growth, since each line can double the one before.
class Expander {
public:
    explicit Expander(const Call& call) : call_(call) {}

    /// Nothing if the variable is to be unset.
    Result<std::optional<std::string>> value_for(const Setting& setting);

private:
    Result<std::string> expand(const Value& value, const Location& where);
    Result<std::string_view> text_of(const ValuePart& part);
    Result<std::string_view> account_field(std::string_view name);

    const Call& call_;
    std::optional<Account> account_;
    std::size_t expanded_bytes_ = 0;
};

} // namespace gatehouse::pam_env
