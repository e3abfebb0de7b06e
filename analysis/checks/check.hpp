// `pamctl check` as a function:
//
//     const auto subject = TRY(Subject::open({.confdir = directory}));
//     const CheckReport report = TRY(check(*subject, {}));
//     if (report.count(Severity::error) > 0) ...
#pragma once

#include "../system/subject.hpp"

namespace gatehouse::analysis {

inline const char* severity_name(Severity severity) {
    return severity == Severity::error ? "error" : "warning";
}

struct CheckOptions {
    std::vector<std::string> services; ///< All of them if empty.
    bool portable = false;             ///< Also warn of what only Debian's Linux-PAM reads.
};

struct Finding {
    Diagnostic diagnostic;
    std::string line;                  ///< The text that it points at; empty if it has none.
    std::vector<std::string> services; ///< Those that it affects.
};

struct CheckReport {
    std::vector<Finding> findings; ///< By file and line.
    std::vector<std::string> services;
    std::vector<std::string> unknown_modules;
    std::size_t allowed = 0; ///< How many findings a comment allowed.

    [[nodiscard]] std::size_t count(Severity severity) const;
};

/// An error only if the input cannot be read; whatever is wrong with it is a finding.
Result<CheckReport> check(Subject& subject, const CheckOptions& options);

/// What is wrong with a stack's text and includes, for commands that cannot go on with a refused stack.
CheckReport problems_of(Subject& subject, const Policy& policy, RuleType type);

} // namespace gatehouse::analysis
