// A handle's own part of a shared service: what each rule last returned, and the arguments that it lends to modules.
#pragma once

#include "engine.hpp"
#include "service.hpp"

#include <unordered_map>

namespace gatehouse {

class ChosenService {
public:
    ChosenService(std::shared_ptr<const Service> service, ModuleClaims claims)
        : service_(std::move(service)), claims_(std::move(claims)) {}

    [[nodiscard]] const Service& service() const { return *service_; }

    /// The answer that a result makes: remembered in authenticate and open_session, replayed in their counterparts.
    Answer answer_for(Operation operation, RuleIndex rule, ModuleResult result);

    /// A statement's argv, without its null. It lasts until pam_end, because modules keep pointers into it; and it
    /// is this handle's own, because some write to it.
    std::span<const char*> arguments_of(const Statement& statement);

    /// Comes before each call of one of its modules.
    void note_call(const Module& module);
    [[nodiscard]] bool has_called_modules() const { return has_called_modules_; }

private:
    struct ArgumentCopy {
        std::vector<std::string> words;
        std::vector<const char*> pointers;
    };

    std::shared_ptr<const Service> service_;
    ModuleClaims claims_;
    bool has_called_modules_ = false;
    std::array<std::vector<std::optional<ModuleResult>>, all_rule_types.size()> earlier_results_;
    std::unordered_map<const Statement*, ArgumentCopy> arguments_;
    const char* no_arguments_ = nullptr;
};

} // namespace gatehouse
