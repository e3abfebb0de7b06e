// Filling variables and items into a value.
#pragma once

#include "parser.hpp"

#include <gatehouse/call.hpp>

#include <map>

namespace gatehouse::pam_env {

/// For the settings of one file. It caps their growth, since each line can double the one before.
class Expander {
public:
    explicit Expander(const ModuleCall& call) : call_(call) {}

    /// Nothing if the variable is to be unset. It is an error if the value is too large.
    Result<std::optional<std::string>> value_for(const Setting& setting);

private:
    Result<std::string> expand(const Value& value, const Location& where);
    std::string_view text_of(const ValuePart& part);
    std::string_view account_field(std::string_view name);

    const ModuleCall& call_;
    bool has_looked_up_ = false;
    std::optional<Account> account_;
    std::map<std::string, std::size_t> sizes_; ///< Of the variables that this file has set.
    std::size_t total_size_ = 0;
};

} // namespace gatehouse::pam_env
