// Where a rule's arguments say that mail folders are.
#pragma once

#include <gatehouse/setting_reader.hpp>
#include <gatehouse/strings.hpp>

#include <climits>

namespace gatehouse::pam_mail {

struct FolderSettings {
    std::string_view directory;              ///< That holds a folder for each user.
    std::size_t depth = 0;                   ///< Of the directories named by first letters.
    std::optional<std::string_view> in_home; ///< In place of both. Empty if it names no folder.
    Diagnostics faults;
};

inline FolderSettings read_folder_settings(const Arguments& arguments, const Location& rule = {}) {
    SettingReader reader(arguments, std::nullopt, rule);
    const auto fault = [&](std::string message) {
        reader.add_finding({.name = "bad-argument", .where = rule, .message = std::move(message)});
    };
    const std::string_view directory = arguments.option("dir").value_or("");
    FolderSettings settings{.directory = directory.empty() ? "/var/mail" : directory,
                            .depth = static_cast<std::size_t>(reader.number("hash", 0, INT_MAX).value_or(0))};
    if (const auto in_home = after_prefix(directory, "~")) {
        settings.in_home = after_prefix(*in_home, "/").value_or(*in_home);
        if (settings.in_home->empty()) fault(concat("dir=", directory, " names no mail folder, so none is looked at"));
        if (settings.depth > 0) fault("hash= is ignored for a folder in the home directory");
    }
    settings.faults = reader.findings();
    return settings;
}

} // namespace gatehouse::pam_mail
