// Runs of a stack, for people.
#pragma once

#include "analysis.hpp"

namespace gatehouse::pamctl {

/// A line for each rule that ran and one for the result. Rules marked in `is_assumed` say so.
std::string scenario_text(const analysis::Model& model, const analysis::Scenario& scenario,
                          const std::vector<bool>& is_assumed = {});

/// "common-auth:17". Policy files have names of their own, so the directory is left out.
std::string short_place(const Statement& statement);

/// "sshd auth", and that `other` stands in if it does.
std::string stack_title(const std::string& service, const analysis::Model& model);

/// "  note: ..." for each, and "  help: ..." if there is any.
std::string advice_text(std::span<const std::string> notes, std::string_view help = {});

} // namespace gatehouse::pamctl
