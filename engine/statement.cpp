#include "statement.hpp"

#include <gatehouse/strings.hpp>

namespace gatehouse {
namespace {

// A diagnostic takes hundreds of times the memory of the shortest faulty line.
constexpr std::size_t most_faults = 1000;
constexpr std::array<const char*, 4> rule_type_names{"auth", "account", "password", "session"};

std::string help_for_unknown_type(std::string_view word) {
    constexpr std::array<std::string_view, 5> words{"auth", "account", "password", "session", "@include"};
    if (word.starts_with("%pam")) return "this is a comment that has lost its '#'";
    if (word.find('=') != std::string_view::npos) return "if this continues the line above, end that line with '\\'";
    if (word == "include") return "did you mean '@include'?";
    return suggest(closest_word(word, words), "a rule starts with auth, account, password, session or @include");
}

// Fills in a statement from its fields, or says what is wrong with them.
class StatementReader {
public:
    StatementReader(FieldList& list, Statement& statement) : list_(list), statement_(statement) {}

    std::optional<Diagnostic> read(PolicyFormat format) {
        if (format == PolicyFormat::single_file) {
            const Field& service = take();
            if (auto problem = check_characters(service)) return problem;
            statement_.service = to_lower(service.text);
            if (at_end()) return missing("a type");
        }
        const Field& type = take();
        if (equal_ignoring_case(type.text, "@include")) return read_target(Statement::Kind::include);
        if (auto problem = read_type(type)) return problem;
        if (at_end()) return missing("a control");
        return read_control_and_target();
    }

private:
    [[nodiscard]] bool at_end() const { return next_ == list_.fields.size(); }
    Field& take() {
        last_span_ = list_.fields[next_].span;
        return list_.fields[next_++];
    }

    std::optional<Diagnostic> read_type(const Field& field) {
        if (auto problem = check_characters(field)) return problem;
        statement_.is_quiet = field.text.starts_with('-');
        const std::string word = to_lower(field.text).substr(statement_.is_quiet ? 1 : 0);
        statement_.type = rule_type_named(word);
        if (statement_.type) return std::nullopt;
        return syntax(field.span, concat("unknown type ", quote(field.text)), help_for_unknown_type(word));
    }

    std::optional<Diagnostic> read_control_and_target() {
        const Field& field = statement_.control_field = std::move(take());
        if (auto problem = check_characters(field)) return problem;
        if (equal_ignoring_case(field.text, "include")) return read_target(Statement::Kind::include);
        if (equal_ignoring_case(field.text, "substack")) return read_target(Statement::Kind::substack);
        const auto control = parse_control(field.text);
        if (!control) return syntax(narrow(field, control.error()), control.error().message, control.error().help);
        statement_.control = *control;
        return read_target(Statement::Kind::module);
    }

    std::optional<Diagnostic> read_target(Statement::Kind kind) {
        const char* wanted = kind == Statement::Kind::module ? "a module" : "a file to include";
        if (at_end()) return missing(wanted);
        statement_.target = std::move(take());
        if (statement_.target.text.empty()) return missing(wanted);
        if (auto problem = check_characters(statement_.target)) return problem;
        while (!at_end()) statement_.arguments.push_back(std::move(take()));
        if (list_.is_unfinished)
            return syntax(last_span_, "the file ends in the middle of this rule", "remove the last '\\'");
        statement_.kind = kind;
        return std::nullopt;
    }

    // The part of a control that a fault is about, unless that is on a later line.
    static Span narrow(const Field& field, const Diagnostic& fault) {
        const unsigned offset = fault.where.column + (field.is_bracketed ? 1 : 0);
        if (offset + fault.length > field.span.length) return field.span;
        return {field.span.line, field.span.column + offset, fault.length};
    }

    [[nodiscard]] std::optional<Diagnostic> check_characters(const Field& field) const {
        if (const auto lookalike = find_lookalike(field.text))
            return syntax(field.span, concat(quote(field.text), " contains ", *lookalike), "retype it in plain ASCII");
        if (field.is_unclosed) return syntax(field.span, "this '[' is never closed", "add ']' before the module");
        return std::nullopt;
    }

    [[nodiscard]] Diagnostic missing(std::string_view what) const {
        return syntax(last_span_, concat("the rule ends without ", what), "a rule is TYPE CONTROL MODULE [ARGUMENTS]");
    }

    [[nodiscard]] Diagnostic syntax(Span span, std::string message, std::string help) const {
        return statement_.error_at(span, "syntax", std::move(message), std::move(help));
    }

    FieldList& list_;
    Statement& statement_;
    std::size_t next_ = 0;
    Span last_span_;
};

} // namespace

const char* name_of(RuleType type) {
    return rule_type_names[index_of(type)];
}

std::optional<RuleType> rule_type_named(std::string_view name) {
    return enumerator_named<RuleType>(rule_type_names, name);
}

RuleType type_for(Operation operation) {
    switch (operation) {
    case Operation::authenticate:
    case Operation::setcred: return RuleType::auth;
    case Operation::acct_mgmt: return RuleType::account;
    case Operation::chauthtok: return RuleType::password;
    default: return RuleType::session;
    }
}

Location Statement::location() const {
    return {file->text.path, start.line};
}

Diagnostic Statement::error_at(Span span, std::string name, std::string message, std::string help) const {
    return {.name = std::move(name),
            .where = {file->text.path, span.line, span.column},
            .length = std::max(span.length, 1U),
            .message = std::move(message),
            .help = std::move(help)};
}

PolicyFile::PolicyFile(TextFile decoded, PolicyFormat format) : text(std::move(decoded)) {
    std::vector<FieldList> lists = split_into_fields(text);
    statements.reserve(std::min(lists.size(), most_faults));
    std::size_t faults = 0;
    for (FieldList& list : lists) {
        Statement statement{
            .file = this, .start = list.fields.front().span, .last_line = list.last_line, .size = list.size};
        const bool gives_up = faults == most_faults;
        // With no service and no type, this last statement fails every stack that reads the file.
        statement.problem = gives_up ? statement.error_at(statement.start, "syntax", "too many faults to read on")
                                     : StatementReader(list, statement).read(format);
        if (statement.problem) ++faults;
        statements.push_back(std::move(statement));
        if (gives_up) break;
    }
}

PolicyFile::PolicyFile(const std::string& path, const Error& error) : text{.path = path} {
    statements.push_back({.file = this, .start = {error.where.line}, .problem = unreadable_file(path, error)});
}

} // namespace gatehouse
