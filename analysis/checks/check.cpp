#include "check.hpp"

#include "allowance.hpp"
#include "families.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>
#include <set>

namespace gatehouse::analysis {
namespace {

std::string identity_of(const Diagnostic& diagnostic) {
    if (diagnostic.name != "include-cycle")
        return concat(diagnostic.where.to_string(), '\n', diagnostic.name, '\n', diagnostic.message);
    // Each file of a cycle meets it at another line, and names the same files in another order.
    const std::vector<std::string_view> words = split_words(diagnostic.message);
    return join(std::set(words.begin(), words.end()), " ");
}

// Gathers diagnostics into findings: each once, with its line of text, unless a comment allows it.
class Collector {
public:
    explicit Collector(Root root) : root_(std::move(root)) {}

    void add(const std::string& service, const Diagnostics& diagnostics);
    Diagnostics mistaken_allowances(const std::string& path);
    /// Fills in the findings and the count of allowed ones.
    CheckReport finish() &&;

private:
    /// Null if it cannot be read.
    const TextFile* text_of(const std::string& path);
    bool is_allowed(const Diagnostic& diagnostic);

    Root root_;
    std::map<std::string, std::optional<TextFile>> texts_;
    std::map<std::string, Finding> findings_;
    std::set<std::string> allowed_;
};

void Collector::add(const std::string& service, const Diagnostics& diagnostics) {
    for (const Diagnostic& diagnostic : diagnostics) {
        if (is_allowed(diagnostic)) {
            allowed_.insert(identity_of(diagnostic));
            continue;
        }
        const auto [entry, is_new] = findings_.try_emplace(identity_of(diagnostic));
        Finding& finding = entry->second;
        if (is_new || diagnostic.severity > finding.diagnostic.severity) finding.diagnostic = diagnostic;
        if (finding.services.empty() || finding.services.back() != service) finding.services.push_back(service);
    }
}

Diagnostics Collector::mistaken_allowances(const std::string& path) {
    const TextFile* file = text_of(path);
    return file != nullptr ? check_allowances(*file) : Diagnostics();
}

CheckReport Collector::finish() && {
    CheckReport report{.allowed = allowed_.size()};
    for (auto& [identity, finding] : findings_) {
        const Location& where = finding.diagnostic.where;
        const TextFile* file = where.line == 0 ? nullptr : text_of(where.file);
        if (file != nullptr && where.line <= file->lines.size()) finding.line = file->lines[where.line - 1].text;
        report.findings.push_back(std::move(finding));
    }
    const auto place = [](const Finding& finding) {
        const Diagnostic& found = finding.diagnostic;
        return std::tie(found.where.file, found.where.line, found.where.column, found.name, found.message);
    };
    std::sort(report.findings.begin(), report.findings.end(),
              [&](const Finding& left, const Finding& right) { return place(left) < place(right); });
    return report;
}

const TextFile* Collector::text_of(const std::string& path) {
    const auto [entry, is_new] = texts_.try_emplace(path);
    if (is_new)
        if (auto file = read_text(path, root_)) entry->second = std::move(*file);
    return entry->second ? &*entry->second : nullptr;
}

bool Collector::is_allowed(const Diagnostic& diagnostic) {
    // A stack that cannot be parsed refuses everyone and hides every other finding.
    if (diagnostic.name == "syntax") return false;
    const auto allows = [&](const Location& where) {
        const TextFile* file = text_of(where.file);
        return file != nullptr && comments_allow(*file, where.line, diagnostic.name);
    };
    return allows(diagnostic.where) || std::ranges::any_of(diagnostic.included_from, allows);
}

class Checker {
public:
    Checker(Subject& subject, const CheckOptions& options)
        : subject_(subject), options_(options), collector_(subject.root()),
          warns_of_debianisms_(options.portable || is_other_distribution(subject)) {}

    Result<CheckReport> run() && {
        std::vector<std::string> services = options_.services.empty() ? TRY(subject_.services()) : options_.services;
        std::vector<Policy> policies;
        for (const std::string& service : services)
            if (!is_unselectable(service)) policies.push_back(TRY(subject_.policy(service)));
        if (options_.services.empty())
            for (const Policy& policy : policies) note_fragments(policy);
        for (const Policy& policy : policies) TRY(check_service(policy));
        for (const std::string& service : services)
            if (is_unselectable(service)) report_unselectable(service);

        CheckReport report = std::move(collector_).finish();
        report.services = std::move(services);
        report.unknown_modules.assign(unknown_modules_.begin(), unknown_modules_.end());
        return report;
    }

private:
    [[nodiscard]] bool is_unselectable(const std::string& file_name) const {
        return options_.services.empty() && file_name != canonical_service_name(file_name);
    }

    void report_unselectable(const std::string& name) {
        const SharedPolicyFile file = subject_.source().find_include(name);
        if (!file || of_file_.contains(file->text.path)) return;
        collector_.add(name, {{.severity = Severity::warning,
                               .name = "unused-file",
                               .where = {file->text.path},
                               .message = "nothing reads this file, because service names are taken in lower case",
                               .help = concat("rename it to ", quote(canonical_service_name(name)))}});
    }

    void note_fragments(const Policy& policy) {
        for (const RuleType type : all_rule_types)
            for (const Inclusion& inclusion : policy.stack(type).inclusions)
                fragments_.emplace(last_component(inclusion.statement->target.text), type);
    }

    Result<> check_service(const Policy& policy) {
        const bool has_own = subject_.has_own_policy(policy.service);
        if (!has_own) report_stand_in(policy);
        for (const SharedPolicyFile& file : policy.files) {
            const auto [known, is_new] = of_file_.try_emplace(file->text.path);
            if (is_new) known->second = check_file(*file);
            collector_.add(policy.service, known->second);
        }
        for (const RuleType type : all_rule_types) {
            // When everything is checked, `other` has its own turn.
            if (policy.stack(type).is_from_other && options_.services.empty()) continue;
            TRY(check_stack(policy, type));
        }
        return {};
    }

    void report_stand_in(const Policy& policy) {
        const std::vector<std::string> services = subject_.services().value_or(std::vector<std::string>());
        const std::vector<std::string_view> names(services.begin(), services.end());
        collector_.add(policy.service,
                       {{.severity = Severity::warning,
                         .name = "no-policy",
                         .where = {subject_.source().single_file().value_or(subject_.source().directories().front())},
                         .message = concat(quote(policy.service), " has no policy, so 'other' stands in"),
                         .help = suggest(closest_word(policy.service, names), "")}});
    }

    Diagnostics check_file(const PolicyFile& file) {
        Diagnostics found = check_portability(subject_, file, warns_of_debianisms_);
        std::ranges::move(check_permissions(subject_, file.text.path, "policy"), std::back_inserter(found));
        std::ranges::move(collector_.mistaken_allowances(file.text.path), std::back_inserter(found));
        return found;
    }

    Result<> check_stack(const Policy& policy, RuleType type) {
        const Stack& stack = policy.stack(type);
        collector_.add(policy.service, stack.problems);
        if (stack.is_refused) return {};

        const Model model = TRY(model_stack(subject_, policy, main_operation(type)));
        Diagnostics found;
        const StackCheck check{subject_, policy, model, fragments_.contains({policy.service, type}), found};
        check_flow(check);
        check_bypass(check);
        TRY(check_outcome(check));
        TRY(check_modules(check));
        check_options(check);
        check_user_variables(check);
        check_substack_depth(check);
        collector_.add(policy.service, found);
        for (RuleIndex rule = 0; rule < model.size(); ++rule)
            if (model.is_module(rule)) check_surroundings(policy.service, model.statement(rule));
        for (std::string& name : model.unknown_modules()) unknown_modules_.insert(std::move(name));
        return {};
    }

    // The module's file, and the files that it reads. Neither depends on the stack.
    void check_surroundings(const std::string& service, const Statement& rule) {
        if (const InstalledModule* module = subject_.installed(rule); module != nullptr && !module->path.empty()) {
            const auto [known, is_new] = of_file_.try_emplace(module->path);
            if (is_new) known->second = check_permissions(subject_, module->path, "module");
            collector_.add(service, known->second);
        }
        const auto [known, is_new] = of_rule_.try_emplace(&rule);
        if (const Behaviour& behaviour = subject_.behaviour_of(rule); is_new && behaviour.configured) {
            known->second = behaviour.configured->check(rule.location(), rule.type ? name_of(*rule.type) : "");
            for (const std::string& path : *behaviour.files_read)
                std::ranges::move(collector_.mistaken_allowances(path), std::back_inserter(known->second));
        }
        collector_.add(service, known->second);
    }

    Subject& subject_;
    const CheckOptions& options_;
    Collector collector_;
    bool warns_of_debianisms_;
    std::set<std::pair<std::string, RuleType>> fragments_;
    std::map<std::string, Diagnostics> of_file_;
    std::map<const Statement*, Diagnostics> of_rule_;
    std::set<std::string> unknown_modules_;
};

} // namespace

std::size_t CheckReport::count(Severity severity) const {
    return static_cast<std::size_t>(std::ranges::count_if(
        findings, [&](const Finding& finding) { return finding.diagnostic.severity == severity; }));
}

Result<CheckReport> check(Subject& subject, const CheckOptions& options) {
    return Checker(subject, options).run();
}

CheckReport problems_of(Subject& subject, const Policy& policy, RuleType type) {
    Collector collector(subject.root());
    collector.add(policy.service, policy.stack(type).problems);
    CheckReport report = std::move(collector).finish();
    report.services = {policy.service};
    return report;
}

} // namespace gatehouse::analysis
