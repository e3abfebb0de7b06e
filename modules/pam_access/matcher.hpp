// Whether the fields of a rule match one login.
#pragma once

#include "gates/rule_lookups.hpp"
#include "table.hpp"

namespace gatehouse::pam_access {

/// Where a login comes from. Only a remote host's name is ever looked up: never a terminal's, nor a word of a rule.
class Origin {
public:
    static Origin host(std::string_view name, const Host& system) { return {name, system, true}; }
    /// A terminal, a display or a service.
    static Origin local(std::string_view name, const Host& system) { return {name, system, false}; }

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] bool is_host() const { return is_host_; }
    /// An error if that cannot be told.
    Result<bool> matches(const OriginPattern& pattern);

private:
    Origin(std::string_view name, const Host& system, bool is_host) : name_(name), system_(system), is_host_(is_host) {}
    Result<bool> is_in(const Network& network);

    std::string name_;
    const Host& system_;
    bool is_host_;
    std::optional<Result<std::vector<Address>>> addresses_; ///< Looked up once, when a rule first needs them.
};

struct Matcher {
    std::string user;
    RuleLookups lookups;
    Origin origin;
    Origin this_host;
    bool names_may_be_groups = true;

    Truth matches(const Rule& rule, const PatternList<UserPattern>& users);
    Truth matches(const Rule& rule, const PatternList<OriginPattern>& origins);
};

} // namespace gatehouse::pam_access
