#include "chosen_service.hpp"

#include "build_config.hpp"

namespace gatehouse {

Answer ChosenService::answer_for(Operation operation, RuleIndex rule, ModuleResult result) {
    const RuleType type = type_for(operation);
    if (type != RuleType::auth && type != RuleType::session) return {result};

    auto& earlier = earlier_results_[index_of(type)];
    earlier.resize(service_->policy().stack(type).rules.size());
    if (is_replay(operation)) return {result, earlier[rule].value_or(result), GATEHOUSE_UPSTREAM_REPLAY != 0};
    earlier[rule].emplace(result);
    return {result};
}

void ChosenService::note_call(const Module& module) {
    has_called_modules_ = true;
    if (module.watched) gatehouse::note_call(*module.watched);
}

std::span<const char*> ChosenService::arguments_of(const Statement& statement) {
    if (statement.arguments.empty()) return {&no_arguments_, 0};
    auto known = arguments_.find(&statement);
    if (known == arguments_.end()) {
        ArgumentCopy copy;
        for (const Field& argument : statement.arguments) copy.words.push_back(argument.text);
        for (const std::string& word : copy.words) copy.pointers.push_back(word.c_str());
        copy.pointers.push_back(nullptr);
        known = arguments_.emplace(&statement, std::move(copy)).first;
    }
    return {known->second.pointers.data(), statement.arguments.size()};
}

} // namespace gatehouse
