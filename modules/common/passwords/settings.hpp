// Options that stand either in a file of "name = value" lines or on the rule, which overrides it. No slip in one fails.
#pragma once

#include <gatehouse/config_check.hpp>

namespace gatehouse::passwords {

class SettingsReader {
public:
    /// Reads the file of `conf=`, which should exist, or else `usual_path` if it does.
    SettingsReader(const ConfigCheck& source, const char* usual_path);
    explicit SettingsReader(const TextFile& file) { add_file(file); }

    // The last usable value counts, and the others are noted among the findings. `name` must outlive the reader.
    bool flag(std::string_view name);
    std::optional<std::string> text(std::string_view name);
    std::optional<std::string> absolute_path(std::string_view name);
    /// From 0 to `most`.
    std::optional<long long> number(std::string_view name, long long most);
    /// The same for a limit that 0 switches off. So does "never".
    std::optional<long long> limit(std::string_view name, long long most);
    /// As number(), for a threshold that 0 switches off. So does a negative one, which Linux-PAM reads as a huge one.
    std::optional<long long> threshold(std::string_view name);

    /// Where it is last set.
    [[nodiscard]] std::optional<Location> place_of(std::string_view name) const;
    /// To be called last: a line of the file that nobody has asked for is an unknown setting.
    [[nodiscard]] Diagnostics findings() const;

private:
    struct Setting {
        std::string name;    ///< In its clean spelling.
        std::string written; ///< The name as it stands.
        std::string value;
        Location where;
        bool is_on_rule = false;
    };

    void add_file(const TextFile& file);
    void add(std::string_view text, Location where, bool is_on_rule);
    void complain(const Setting& setting, std::string_view fault);
    /// `read` gives a Reading<T> for the text of a value.
    template <typename T, typename Read>
    std::optional<T> last_usable(std::string_view name, Read read);

    std::vector<Setting> settings_;
    std::vector<std::string_view> known_;
    Diagnostics findings_;
};

} // namespace gatehouse::passwords
