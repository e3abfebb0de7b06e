// pamctl diff: whether two policies decide alike.
#include "analysis.hpp"
#include "analysis_command.hpp"
#include "layout.hpp"
#include "scenario_text.hpp"

#include <gatehouse/strings.hpp>

#include <unistd.h>

#include <algorithm>

namespace gatehouse::pamctl {
namespace {

struct DiffOperand {
    std::unique_ptr<analysis::Subject> subject;
    std::string service; // Empty if it stands for all of the subject's.
};

// An empty or broken file is taken for a service's too, unless its name says otherwise.
bool is_one_service(const std::string& path) {
    if (analysis::is_directory(path)) return false;
    return analysis::form_of_file(path).value_or(path.ends_with(".conf")
                                                     ? PolicyFormat::single_file
                                                     : PolicyFormat::directory) == PolicyFormat::directory;
}

bool holds_a_system(const std::string& directory) {
    const Root root(directory);
    return std::ranges::any_of(std::array{"/etc/pam.d", "/usr/lib/pam.d", "/etc/pam.conf"},
                               [&](const char* path) { return access(root.locate(path).c_str(), F_OK) == 0; });
}

Result<DiffOperand> open_operand(const std::string& word, const analysis::SubjectOptions& common) {
    const bool is_path = word.find('/') != std::string::npos || access(word.c_str(), F_OK) == 0;
    if (!is_path) {
        auto subject = TRY(analysis::Subject::open(common));
        if (!subject->has_own_policy(word)) return fail(concat(quote(word), " is no file, directory or service"));
        return DiffOperand{std::move(subject), word};
    }
    analysis::SubjectOptions options = common;
    if (is_one_service(word)) {
        options.service_file = word;
        return DiffOperand{TRY(analysis::Subject::open(options)), std::string(last_component(word))};
    }
    options.root = options.confdir = {};
    (holds_a_system(word) ? options.root : options.confdir) = word;
    return DiffOperand{TRY(analysis::Subject::open(options))};
}

std::string difference_text(const analysis::StackDifference& found) {
    const analysis::Difference& difference = found.difference;
    constexpr std::array headlines{"NEW lets in someone whom OLD refuses", "NEW refuses someone whom OLD lets in",
                                   "both refuse, but with different results"};
    const Style style = difference.kind == analysis::Difference::Kind::now_granted ? Style::bad : Style::caution;
    return concat(styled(Style::strong, concat(printable(join(found.services, ", ")), ' ',
                                               analysis::stack_name(found.old_model->operation), ':')),
                  ' ', styled(style, headlines[index_of(difference.kind)]), "\n OLD\n",
                  scenario_text(*found.old_model, difference.old_run), " NEW\n",
                  scenario_text(*found.new_model, difference.new_run), advice_text(found.notes), '\n');
}

std::string diff_text(const analysis::DiffReport& report) {
    std::string text;
    for (const analysis::StackDifference& found : report.differences) text += difference_text(found);
    const std::string services = count_of(report.services.size(), "service");
    if (!report.differences.empty())
        return concat(text, styled(Style::bad, count_of(report.differences.size(), "difference")), " in ", services,
                      ".\n");
    text = concat(styled(Style::good, "They decide alike"), " in ", services);
    if (!report.unknown_modules.empty())
        text += ", whatever these unknown modules return: " + printable(join(report.unknown_modules, ", "));
    return text + ".\n";
}

class DiffCommand final : public AnalysisCommand {
public:
    void declare(Syntax& syntax) override {
        using enum Syntax::Need;
        syntax.positional("OLD", old_, required, "A system's root, a policy directory, one policy file, or a service");
        syntax.positional("NEW", new_, required, "The same");
        syntax.positional("SERVICE", services_, optional, "Of two roots or directories, compare only these");
        syntax.option("--type", "TYPE", type_, "Only auth, account, password, session, setcred or close_session");
        syntax.flag("--exact", options_.is_exact, "Also tell one failure code from another");
        syntax.flag("--ignore-arguments", options_.ignores_arguments,
                    "Take a module to answer alike whatever its arguments");
        declare_common_options(syntax);
        syntax.footer("Both policies get the same answer from the same module with the same arguments. --root and\n"
                      "--confdir say where a service, and what a single file includes, are found.\n"
                      "Exit status: 0 they decide alike, 1 they differ, 2 misuse or unreadable input.\n\n"
                      "Examples:\n"
                      "  pamctl diff /etc/pam.d ./pam.d.new\n"
                      "  pamctl diff /etc/pam.d/sshd ./sshd.new\n"
                      "  pamctl diff / /mnt/upgraded sshd login");
    }

    Result<Exit> run() override {
        const std::vector<Operation> operations = TRY(operations_for_type(type_));
        const DiffOperand before = TRY(open_operand(old_, subject_options_));
        const DiffOperand after = TRY(open_operand(new_, subject_options_));
        const analysis::DiffReport report = TRY(compare(before, after, operations));
        write_out(wants_json_ ? to_json(report) : diff_text(report));
        return report.differences.empty() ? Exit::fine : Exit::negative;
    }

private:
    [[nodiscard]] Result<analysis::DiffReport> compare(const DiffOperand& before, const DiffOperand& after,
                                                       std::span<const Operation> operations) const {
        if (before.service.empty() && after.service.empty())
            return diff(*before.subject, *after.subject, services_, operations, options_);
        if (!services_.empty()) return fail("SERVICE goes only with two roots or directories");
        // Against a whole directory, one file or service is compared with its namesake there.
        return diff_services(*before.subject, before.service.empty() ? after.service : before.service, *after.subject,
                             after.service.empty() ? before.service : after.service, operations, options_);
    }

    std::string old_;
    std::string new_;
    std::vector<std::string> services_;
    std::string type_;
    analysis::CompareOptions options_;
};

const Registration<DiffCommand>
    diff_command("diff", "Tell whether two policies decide alike, before an edit or upgrade", Section::analysing);

} // namespace
} // namespace gatehouse::pamctl
