// The policy parser, includes and the evaluator. Form feeds divide the input into the files svc, a, b and other.
#include "engine.hpp"
#include "fuzz.hpp"

#include <gatehouse/strings.hpp>

using namespace gatehouse;
using fuzz::require;

namespace {

class InputDisk : public PolicyDisk {
public:
    explicit InputDisk(std::string_view bytes) : parts_(split(bytes, '\f')) {}

    Result<std::optional<std::string>> read(const std::string& path) override {
        constexpr std::array paths{"/d/svc", "/d/a", "/d/b", "/d/other"};
        for (std::size_t index = 0; index < paths.size() && index < parts_.size(); ++index)
            if (path == paths[index]) return std::string(parts_[index]);
        return std::nullopt;
    }

private:
    std::vector<std::string_view> parts_;
};

void evaluate(const Stack& stack, Status every_result) {
    State state = start(stack);
    while (!is_finished(stack, state)) {
        const RuleIndex before = state.position;
        require(stack.rules[before].kind != Rule::Kind::substack);
        step(stack, state, {every_result});
        require(state.position > before);
    }
    require(result_of(state) != Status::success || (every_result == Status::success && !stack.is_refused));
}

void check_policy(PolicySource source) {
    const Policy policy = load_policy(source, "svc");
    for (const Stack& stack : policy.stacks) {
        require(!stack.is_refused || stack.refusal < stack.problems.size());
        for (const Diagnostic& problem : stack.problems)
            require(problem.where.line > 0 && problem.where.column > 0 && !problem.to_string().empty());
        for (const Status result : {Status::success, Status::auth_err, Status::ignore}) evaluate(stack, result);
    }
    for (const auto& file : policy.files) {
        for (const Statement& statement : file->statements) {
            require(statement.problem.has_value() == (statement.kind == Statement::Kind::malformed));
            if (statement.kind == Statement::Kind::module)
                require(!module_candidates(statement.target.text, system_module_directories()).empty());
        }
    }
}

} // namespace

FUZZ_TARGET(bytes) {
    InputDisk disk(bytes);
    check_policy(PolicySource::of_directory(disk, "/d"));
    check_policy(PolicySource::of_single_file(disk, "/d/svc", {"/d"}));
}
