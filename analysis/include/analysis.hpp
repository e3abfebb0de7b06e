// The analysis as its users see it. They open a Subject, ask a question of it, and print the answer:
//
//     const auto subject = TRY(Subject::open({.confdir = directory}));
//     const Policy policy = TRY(subject->policy("sshd"));
//     const Model model = TRY(model_stack(*subject, policy, Operation::authenticate));
//     const Judgement judgement = prove_possible(model);
//
// The headers that are not named here are the analysis's own. docs/architecture.md explains the search.
#pragma once

#include "../checks/check.hpp"
#include "../proof/claims.hpp"
#include "../proof/diff.hpp"
#include "../proof/explanation.hpp"
#include "../proof/flow_chart.hpp"
#include "../proof/model.hpp"
#include "../proof/pattern.hpp"
#include "../proof/scenario.hpp"
#include "../report/report.hpp"
#include "../system/subject.hpp"
