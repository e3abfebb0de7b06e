// Options that stand either in a file of "name = value" lines or on the rule, which overrides it.
#pragma once

#include "base/config_check.hpp"

namespace gatehouse::passwords {

class SettingsReader {
public:
    /// Reads the file of `conf=`, which must exist, or else `usual_path` if it does. `known` is as a module's options.
    SettingsReader(const ConfigCheck& source, const char* usual_path, std::span<const std::string_view> known);
    SettingsReader(const TextFile& file, std::span<const std::string_view> known) { add_file(file, known); }

    // A value of the wrong form is noted among the findings, and reads as unset.
    [[nodiscard]] bool flag(std::string_view name) const { return last(name) != nullptr; }
    [[nodiscard]] std::optional<std::string> text(std::string_view name) const;
    std::optional<std::string> absolute_path(std::string_view name);
    std::optional<long long> number(std::string_view name, long long most);

    /// What is wrong with the file, and with the values asked for so far.
    [[nodiscard]] const Diagnostics& findings() const { return findings_; }
    /// How Linux-PAM would read the file otherwise, and then findings().
    [[nodiscard]] Diagnostics all_findings() const;

private:
    struct Setting {
        std::string name;
        std::string value;
        Location where;
    };

    void add_file(const TextFile& file, std::span<const std::string_view> known);
    void add_line(const Setting& setting, std::span<const std::string_view> known);
    [[nodiscard]] const Setting* last(std::string_view name) const;
    void refuse(const Setting& setting, std::string_view wanted);

    std::vector<Setting> settings_;
    Diagnostics findings_;
    Diagnostics differences_;
};

} // namespace gatehouse::passwords
