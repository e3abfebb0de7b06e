#include "service.hpp"

#include <algorithm>

namespace gatehouse {
namespace {

constexpr std::size_t most_complaints = 20;

} // namespace

Result<std::shared_ptr<const Service>> Service::load(const std::string& name, const std::optional<std::string>& confdir,
                                                     ModuleClaims& claims) {
    auto service = std::make_shared<Service>();
    PolicySource source = confdir ? PolicySource::of_directory(service->dependencies_, *confdir)
                                  : PolicySource::of_system(service->dependencies_);
    service->policy_ = load_policy(source, name);
    if (!service->policy_.exists)
        return fail(concat("there is no policy for ", quote(name), " or 'other' in ",
                           source.single_file().value_or(source.directories().front())));
    for (const Stack& stack : service->policy_.stacks) {
        for (const Diagnostic& problem : stack.problems) service->complain(problem.to_string());
        if (!stack.is_refused) TRY(service->load_modules(stack, claims));
    }
    for (const auto& [written, module] : service->modules_)
        if (module.watched) service->watched_.push_back(module.watched);
    return service;
}

Result<> Service::load_modules(const Stack& stack, ModuleClaims& claims) {
    for (const Rule& rule : stack.rules) {
        if (rule.kind != Rule::Kind::module) continue;
        const Statement& statement = *rule.statement;
        const std::string_view written = statement.target.text;
        if (!modules_.contains(written)) modules_.emplace(written, TRY(load_module(written, dependencies_, claims)));
        const Module& module = module_of(rule);
        if (!module.problem.empty() && (!statement.is_quiet || module.fails_the_stack))
            complain(concat(statement.location().to_string(), ": unable to load ", written, ": ", module.problem));
    }
    return {};
}

void Service::complain(std::string line) {
    if (complaints_.size() < most_complaints && std::ranges::count(complaints_, line) == 0)
        complaints_.push_back(std::move(line));
}

} // namespace gatehouse
