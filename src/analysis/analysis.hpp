// The analysis as its users see it. They open a Subject, ask a question of it, and print the answer:
//
//     const auto subject = TRY(Subject::open({.confdir = directory}));
//     const Policy policy = TRY(subject->policy("sshd"));
//     const Model model = TRY(model_stack(*subject, policy, Operation::authenticate));
//     const Judgement judgement = prove_possible(model);
//
// The headers that are not named here are the analysis's own. docs/architecture.md explains the search.
#pragma once

#include "analysis/checks/check.hpp"
#include "analysis/proof/claims.hpp"
#include "analysis/proof/diff.hpp"
#include "analysis/proof/explanation.hpp"
#include "analysis/proof/flow_chart.hpp"
#include "analysis/proof/model.hpp"
#include "analysis/proof/pattern.hpp"
#include "analysis/proof/scenario.hpp"
#include "analysis/report/report.hpp"
#include "analysis/system/subject.hpp"
