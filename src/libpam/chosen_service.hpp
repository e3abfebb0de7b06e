// A handle's own part of a shared service: what each rule last returned, and the arguments that it lends to modules.
#pragma once

#include "libpam/service.hpp"
#include "stack/evaluator.hpp"

#include <unordered_map>

namespace gatehouse {

class ChosenService {
public:
    explicit ChosenService(std::shared_ptr<const Service> service) : service_(std::move(service)) {}

    [[nodiscard]] const Service& service() const { return *service_; }

    /// The answer that a result makes: remembered in authenticate and open_session, replayed in their counterparts.
    Answer answer_for(Operation operation, RuleIndex rule, ModuleResult result);

    /// A statement's argv, without its null. It lasts until pam_end, because modules keep pointers into it; and it
    /// is this handle's own, because some write to it.
    std::span<const char*> arguments_of(const Statement& statement);
    [[nodiscard]] bool has_lent_arguments() const { return !arguments_.empty(); }

private:
    struct ArgumentCopy {
        std::vector<std::string> words;
        std::vector<const char*> pointers;
    };

    std::shared_ptr<const Service> service_;
    std::array<std::vector<std::optional<ModuleResult>>, all_rule_types.size()> earlier_results_;
    std::unordered_map<const Statement*, ArgumentCopy> arguments_;
    const char* no_arguments_ = nullptr;
};

} // namespace gatehouse
