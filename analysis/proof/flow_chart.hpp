// A stack as boxes and arrows: the state graph, with all the states at one rule drawn as one box.
#pragma once

#include "model.hpp"

namespace gatehouse::analysis {

struct Arrow {
    enum class End : std::uint8_t { rule, granted, refused };

    RuleIndex from = no_rule; ///< no_rule for the start.
    End end = End::rule;
    RuleIndex to = no_rule;
    bool leads_in = false; ///< It is on some path to success.
    ResultSet results;
    std::string label;
};

struct FlowChart {
    const Model* model;
    std::vector<bool> runs;
    std::vector<bool> leads_in; ///< For each rule, whether some path to success passes it.
    /// Once a login is lost, its arrows skip the rules that are on a way in: they still run, to no effect.
    std::vector<Arrow> arrows;
};

FlowChart chart_of(const Model& model);

} // namespace gatehouse::analysis
