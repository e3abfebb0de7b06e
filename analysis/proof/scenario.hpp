// One run of a stack: what each rule returned, and what that did.
#pragma once

#include "model.hpp"

#include <functional>

namespace gatehouse::analysis {

struct TraceStep {
    RuleIndex rule = 0;
    Answer answer;
    Effect effect;

    [[nodiscard]] Status result() const { return *answer.result; }
};

struct Trace {
    std::vector<TraceStep> steps;
    Status result = Status::perm_denied;
};

struct Scenario : Trace {
    /// In a replay, the run of the operation before it.
    std::optional<Trace> earlier;
};

using ResultChooser = std::function<Status(RuleIndex)>;

/// Runs the evaluator. `earlier` is the run whose results choose a replay's actions.
Scenario walk(const Model& model, const ResultChooser& result_at, std::optional<Trace> earlier = std::nullopt);

/// What the rule returns to an ordinary user who does everything right.
Status best_result(const Model& model, RuleIndex rule, ResultSet results);
Scenario best_case(const Model& model, const Outcomes& allowed);
/// What to change if even that run fails.
std::string remedy_for_best_case(const Model& model, const Trace& trace);

/// Up to three bits that a search carries along a path.
using Marks = std::uint8_t;

/// By default it asks for any success.
struct Query {
    Outcomes allowed;
    /// The marks after a step; nothing if the path is of no interest.
    std::function<std::optional<Marks>(Marks, const Edge&)> follow = [](Marks marks, const Edge&) { return marks; };
    std::function<bool(Marks, bool succeeded)> is_goal = [](Marks, bool succeeded) { return succeeded; };
};

/// Of all the runs that the query accepts, one with the fewest rules.
std::optional<Scenario> shortest_scenario(const Model& model, const Query& query);
/// A successful run that takes no step of the forbidden kind.
std::optional<Scenario> success_without(const Model& model, Outcomes allowed,
                                        const std::function<bool(const Edge&)>& is_forbidden);

/// "ok", "done, stops here", "jump 2".
std::string action_text(const Effect& effect);
/// The unknown modules that ran, whose results it therefore rests on.
std::vector<std::string> unknown_modules_in(const Model& model, const Trace& trace);
/// The include line that would keep this run from ending before `wanted` if it were a substack.
const Statement* include_that_ends_early(const Model& model, const Trace& trace, RuleIndex wanted);

} // namespace gatehouse::analysis
