// A policy with its modules loaded. Immutable, and shared by every handle that began while it was current.
#pragma once

#include "engine.hpp"
#include "module_loader.hpp"

namespace gatehouse {

class Service {
public:
    /// Policy comes from `confdir`, or without one from the system. Its modules are added to `claims`.
    static Result<std::shared_ptr<const Service>> load(const std::string& name,
                                                       const std::optional<std::string>& confdir, ModuleClaims& claims);

    [[nodiscard]] const Policy& policy() const { return policy_; }
    /// The module of a rule of that kind.
    [[nodiscard]] const Module& module_of(const Rule& rule) const {
        return modules_.find(rule.statement->target.text)->second;
    }
    /// Lines to log whenever the service is chosen.
    [[nodiscard]] const std::vector<std::string>& complaints() const { return complaints_; }
    /// Whether loading it again would give the same.
    [[nodiscard]] bool is_current() const { return dependencies_.are_unchanged(); }
    /// False if one of its modules has to be loaded anew, and so the service too.
    [[nodiscard]] bool claim_modules(ModuleClaims& claims) const { return claims.claim_if_fresh(watched_); }

private:
    Result<> load_modules(const Stack& stack, ModuleClaims& claims);
    void complain(std::string line);

    Dependencies dependencies_;
    Policy policy_;
    std::map<std::string_view, Module> modules_;
    std::vector<SharedMapping> watched_;
    std::vector<std::string> complaints_;
};

} // namespace gatehouse
