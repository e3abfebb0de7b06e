#include "policy.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>
#include <set>

namespace gatehouse {
namespace {

constexpr std::size_t most_problems = 100;
// Lines of other types are not rules of this stack, but skipping them takes time too.
constexpr std::size_t most_lines_visited = 20 * expanded_rule_limit;

// Builds one stack.
class Expander {
public:
    Expander(PolicySource& source, RuleType type, std::set<SharedPolicyFile>& files_read)
        : source_(source), type_(type), files_read_(files_read) {}

    Stack expand_service(const std::string& service) && {
        service_ = service;
        if (const SharedPolicyFile file = source_.find_service(service)) expand_file(file, {});
        return std::move(stack_);
    }

private:
    struct Place {
        RuleIndex parent = no_rule;
        std::uint32_t inclusion = no_rule;
        std::uint8_t depth = 0;
    };

    [[nodiscard]] RuleIndex rule_count() const { return static_cast<RuleIndex>(stack_.rules.size()); }

    [[nodiscard]] bool applies(const Statement& statement) const {
        return (statement.service.empty() || statement.service == service_) && statement.type.value_or(type_) == type_;
    }

    void expand_file(const SharedPolicyFile& file, Place place) {
        files_read_.insert(file);
        open_files_.push_back(file.get());
        for (const Statement& statement : file->statements) {
            if (has_given_up_) break;
            if (applies(statement)) ++rules_met_;
            if (rules_met_ > expanded_rule_limit || ++lines_visited_ > most_lines_visited)
                give_up(
                    statement.error_at(statement.start, "too-many-rules",
                                       concat("the stack expands past the limit of ", expanded_rule_limit, " rules")),
                    place);
            else if (applies(statement))
                expand_statement(statement, place);
        }
        open_files_.pop_back();
    }

    void expand_statement(const Statement& statement, Place place) {
        if (statement.problem) {
            refuse(*statement.problem, place);
        } else if (statement.kind == Statement::Kind::module) {
            add_rule(Rule::Kind::module, statement, place);
        } else {
            const SharedPolicyFile file = source_.find_include(statement.target.text);
            if (may_enter(file.get(), statement, place)) include(file, statement, place);
            if (!file) add_missing_include(statement, place);
        }
    }

    bool may_enter(const PolicyFile* file, const Statement& statement, Place place) {
        if (const auto first = std::ranges::find(open_files_, file); first != open_files_.end()) {
            std::string cycle;
            for (auto open = first; open != open_files_.end(); ++open) cycle += concat((*open)->text.path, " -> ");
            give_up(statement.error_at(statement.target.span, "include-cycle",
                                       concat("these files include each other in a cycle: ", cycle, file->text.path),
                                       "remove one of the includes"),
                    place);
        } else if (open_files_.size() > include_depth_limit) {
            give_up(statement.error_at(statement.target.span, "include-too-deep",
                                       concat("includes nest past the limit of ", include_depth_limit, " levels")),
                    place);
        }
        return !has_given_up_;
    }

    void include(const SharedPolicyFile& file, const Statement& statement, Place place) {
        const bool is_substack = statement.kind == Statement::Kind::substack;
        Place inner = place;
        if (is_substack) {
            inner.parent = rule_count();
            ++inner.depth;
            add_rule(Rule::Kind::substack, statement, place);
        }
        inner.inclusion = static_cast<std::uint32_t>(stack_.inclusions.size());
        stack_.inclusions.push_back({&statement, place.inclusion, rule_count()});
        if (file) expand_file(file, inner);
        stack_.inclusions[inner.inclusion].end = rule_count();
        if (is_substack) stack_.rules[inner.parent].next = rule_count();
    }

    // As in Linux-PAM, a typed include fails only if it is reached, and a jump counts a missing substack as two.
    void add_missing_include(const Statement& statement, Place place) {
        Diagnostic problem =
            statement.error_at(statement.target.span, "missing-include",
                               concat("there is no file ", quote(statement.target.text), " to include"));
        if (!statement.target.text.starts_with('/'))
            problem.help = concat("looked in ", join(source_.include_directories(), " and "));
        if (statement.type) {
            add_rule(Rule::Kind::missing_include, statement, place);
            report(std::move(problem), place);
        } else {
            refuse(std::move(problem), place);
        }
    }

    void add_rule(Rule::Kind kind, const Statement& statement, Place place) {
        stack_.rules.push_back({kind, place.depth, &statement, rule_count() + 1, place.parent, place.inclusion});
    }

    void report(Diagnostic problem, Place place) {
        if (stack_.problems.size() == most_problems) return;
        problem.included_from = stack_.include_chain(place.inclusion);
        stack_.problems.push_back(std::move(problem));
    }

    void refuse(Diagnostic problem, Place place) {
        if (!stack_.is_refused) {
            if (stack_.problems.size() == most_problems) stack_.problems.pop_back();
            stack_.refusal = stack_.problems.size();
            stack_.is_refused = true;
        }
        report(std::move(problem), place);
    }

    void give_up(Diagnostic problem, Place place) {
        refuse(std::move(problem), place);
        has_given_up_ = true;
    }

    PolicySource& source_;
    RuleType type_;
    std::set<SharedPolicyFile>& files_read_;
    std::string service_;
    Stack stack_;
    std::vector<const PolicyFile*> open_files_;
    std::size_t rules_met_ = 0;
    std::size_t lines_visited_ = 0;
    bool has_given_up_ = false;
};

} // namespace

RuleIndex Stack::end_of_level(RuleIndex rule) const {
    const RuleIndex parent = rules[rule].parent;
    return parent == no_rule ? static_cast<RuleIndex>(rules.size()) : rules[parent].next;
}

std::optional<RuleIndex> Stack::jump_target(RuleIndex from, std::uint32_t distance) const {
    const RuleIndex end = end_of_level(from);
    RuleIndex target = rules[from].next;
    for (; distance > 0; --distance) {
        if (target == end) return std::nullopt;
        target = rules[target].next;
    }
    return target;
}

std::vector<Location> Stack::include_chain(std::uint32_t inclusion) const {
    std::vector<Location> chain;
    for (; inclusion != no_rule; inclusion = inclusions[inclusion].outer)
        chain.push_back(inclusions[inclusion].statement->location());
    return chain;
}

std::string canonical_service_name(std::string_view name) {
    return to_lower(last_component(name));
}

Policy load_policy(PolicySource& source, std::string_view service) {
    Policy policy{.service = to_lower(service)};
    std::set<SharedPolicyFile> files_read;
    for (const RuleType type : all_rule_types) {
        Stack& stack = policy.stacks[index_of(type)];
        stack = Expander(source, type, files_read).expand_service(policy.service);
        if (stack.rules.empty() && !stack.is_refused && policy.service != "other") {
            stack = Expander(source, type, files_read).expand_service("other");
            stack.is_from_other = true;
        }
    }
    policy.exists = !files_read.empty();
    policy.files.assign(files_read.begin(), files_read.end());
    std::sort(policy.files.begin(), policy.files.end(),
              [](const auto& left, const auto& right) { return left->text.path < right->text.path; });
    return policy;
}

} // namespace gatehouse
