// Parses the command line and runs one subcommand.
#include "build_config.hpp"
#include "command.hpp"

#include <gatehouse/names.hpp>

#include <CLI/CLI.hpp>

#include <algorithm>
#include <clocale>
#include <cstdio>

namespace gatehouse::pamctl {
namespace {

constexpr std::array<const char*, 3> section_titles{"Analyse a policy (runs no module, needs no root)", "Try a policy",
                                                    "Manage this host"};

class Cli11Syntax final : public Syntax {
public:
    explicit Cli11Syntax(CLI::App& app) : app_(app) {}

    void flag(const char* name, bool& target, const char* help) override { app_.add_flag(name, target, help); }
    void option(const char* name, const char* value_name, std::string& target, const char* help) override {
        app_.add_option(name, target, help)->type_name(value_name);
    }
    void option(const char* name, const char* value_name, std::vector<std::string>& target, const char* help) override {
        app_.add_option(name, target, help)->type_name(value_name)->allow_extra_args(false);
    }
    void positional(const char* name, std::string& target, Need need, const char* help) override {
        app_.add_option(name, target, help)->type_name("")->required(need == Need::required);
    }
    void positional(const char* name, std::vector<std::string>& target, Need need, const char* help) override {
        app_.add_option(name, target, help)->type_name("")->required(need == Need::required);
    }
    void trailing(std::vector<std::string>& target) override { trailing_ = &target; }
    void footer(const char* text) override { app_.footer(text); }

    // Moves what follows "--" out of `words`, if the command takes that.
    void take_trailing(std::vector<std::string>& words) const {
        const auto mark = std::ranges::find(words, "--");
        if (trailing_ == nullptr || mark == words.end()) return;
        trailing_->assign(mark + 1, words.end());
        words.erase(mark, words.end());
    }

private:
    CLI::App& app_;
    std::vector<std::string>* trailing_ = nullptr;
};

Exit complain(std::string_view message) {
    (void)std::fprintf(stderr, "pamctl: %s\n", printable(message).c_str());
    return Exit::misuse;
}

Exit run_command_line(std::vector<std::string> words) {
    CLI::App app("Checks, explains, proves and tries PAM policies.", "pamctl");
    app.set_version_flag("--version", concat("pamctl (Gatehouse) ", build::version));
    app.footer("Run 'pamctl COMMAND --help' for a command's options and examples.");
    app.require_subcommand(0, 1);

    std::vector<CommandEntry>& commands = all_commands();
    std::ranges::sort(commands, {},
                      [](const CommandEntry& entry) { return std::pair(entry.section, std::string_view(entry.name)); });
    for (const CommandEntry& entry : commands) {
        Cli11Syntax syntax(
            *app.add_subcommand(entry.name, entry.summary)->group(section_titles[index_of(entry.section)]));
        entry.command->declare(syntax);
        if (!words.empty() && words.front() == entry.name) syntax.take_trailing(words);
    }

    try {
        std::ranges::reverse(words);
        app.parse(words);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? Exit::fine : Exit::misuse;
    }
    for (const CommandEntry& entry : commands) {
        if (!app.got_subcommand(entry.name)) continue;
        const Result<Exit> exit = entry.command->run();
        return exit ? *exit : complain(exit.error().to_string());
    }
    (void)std::fputs(app.help().c_str(), stderr);
    return Exit::misuse;
}

} // namespace
} // namespace gatehouse::pamctl

int main(int argc, char** argv) {
    using namespace gatehouse::pamctl;
    (void)std::setlocale(LC_ALL, ""); // NOLINT(concurrency-mt-unsafe): no other thread exists yet
    try {
        const Exit exit = run_command_line({argv + 1, argv + argc});
        return static_cast<int>(
            std::fflush(stdout) == 0 && std::ferror(stdout) == 0 ? exit : complain("cannot write the output"));
    } catch (const std::exception& error) {
        return static_cast<int>(complain(error.what()));
    }
}
