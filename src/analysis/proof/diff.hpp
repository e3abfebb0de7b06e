// Compares two policies, service by service.
#pragma once

#include "analysis/proof/compare.hpp"

#include <list>

namespace gatehouse::analysis {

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
