// Where a login comes from. Only a remote host's name is ever looked up: never a terminal's, nor a word of a rule.
#pragma once

#include "table.hpp"

namespace gatehouse::pam_access {

class Origin {
public:
    static Origin host(std::string_view name) { return {name, true}; }
    /// A terminal, a display or a service.
    static Origin local(std::string_view name) { return {name, false}; }

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] bool is_host() const { return is_host_; }
    /// An error if that cannot be told.
    Result<bool> matches(const OriginPattern& pattern);

private:
    Origin(std::string_view name, bool is_host) : name_(name), is_host_(is_host) {}
    Result<bool> is_in(const Network& network);

    std::string name_;
    bool is_host_;
    std::optional<Result<std::vector<Address>>> addresses_; ///< Looked up once, when a rule first needs them.
};

} // namespace gatehouse::pam_access
