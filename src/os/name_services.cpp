#include "os/name_services.hpp"

#include "base/strings.hpp"
#include "base/text_file.hpp"

namespace gatehouse {

Result<std::vector<std::string>> group_services(const Root& root) {
    const TextFile file = TRY(read_config_if_present("/etc/nsswitch.conf", root)).value_or(TextFile());
    std::vector<std::string> services{"files"};
    for (const TextLine& line : file.lines) {
        const auto words = split_words(before(line.text, '#'), " \t:");
        if (words.empty() || words.front() != "group") continue;
        services.clear();
        // Each piece is some services, and then perhaps the start of an action in brackets.
        for (const std::string_view piece : split(before(line.text, '#'), ']'))
            for (const std::string_view word : split_words(before(piece, '['), " \t:"))
                if (word != "group") services.emplace_back(word);
    }
    return services;
}

} // namespace gatehouse
