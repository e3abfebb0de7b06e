#include "engine.hpp"
#include "memory_disk.hpp"

#include <gatehouse/strings.hpp>

#include <gtest/gtest.h>
#include <rapidcheck.h>
#include <rapidcheck/gtest.h>

#include <algorithm>

namespace gatehouse::test_kit {
namespace {

using Lines = std::vector<std::string>;

// A rule's module is named after the result that it gives, and its argument tells it from the others.
Lines random_rules(const Lines& controls) {
    const Lines results{"success", "success", "success", "auth_err", "ignore", "new_authtok_reqd"};
    Lines rules;
    for (int count = *rc::gen::inRange(0, 9); count > 0; --count)
        rules.push_back(concat("auth ", *rc::gen::elementOf(controls), ' ', *rc::gen::elementOf(results), ' ',
                               *rc::gen::arbitrary<unsigned>(), '\n'));
    return rules;
}

Lines keyword_rules() {
    return random_rules({"required", "requisite", "sufficient", "optional"});
}

Lines any_rules() {
    return random_rules({"required", "requisite", "sufficient", "optional", "[success=1 default=ignore]", "[default=2]",
                         "[default=reset]", "[default=done]", "[default=ok]", "[success=bad default=die]"});
}

struct Walk {
    Status result = Status::perm_denied;
    Lines called;
    std::vector<Status> results;

    bool operator==(const Walk&) const = default;
};

Walk walk(const Files& files) {
    const Policy policy = load(files);
    const Stack& stack = policy.stack(RuleType::auth);
    RC_ASSERT(!stack.is_refused);
    Walk taken;
    State state = start(stack);
    while (!is_finished(stack, state)) {
        const RuleIndex position = state.position;
        const Statement& statement = *stack.rules[position].statement;
        taken.called.push_back(statement.arguments.at(0).text);
        taken.results.push_back(status_named(statement.target.text).value_or(Status::abort));
        step(stack, state, {taken.results.back()});
        RC_ASSERT(state.position > position);
    }
    taken.result = result_of(state);
    return taken;
}

Walk walk(const Lines& rules) {
    return walk(Files{{"svc", join(rules, "")}});
}

RC_GTEST_PROP(Evaluator, TheResultIsOneThatAModuleGaveOrElseDenial, ()) {
    const Walk taken = walk(any_rules());
    RC_ASSERT(taken.result == Status::perm_denied || std::ranges::count(taken.results, taken.result) > 0);
}

RC_GTEST_PROP(Evaluator, OnlyResetUndoesARequiredFailure, ()) {
    Lines rules = any_rules();
    std::erase_if(rules, [](const std::string& rule) { return rule.find("reset") != std::string::npos; });
    rules.insert(rules.begin(), "auth required auth_err first\n");
    RC_ASSERT(walk(rules).result != Status::success);
}

RC_GTEST_PROP(Evaluator, NothingRunsAfterARequisiteFailure, ()) {
    const Walk taken = walk(Lines{join(keyword_rules(), ""), "auth requisite auth_err last\n", join(any_rules(), "")});
    const auto last = std::ranges::find(taken.called, "last");
    RC_ASSERT(last == taken.called.end() || (last + 1 == taken.called.end() && taken.result != Status::success));
}

RC_GTEST_PROP(Evaluator, AnIncludeIsItsText, ()) {
    const std::string head = join(any_rules(), "");
    const std::string part = join(any_rules(), "");
    const std::string tail = join(any_rules(), "");
    RC_ASSERT(walk(Files{{"svc", head + "auth include part\n" + tail}, {"part", part}}) ==
              walk(Lines{head, part, tail}));
}

RC_GTEST_PROP(Evaluator, ALoneSubstackIsItsText, ()) {
    const Lines rules = any_rules();
    RC_ASSERT(walk(Files{{"svc", "auth substack part\n"}, {"part", join(rules, "")}}) == walk(rules));
}

RC_GTEST_PROP(Evaluator, NothingInASubstackSkipsTheRuleAfterIt, ()) {
    const Files files{{"svc", "auth substack part\nauth optional ignore after\n"}, {"part", join(any_rules(), "")}};
    RC_ASSERT(walk(files).called.back() == "after");
}

RC_GTEST_PROP(Evaluator, ARuleThatAbstainsChangesNoResult, ()) {
    Lines rules = keyword_rules();
    const Status without = walk(rules).result;
    const auto place = *rc::gen::inRange<std::ptrdiff_t>(0, std::ssize(rules) + 1);
    rules.insert(rules.begin() + place, "auth requisite ignore extra\n");
    RC_ASSERT(walk(rules).result == without);
}

} // namespace
} // namespace gatehouse::test_kit
