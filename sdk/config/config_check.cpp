#include <gatehouse/config_check.hpp>

namespace gatehouse {

Diagnostics encoding_differences(const TextFile& file) {
    Diagnostics found;
    const auto warn = [&](unsigned line, const char* message, const char* help) {
        found.push_back({.severity = Severity::warning,
                         .name = reads_differently,
                         .where = {file.path, line, 1},
                         .message = message,
                         .help = help});
    };
    if (file.damage) found.push_back(unreadable_file(file.path, *file.damage));
    if (file.has_byte_order_mark)
        warn(1, "Linux-PAM reads the byte-order mark as part of the first line; Gatehouse skips it",
             "save the file as UTF-8 without a byte-order mark");
    if (file.first_line_with_cr != 0)
        warn(file.first_line_with_cr, "Linux-PAM may read the carriage return as part of the line; Gatehouse does not",
             "save the file with LF line ends");
    return found;
}

} // namespace gatehouse
