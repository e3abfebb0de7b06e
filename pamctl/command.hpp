// What a subcommand is. Each has a file in commands/ and registers itself there:
//
//     const Registration<Run> run_command("run", "Run a real transaction", Section::trying);
//
// CLI11 does the parsing, behind Syntax, so that only main.cpp has to compile it.
#pragma once

#include <gatehouse/result.hpp>

#include <memory>
#include <vector>

namespace gatehouse::pamctl {

enum class Exit : std::uint8_t {
    fine = 0,
    negative = 1, ///< Refused, an error found, a claim false, a difference.
    misuse = 2,   ///< Or unreadable input.
};

/// Names are as CLI11 takes them: "--trace", "-t,--type", or "SERVICE" for a positional argument.
class Syntax {
public:
    enum class Need : std::uint8_t { optional, required };

    virtual void flag(const char* name, bool& target, const char* help) = 0;
    virtual void option(const char* name, const char* value_name, std::string& target, const char* help) = 0;
    /// May be given many times, with one value each.
    virtual void option(const char* name, const char* value_name, std::vector<std::string>& target,
                        const char* help) = 0;
    virtual void positional(const char* name, std::string& target, Need need, const char* help) = 0;
    virtual void positional(const char* name, std::vector<std::string>& target, Need need, const char* help) = 0;
    /// Receives the words after "--". Without this they are positional arguments.
    virtual void trailing(std::vector<std::string>& target) = 0;
    /// Text for the end of --help, such as examples.
    virtual void footer(const char* text) = 0;

protected:
    ~Syntax() = default;
};

class Command {
public:
    virtual ~Command() = default;
    virtual void declare(Syntax& syntax) = 0;
    /// An error is printed, and exits with `misuse`.
    virtual Result<Exit> run() = 0;
};

/// The headings of --help, in order.
enum class Section : std::uint8_t { analysing, trying, managing };

struct CommandEntry {
    const char* name;
    const char* summary;
    Section section;
    std::unique_ptr<Command> command;
};

inline std::vector<CommandEntry>& all_commands() {
    static std::vector<CommandEntry> commands;
    return commands;
}

template <typename Subcommand>
struct Registration {
    Registration(const char* name, const char* summary, Section section) noexcept {
        all_commands().push_back({name, summary, section, std::make_unique<Subcommand>()});
    }
};

} // namespace gatehouse::pamctl
