// pamctl graph: a picture of one stack.
#include "analysis.hpp"
#include "analysis_command.hpp"
#include "graphviz.hpp"
#include "layout.hpp"

namespace gatehouse::pamctl {
namespace {

class GraphCommand final : public ServiceCommand {
public:
    void declare(Syntax& syntax) override {
        declare_service(syntax, "auth (the default), account, password, session, setcred or close_session");
        syntax.option("--format", "FORMAT", format_,
                      "dot, or through Graphviz svg or png; by default FILE's ending, or dot");
        syntax.flag("--svg", wants_svg_, "The same as --format svg");
        syntax.option("-o,--output", "FILE", output_, "Write to FILE, not to standard output");
        declare_common_options(syntax);
        syntax.footer("Thick green arrows are the ways in; red ones are where a login is lost.\n\n"
                      "Examples:\n"
                      "  pamctl graph sshd -o sshd.svg\n"
                      "  pamctl graph login --type account | dot -Tpdf > account.pdf");
    }

    Result<Exit> run() override {
        const Operation operation = TRY(operations_for_type(type_)).front();
        const std::string format = TRY(chosen_format());
        TRY(load());
        if (report_refusal(std::array{operation})) return Exit::negative;
        const analysis::Model model = TRY(model_of(operation));
        const analysis::FlowChart chart = chart_of(model);
        std::string picture = wants_json_ ? to_json(policy_.service, chart) : to_dot(policy_.service, chart);
        if (format == "svg" || format == "png") picture = TRY(run_graphviz(picture, format));
        TRY(deliver(picture));
        return Exit::fine;
    }

private:
    [[nodiscard]] Result<std::string> chosen_format() const {
        if (int{wants_json_} + int{wants_svg_} + int{!format_.empty()} > 1)
            return fail("give only one of --format, --svg and --json");
        if (wants_json_) return "json";
        if (wants_svg_) return "svg";
        for (const char* format : {"dot", "svg", "png"})
            if (format_.empty() ? output_.ends_with(concat('.', format)) : format_ == format) return format;
        if (format_.empty()) return "dot";
        return fail(concat("unknown format ", quote(format_), "; use dot, svg or png"));
    }

    [[nodiscard]] Result<> deliver(std::string_view picture) const {
        if (output_.empty()) {
            write_out(picture);
            return {};
        }
        const Fd file = TRY(open_at(working_directory, output_, O_WRONLY | O_CREAT | O_TRUNC, DEFFILEMODE));
        return with_context(write_all(file, picture), output_);
    }

    std::string format_;
    std::string output_;
    bool wants_svg_ = false;
};

const Registration<GraphCommand> graph_command("graph", "Draw a stack, with its ways in, as DOT or SVG",
                                               Section::analysing);

} // namespace
} // namespace gatehouse::pamctl
