#include "scenario_text.hpp"

#include "engine.hpp"
#include "layout.hpp"

#include <gatehouse/strings.hpp>

namespace gatehouse::pamctl {
namespace {

Style style_for_result(Status result) {
    if (result == Status::ignore) return Style::faint;
    return result == Status::success ? Style::good : Style::bad;
}

std::string run_text(const analysis::Model& model, const analysis::Trace& trace, const std::vector<bool>& is_assumed) {
    std::vector<TableRow> rows;
    for (const analysis::TraceStep& taken : trace.steps) {
        const bool was_assumed = !is_assumed.empty() && is_assumed[taken.rule];
        const std::string remark = remark_on(taken.answer, taken.effect);
        rows.push_back(
            {{short_place(model.statement(taken.rule)), Style::faint},
             {model.label(taken.rule)},
             {concat(name_of(taken.result()), was_assumed ? " (assumed)" : ""), style_for_result(taken.result())},
             {"-> " + analysis::action_text(taken.effect)},
             {remark.empty() ? "" : concat('(', remark, ')'), Style::note}});
    }
    return concat(table_text(rows), "  pam_", name_of(model.operation), " returns ",
                  styled(trace.result == Status::success ? Style::good : Style::bad, name_of(trace.result)), '\n');
}

} // namespace

std::string scenario_text(const analysis::Model& model, const analysis::Scenario& scenario,
                          const std::vector<bool>& is_assumed) {
    return (scenario.earlier ? run_text(*model.earlier, *scenario.earlier, {}) : "") +
           run_text(model, scenario, is_assumed);
}

std::string short_place(const Statement& statement) {
    return concat(last_component(statement.file->text.path), ':', statement.start.line);
}

std::string stack_title(const std::string& service, const analysis::Model& model) {
    std::string title = concat(printable(service), ' ', analysis::stack_name(model.operation));
    if (is_replay(model.operation))
        title += model.earlier ? concat(" after ", name_of(model.earlier->operation)) : " on a new handle";
    return title +
           (model.stack->is_from_other && !model.stack->rules.empty() ? " (no such rules, so 'other' stands in)" : "");
}

std::string advice_text(std::span<const std::string> notes, std::string_view help) {
    std::string text;
    for (const std::string& note : notes)
        text += concat("  ", styled(Style::note, "note:"), ' ', printable(note), '\n');
    if (!help.empty()) text += concat("  ", styled(Style::good, "help:"), ' ', printable(help), '\n');
    return text;
}

} // namespace gatehouse::pamctl
