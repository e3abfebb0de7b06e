#include "memory_disk.hpp"

#include <gatehouse/strings.hpp>

#include <gtest/gtest.h>
#include <rapidcheck.h>
#include <rapidcheck/gtest.h>

namespace gatehouse::test_kit {
namespace {

std::string text_from(const std::string& alphabet) {
    return *rc::gen::container<std::string>(rc::gen::elementOf(alphabet));
}

std::string gap() {
    return *rc::gen::element<std::string>(" ", "\t", "  \t", " \\\n", "\\\n\n# comment\n ");
}

std::string bracketed(std::string_view argument) {
    std::string written = "[";
    for (const char letter : argument) written += letter == ']' ? std::string("\\]") : std::string(1, letter);
    return written + "]";
}

std::string action_text(Action action) {
    return action.kind == Action::Kind::jump ? concat(action.distance) : action.to_string();
}

// What the parser made of a file, less where things stood.
std::vector<std::string> meaning_of(const std::string& text) {
    std::vector<std::string> meaning;
    const Policy policy = load({{"svc", text}});
    for (const auto& file : policy.files) {
        for (const Statement& statement : file->statements) {
            meaning.push_back(statement.problem ? statement.problem->message : statement.target.text);
            for (const Field& argument : statement.arguments) meaning.push_back(argument.text);
        }
    }
    return meaning;
}

std::string jumble() {
    const auto piece = rc::gen::element<std::string>("auth ", "required ", "m.so ", "[", "]", "\\", "#", "\n", "\n",
                                                     " ", "success=1", "\xff", "\nauth optional m.so ");
    return join(*rc::gen::container<std::vector<std::string>>(piece), "");
}

RC_GTEST_PROP(Parser, ArgumentsSurviveBeingWrittenAndRead, ()) {
    std::vector<std::string> expected{"m.so"};
    std::string text = concat("auth", gap(), "required", gap(), "m.so");
    for (int count = *rc::gen::inRange(0, 6); count > 0; --count) {
        expected.push_back(text_from("ab[] \t=\"'\xe9\xff"));
        text += gap() + bracketed(expected.back());
    }
    RC_ASSERT(meaning_of(text) == expected);
}

RC_GTEST_PROP(Parser, AControlSurvivesBeingWrittenAndRead, ()) {
    Control expected;
    std::string text;
    for (int count = *rc::gen::inRange(0, 40); count > 0; --count) {
        const auto status = static_cast<Status>(*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, status_count)));
        Action action{static_cast<Action::Kind>(*rc::gen::resize(100, rc::gen::inRange(0, 7)))};
        if (action.kind == Action::Kind::jump) action.distance = *rc::gen::inRange<std::uint32_t>(1, INT32_MAX);
        expected.actions[index_of(status)] = action;
        text += concat(name_of(status), '=', action_text(action), ' ');
    }
    const auto control = parse_control(text);
    RC_ASSERT(control && control->actions == expected.actions);
}

RC_GTEST_PROP(Parser, HowAFileWasSavedChangesNothing, ()) {
    const std::string clean = jumble() + "\n";
    std::string windows = "\xef\xbb\xbf";
    for (const char letter : clean) windows += letter == '\n' ? std::string("\r\n") : std::string(1, letter);
    RC_ASSERT(meaning_of(windows) == meaning_of(clean));
    RC_ASSERT(meaning_of(clean.substr(0, clean.size() - 1)) == meaning_of(clean));
}

RC_GTEST_PROP(Parser, EveryFaultPointsIntoTheFileAndRefusesAStack, ()) {
    const Policy policy = load({{"svc", jumble()}});
    const PolicyFile& file = *policy.files.front();
    for (const Statement& statement : file.statements) {
        if (!statement.problem) continue;
        const Location& where = statement.problem->where;
        RC_ASSERT(where.column >= 1U);
        RC_ASSERT(where.column <= file.text.lines.at(where.line - 1).text.size() + 1);
        RC_ASSERT(policy.stack(statement.type.value_or(RuleType::session)).is_refused);
    }
}

} // namespace
} // namespace gatehouse::test_kit
