// Options that stand either in a file of "name = value" lines or on the rule, which overrides it. No slip in one fails.
#pragma once

#include <gatehouse/host.hpp>
#include <gatehouse/options.hpp>

namespace gatehouse::passwords {

/// The position of whatever a settings file gives.
inline constexpr unsigned position_in_file = UINT_MAX;

// NOLINTBEGIN(*-virtual-class-destructor): options are plain members

/// A value of which the rule's last usable one counts, or else the file's.
template <typename T>
class Setting final : public TypedOption<T> {
public:
    using Reader = Reading<T> (*)(std::string_view text);

    Setting(const char* name, Reader reader, const char* usual, const char* help, OptionMarks marks = {})
        : TypedOption<T>(name, *usual != '\0' ? reader(usual).value : std::nullopt, help, as_setting(marks), "N"),
          reader_(reader), usual_text_(usual) {}
    [[nodiscard]] std::string usual_text() const override { return usual_text_; }

private:
    static OptionMarks as_setting(OptionMarks marks) {
        marks.finding = "bad-setting";
        return marks;
    }

    Option::Fault read(std::string_view text) override {
        Reading<T> reading = reader_(text);
        const bool is_on_rule = this->position() != position_in_file;
        if (reading.value && (is_on_rule || !has_value_of_rule_))
            has_value_of_rule_ = is_on_rule;
        else
            reading.value = this->given();
        return this->take(std::move(reading));
    }

    Reader reader_;
    const char* usual_text_;
    bool has_value_of_rule_ = false;
};

Reading<std::string> read_word(std::string_view text);
Reading<std::string> read_absolute_path(std::string_view text);
/// A relative one is used, with a warning.
Reading<std::string> read_any_path(std::string_view text);

/// A module's usual settings file, and the memory of where each option was set.
class SettingsFile final : public Option {
public:
    SettingsFile(const char* path, const char* help) : Option(Kind::file, path, help, {}) {}

    /// What the lines of a file are assigned to.
    struct Target {
        OptionList options;
        std::vector<const Option*> only_on_rule;
    };

    /// Reads the misspelt words of the rule, and then the file of `conf`, which should exist, or else the usual one.
    void read_into(const Target& target, const UnknownWords& unknown, const Setting<std::string>& conf,
                   const Host& host, Diagnostics& findings);
    void read_into(const Target& target, const TextFile& file, Diagnostics& findings);

    /// The last line that sets the option, unless the rule does.
    [[nodiscard]] std::optional<Location> line_of(const Option& option) const;

private:
    Fault read(std::string_view /*text*/) override { return {}; }

    std::vector<std::pair<const Option*, Location>> lines_;
};

// NOLINTEND(*-virtual-class-destructor)

} // namespace gatehouse::passwords
