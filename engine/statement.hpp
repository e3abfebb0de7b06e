// One policy file, parsed. Nothing here opens a file, loads a module or logs.
#pragma once

#include "control.hpp"
#include "fields.hpp"

namespace gatehouse {

/// Linux-PAM's buffer is 1,024 bytes, and holds the terminator too.
inline constexpr std::size_t longest_linux_pam_line = 1023;

enum class RuleType : std::uint8_t { auth, account, password, session };
inline constexpr std::array all_rule_types{RuleType::auth, RuleType::account, RuleType::password, RuleType::session};

const char* name_of(RuleType type);
std::optional<RuleType> rule_type_named(std::string_view name);
RuleType type_for(Operation operation);

struct PolicyFile;

/// One rule as it was written.
struct Statement {
    enum class Kind : std::uint8_t { module, include, substack, malformed };

    Kind kind = Kind::malformed;
    std::string service; ///< In pam.conf only; lower case.
    /// Unset where all four stacks read the line: for @include, and for a type that makes no sense.
    std::optional<RuleType> type;
    bool is_quiet = false; ///< A '-' before the type: a missing module is not logged.
    Control control;
    Field control_field;
    Field target; ///< The module, or the file to include.
    std::vector<Field> arguments;

    const PolicyFile* file = nullptr;
    Span start; ///< Of the first field.
    unsigned last_line = 0;
    std::size_t size = 0;              ///< In bytes, with continuations joined.
    std::optional<Diagnostic> problem; ///< Why it is malformed.

    [[nodiscard]] Location location() const;
    /// An error about one of its fields.
    [[nodiscard]] Diagnostic error_at(Span span, std::string name, std::string message, std::string help = {}) const;
};

enum class PolicyFormat : std::uint8_t { directory, single_file };

/// Statements point back at it, so it stays where it was made.
struct PolicyFile {
    PolicyFile(TextFile decoded, PolicyFormat format);
    /// A file that could not be read: one malformed statement, for every service and type.
    PolicyFile(const std::string& path, const Error& error);
    PolicyFile(const PolicyFile&) = delete;
    PolicyFile& operator=(const PolicyFile&) = delete;
    ~PolicyFile() = default;

    TextFile text; ///< Comment lines may be left empty.
    std::vector<Statement> statements;
    bool is_directory = false; ///< That is why it could not be read.
};

} // namespace gatehouse
