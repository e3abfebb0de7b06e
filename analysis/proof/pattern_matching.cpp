// Finding the rules that a pattern names.
#include "model.hpp"
#include "pattern.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::analysis {

bool RulePattern::matches_rule(const Model& model, RuleIndex rule) const {
    if (!model.is_module(rule)) return false;
    const Statement& statement = model.statement(rule);
    if (!std::ranges::all_of(arguments_, [&](const std::string& word) { return has_argument(statement, word); }))
        return false;
    if (line_) {
        const std::string& path = statement.file->text.path;
        return statement.start.line <= *line_ && *line_ <= statement.last_line &&
               (path == name_ || path.ends_with('/' + name_));
    }
    const std::string& module = model.behaviours[rule]->name;
    // Two paths may lead to different modules of one name.
    if (name_.starts_with('/') && statement.target.text.starts_with('/')) return statement.target.text == name_;
    return module == catalogue_name(name_) || after_prefix(module, "pam_") == name_;
}

std::vector<bool> RulePattern::matches(const Model& model) const {
    std::vector<bool> matched(model.size());
    for (RuleIndex rule = 0; rule < model.size(); ++rule) matched[rule] = matches_rule(model, rule);
    return matched;
}

std::string RulePattern::mismatch(const Model& model) const {
    std::vector<std::string_view> names;
    for (const Behaviour* behaviour : model.behaviours)
        if (!behaviour->name.empty() && behaviour->name != catalogue_name(name_)) names.emplace_back(behaviour->name);
    const auto guess = closest_word(catalogue_name(name_), names);
    return concat("no ", name_of(type_for(model.operation)), " rule matches ", quote(text_),
                  guess ? concat("; did you mean ", *guess, ".so?") : "");
}

std::vector<bool> assume(Model& model, std::span<const Assumption> assumptions) {
    std::vector<bool> is_assumed(model.size());
    for (const Assumption& assumption : assumptions) {
        const std::vector<bool> matched = assumption.pattern.matches(model);
        for (RuleIndex rule = 0; rule < model.size(); ++rule) {
            if (!matched[rule]) continue;
            model.possible[rule] = {assumption.result};
            is_assumed[rule] = true;
        }
    }
    return is_assumed;
}

Result<> require_matches(const Model& model, std::span<const Assumption> assumptions) {
    for (const Assumption& assumption : assumptions) {
        const std::vector<bool> matched = assumption.pattern.matches(model);
        if (!model.first_rule([&](RuleIndex rule) { return matched[rule]; }))
            return fail(assumption.pattern.mismatch(model));
    }
    return {};
}

} // namespace gatehouse::analysis
