#include "analysis/proof/pattern.hpp"

#include "base/strings.hpp"

#include <algorithm>

namespace gatehouse::analysis {
namespace {

Result<Status> assumed_result(std::string_view word) {
    const std::string lowered = to_lower(word);
    const std::string_view name = after_prefix(lowered, "pam_").value_or(lowered);
    if (const auto status = status_named(name); status && ResultSet::any().has(*status)) return *status;
    std::vector<std::string_view> names;
    for (std::size_t code = 0; code < status_count; ++code)
        if (const auto status = static_cast<Status>(code); ResultSet::any().has(status))
            names.emplace_back(name_of(status));
    return fail(
        concat(quote(word), " is no final result; ",
               suggest(closest_word(name, names), "use success, auth_err, ignore or another from pam.conf(5)")));
}

} // namespace

Result<RulePattern> RulePattern::parse(std::string_view text) {
    const std::vector<std::string_view> words = split_words(text);
    if (words.empty()) return fail("name a module, such as pam_unix.so, or a rule as FILE:LINE");
    RulePattern pattern;
    pattern.text_ = join(words, " ");
    pattern.name_ = words.front();
    pattern.arguments_.assign(words.begin() + 1, words.end());
    if (const std::size_t colon = pattern.name_.rfind(':'); colon != std::string::npos) {
        pattern.line_ = parse_integer<unsigned>(words.front().substr(colon + 1));
        if (pattern.line_) pattern.name_.resize(colon);
    }
    return pattern;
}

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

Result<std::vector<Assumption>> Assumption::parse_all(std::span<const std::string> texts) {
    std::vector<Assumption> assumptions;
    for (const std::string_view text : texts) {
        const std::size_t mark = text.rfind('=');
        if (mark == std::string_view::npos)
            return fail(concat("--assume needs MODULE=RESULT, such as pam_unix.so=auth_err, not ", quote(text)));
        RulePattern pattern = TRY(RulePattern::parse(text.substr(0, mark)));
        const Status result = TRY(assumed_result(text.substr(mark + 1)));
        assumptions.push_back({std::move(pattern), result});
    }
    return assumptions;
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
