// A flow chart in Graphviz's language.
#pragma once

#include "analysis/proof/flow_chart.hpp"

namespace gatehouse::analysis {

std::string to_dot(const std::string& service, const FlowChart& chart);

} // namespace gatehouse::analysis
