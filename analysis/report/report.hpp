// Output for programs. docs/pamctl.md gives the fields.
#pragma once

#include "../checks/check.hpp"
#include "../proof/claims.hpp"
#include "../proof/diff.hpp"
#include "../proof/explanation.hpp"
#include "../proof/flow_chart.hpp"

namespace gatehouse::analysis {

std::string to_json(const CheckReport& report);
/// SARIF 2.1.0. Its paths lead to the files from here, so they start with the root's directory.
std::string to_sarif(const CheckReport& report, const Root& root);

std::string to_json(const std::string& service, std::span<const Explanation> explanations);
std::string to_json(const std::string& service, const Model& model, std::span<const Judgement> judgements);
std::string to_json(const DiffReport& report);
std::string to_json(const std::string& service, const FlowChart& chart);

/// In Graphviz's language.
std::string to_dot(const std::string& service, const FlowChart& chart);

} // namespace gatehouse::analysis
