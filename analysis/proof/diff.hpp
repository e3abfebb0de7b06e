// Whether two policies decide alike when their modules answer alike, stack by stack.
#pragma once

#include "scenario.hpp"

#include <list>

namespace gatehouse::analysis {

struct CompareOptions {
    bool is_exact = false;          ///< Also tell one failure code from another.
    bool ignores_arguments = false; ///< But for those that the catalogue says change what a module is.
};

/// One set of answers, and what each stack makes of it.
struct Difference {
    enum class Kind : std::uint8_t { now_granted, now_refused, other_result };

    Kind kind;
    Scenario old_run;
    Scenario new_run;
    /// Modules that answer differently in the two runs because their arguments differ.
    std::vector<std::string> changed_modules;
};

/// A shortest difference of each kind that there is. The models need not be explored.
/// The nth rule that calls a module with certain arguments gives one answer in both stacks.
Result<std::vector<Difference>> compare(const Model& old_model, const Model& new_model, CompareOptions options);

struct StackDifference {
    std::vector<std::string> services; ///< Those in which these very lines differ in this way.
    const Model* old_model;
    const Model* new_model;
    Difference difference;
    std::vector<std::string> notes;
};

/// It points into both subjects.
struct DiffReport {
    std::vector<std::string> services;
    std::vector<StackDifference> differences;
    std::vector<std::string> unknown_modules;

    // What the differences point to. A list keeps its elements in place.
    std::list<Policy> policies;
    std::list<Model> models;
};

/// With no services named, compares all that either subject has.
Result<DiffReport> diff(Subject& old_subject, Subject& new_subject, std::vector<std::string> services,
                        std::span<const Operation> operations, CompareOptions options);
/// Compares two services, which may be of one subject.
Result<DiffReport> diff_services(Subject& old_subject, const std::string& old_service, Subject& new_subject,
                                 const std::string& new_service, std::span<const Operation> operations,
                                 CompareOptions options);

} // namespace gatehouse::analysis
