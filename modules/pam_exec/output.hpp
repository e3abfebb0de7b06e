// Where the command's output can go: to the user, or to a log file.
#pragma once

#include <gatehouse/call.hpp>
#include <gatehouse/fd.hpp>

namespace gatehouse::pam_exec {

/// Sends each line as a message, even under PAM_SILENT: the rule asked for it.
class LineSender {
public:
    explicit LineSender(ModuleCall& call) : call_(call) {}

    void add(std::string_view piece);
    /// Sends a last line that has no end.
    void finish();

private:
    void send_line();

    ModuleCall& call_;
    std::string line_;
};

/// Opens it for appending, and writes the date. Defends against a link or a FIFO that a user has put in its place.
Result<Fd> begin_log_entry(std::string_view path);
/// Why root's begin_log_entry() would fail, as far as can be told without writing.
Result<> require_usable_log(std::string_view path);

} // namespace gatehouse::pam_exec
