#include "report.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::analysis {
namespace {

constexpr const char* way_in_colour = "#1a7f37";
constexpr const char* onward_colour = "#57606a";
constexpr const char* refusal_colour = "#cf222e";
constexpr const char* faint_colour = "#8c959f";
constexpr std::size_t longest_drawn_text = 64;

// How many bytes the character at the start takes, or 0 if it is not UTF-8 that XML allows.
std::size_t character_size(std::string_view text) {
    const auto first = static_cast<unsigned char>(text[0]);
    if (first < 0x80) return 1;
    const auto size = static_cast<std::size_t>(std::countl_one(first));
    if (size < 2 || size > 4 || size > text.size()) return 0;
    std::uint32_t code = first & (0x7FU >> size);
    for (const char byte : text.substr(1, size - 1)) {
        if ((static_cast<unsigned char>(byte) & 0xC0U) != 0x80U) return 0;
        code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
    }
    constexpr std::array<std::uint32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
    const bool is_reserved = (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF;
    return code < least[size] || is_reserved ? 0 : size;
}

// For an HTML-like label. Graphviz also expands \N and the like there, so backslashes are doubled.
std::string markup_safe(std::string_view raw) {
    const std::string text = printable(raw);
    std::string safe;
    for (std::size_t at = 0; at < text.size();) {
        if (at >= longest_drawn_text) return safe + "...";
        const std::size_t size = character_size(std::string_view(text).substr(at));
        if (size == 0)
            safe += printed("\\\\x%02x", static_cast<unsigned char>(text[at]));
        else if (text[at] == '\\')
            safe += "\\\\";
        else if (const std::size_t special = std::string_view("&<>\"\t").find(text[at]);
                 special != std::string_view::npos)
            safe += std::array{"&amp;", "&lt;", "&gt;", "&quot;", " "}[special];
        else
            safe += text.substr(at, size);
        at += std::max<std::size_t>(size, 1);
    }
    return safe;
}

std::string small_print(std::string_view markup, const char* colour = onward_colour) {
    return concat(R"(<font point-size="10" color=")", colour, R"(">)", markup, "</font>");
}

std::string stacked(std::initializer_list<std::string> rows) {
    return concat(R"(<table border="0" cellspacing="0" cellpadding="1"><tr><td>)", join(rows, "</td></tr><tr><td>"),
                  "</td></tr></table>");
}

struct BoxLook {
    const char* fill;
    const char* border;
    const char* caption;
};

BoxLook look_of(const FlowChart& chart, RuleIndex rule) {
    const Model& model = *chart.model;
    if (!chart.runs[rule]) return {"white", faint_colour, "never runs"};
    if (model.is_missing(rule) || !model.is_module(rule)) return {"#ffebe9", refusal_colour, "missing"};
    if (model.is_unknown(rule)) return {"#fbefff", "#8250df", "unknown module"};
    if (model.operation == Operation::authenticate && model.role(rule) == Role::credential)
        return {"#dafbe1", way_in_colour, "credential check"};
    if (model.operation == Operation::authenticate && model.role(rule) == Role::trust)
        return {"#fff8c5", "#9a6700", "trust, with no credential"};
    return chart.leads_in[rule] ? BoxLook{"white", onward_colour, nullptr}
                                : BoxLook{"#ffebe9", refusal_colour, nullptr};
}

class DotWriter {
public:
    explicit DotWriter(const FlowChart& chart) : chart_(chart), model_(*chart.model), stubs_(model_.size()) {
        for (const Arrow& arrow : chart.arrows)
            if (arrow.end == Arrow::End::refused && arrow.from != no_rule) stubs_[arrow.from] = true;
    }

    std::string write(const std::string& service) && {
        write_heading(service);
        write_rules();
        if (std::ranges::count(chart_.arrows, Arrow::End::granted, &Arrow::end) > 0)
            write_ending("granted", "granted", way_in_colour, 14);
        if (chart_.arrows.front().end == Arrow::End::refused) write_ending("refused", "refused", refusal_colour, 14);
        for (const Arrow& arrow : chart_.arrows) write_arrow(arrow);
        if (!unconnected_.empty()) line(unconnected_);
        return std::move(text_) + "}\n";
    }

private:
    template <typename... Parts>
    void line(const Parts&... parts) {
        text_ += concat("    ", parts..., '\n');
    }

    void write_heading(const std::string& service) {
        text_ = "digraph policy {\n";
        line(
            R"(graph [fontname="Helvetica", bgcolor="white", pad=0.3, nodesep=0.6, ranksep=0.3, newrank=true, ordering=out];)");
        line(R"(node [fontname="Helvetica", fontsize=12, shape=box, style="rounded,filled", margin="0.2,0.06"];)");
        line(R"(edge [fontname="Helvetica", fontsize=10, arrowsize=0.7];)");
        line("label=< <br/>", small_print("green: a way in", way_in_colour),
             small_print(" &#183; grey: not decided yet &#183; "), small_print("red: lost", refusal_colour), ">;");
        line(R"(start [group=spine, fillcolor="#24292f", color="#24292f", fontcolor=white, fontsize=14, label=<<b>)",
             markup_safe(service), "</b>: ", stack_name(model_.operation),
             model_.stack->is_from_other ? ", from 'other'" : "", ">];");
    }

    void write_ending(std::string_view name, const char* label, const char* colour, int size) {
        line(name, " [label=<<b>", label, R"(</b>>, fontcolor=white, height=0.3, fontsize=)", size, R"(, color=")",
             colour, R"(", fillcolor=")", colour, name == "granted" ? R"(", group=spine];)" : R"("];)");
    }

    // Inclusions are in the order in which they begin, outer before inner.
    void write_rules() {
        const std::vector<Inclusion>& inclusions = model_.stack->inclusions;
        std::vector<RuleIndex> open_until;
        std::size_t next = 0;
        for (RuleIndex rule = 0; rule < model_.size(); ++rule) {
            for (; next < inclusions.size() && inclusions[next].first <= rule; ++next) {
                if (inclusions[next].end <= rule) continue;
                open_frame(next, *inclusions[next].statement);
                open_until.push_back(inclusions[next].end);
            }
            if (model_.stack->rules[rule].kind != Rule::Kind::substack) write_rule(rule);
            for (; !open_until.empty() && open_until.back() == rule + 1; open_until.pop_back()) line("}");
        }
    }

    void open_frame(std::size_t number, const Statement& include) {
        const bool is_substack = include.kind == Statement::Kind::substack;
        line("subgraph cluster_", number, " {");
        line(
            R"(graph [labeljust=l, labelloc=t, margin=14, color="#d0d7de", bgcolor="#f6f8fa", style="rounded)",
            is_substack ? ",bold" : ",dashed", R"(", label=<)",
            small_print(concat(is_substack ? "substack <b>" : "include <b>", markup_safe(include.target.text), "</b>")),
            ">];");
    }

    void write_rule(RuleIndex rule) {
        const Statement& statement = model_.statement(rule);
        const BoxLook look = look_of(chart_, rule);
        const std::string place = concat(last_component(statement.file->text.path), ':', statement.start.line);
        const std::string caption =
            look.caption == nullptr ? "" : small_print(concat(" &#183; ", look.caption), look.border);
        const std::string label = stacked({concat("<b>", markup_safe(model_.call(rule)), "</b>"),
                                           small_print(markup_safe(written_form(statement.control_field))),
                                           small_print(markup_safe(place), faint_colour) + caption});
        line('r', rule + 1, " [label=<", label, R"(>, width=3.4, fillcolor=")", look.fill, R"(", color=")", look.border,
             '"', chart_.leads_in[rule] ? ", group=spine" : "",
             chart_.runs[rule] ? "" : R"(, style="rounded,dashed", fontcolor="#8c959f")", "];");
        // A rule with no arrows would otherwise float to the top.
        if (!chart_.runs[rule]) unconnected_ += concat(previous_, " -> r", rule + 1, " [style=invis]; ");
        previous_ = concat('r', rule + 1);
        if (!stubs_[rule]) return;
        write_ending(concat("refused", rule + 1), "refused", refusal_colour, 10);
        if (chart_.leads_in[rule]) line("{rank=same; r", rule + 1, "; refused", rule + 1, "}");
    }

    [[nodiscard]] const char* colour_of(const Arrow& arrow) const {
        if (!arrow.leads_in) return refusal_colour;
        if (arrow.from == no_rule || arrow.end == Arrow::End::granted) return way_in_colour;
        const bool has_passed = arrow.results.has(Status::success) || arrow.results.has(Status::ignore);
        return has_passed ? way_in_colour : onward_colour;
    }

    void write_arrow(const Arrow& arrow) {
        const bool is_start = arrow.from == no_rule;
        std::string to = arrow.end == Arrow::End::granted ? "granted" : concat('r', arrow.to + 1);
        if (arrow.end == Arrow::End::refused) to = is_start ? "refused" : concat("refused", arrow.from + 1);
        const char* colour = colour_of(arrow);
        line(is_start ? "start" : concat('r', arrow.from + 1), " -> ", to, R"( [label=")",
             arrow.label.empty() ? "" : "  ", arrow.label, arrow.label.empty() ? "" : "  ", R"(", color=")", colour,
             R"(", fontcolor=")", colour, R"(", penwidth=)", colour == way_in_colour ? "2.4" : "1.1", "];");
    }

    const FlowChart& chart_;
    const Model& model_;
    std::vector<bool> stubs_; // Each refusal is drawn beside its rule, which keeps long arrows out of the picture.
    std::string previous_ = "start";
    std::string unconnected_;
    std::string text_;
};

} // namespace

std::string to_dot(const std::string& service, const FlowChart& chart) {
    return DotWriter(chart).write(service);
}

} // namespace gatehouse::analysis
