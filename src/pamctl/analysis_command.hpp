// What check, explain, prove, diff and graph have in common.
#pragma once

#include "analysis/proof/scenario.hpp"
#include "pamctl/command.hpp"

namespace gatehouse::pamctl {

class AnalysisCommand : public Command {
protected:
    /// Where the policy is, and --json.
    void declare_common_options(Syntax& syntax);

    analysis::SubjectOptions subject_options_;
    bool wants_json_ = false;
};

} // namespace gatehouse::pamctl
