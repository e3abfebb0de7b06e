// The families of checks, each in a file of its name. docs/pamctl.md lists what they find.
#pragma once

#include "../proof/scenario.hpp"

namespace gatehouse::analysis {

/// One stack of one service, and where its findings go.
struct StackCheck {
    Subject& subject;
    const Policy& policy;
    const Model& model;
    /// Another service includes these rules, so they may be only a part that was never meant to stand alone.
    bool is_fragment;
    Diagnostics& found;

    /// Points at the rule's module. The reference lasts until the next finding.
    Diagnostic& warn(RuleIndex rule, const char* name, std::string message, std::string help) const;
    Diagnostic& error(RuleIndex rule, const char* name, std::string message, std::string help) const;
};

void point_at(Diagnostic& diagnostic, Span span);
/// Adds a note for each step.
void add_trace_notes(Diagnostic& diagnostic, const Model& model, const Trace& trace);

void check_flow(const StackCheck& check);
void check_bypass(const StackCheck& check);
Result<> check_outcome(const StackCheck& check);
Result<> check_modules(const StackCheck& check);
void check_options(const StackCheck& check);
void check_user_variables(const StackCheck& check);
void check_substack_depth(const StackCheck& check);

Diagnostics check_portability(Subject& subject, const PolicyFile& file, bool warns_of_debianisms);
/// Whether the system says that it is not of Debian's family.
bool is_other_distribution(const Subject& subject);

/// `kind` is "policy" or "module".
Diagnostics check_permissions(const Subject& subject, const std::string& path, std::string_view kind);

} // namespace gatehouse::analysis
