// A module's typed options. They are the members of its Settings, and each is spelt only there:
//
//     struct Settings {
//         Path file{"file", "/etc/motd", "Show this file."};
//         Number width{"width", {.least = 20, .most = 500, .usual = 80}, "Wrap lines here."};
//         Flag quiet{"quiet", "Log nothing."};
//     };
//
// A login, `pamctl check`, the prover and the manual page all work from these members. Help is plain text in whole
// sentences, where `word` is set in bold. A member may also be a struct of options that several modules share.
#pragma once

#include <gatehouse/arguments.hpp>
#include <gatehouse/diagnostic.hpp>
#include <gatehouse/setting.hpp>

#include <array>
#include <climits>
#include <vector>

namespace gatehouse {

/// What is unusual about an option.
struct OptionMarks {
    const char* placeholder = nullptr; ///< Stands for the value in the manual, such as "SECONDS".
    const char* alias = nullptr;       ///< A second name.
    const char* finding = nullptr;     ///< What `pamctl check` calls a bad value, if not "bad-argument".
    bool is_not_in_linux_pam = false;  ///< The module of this name that hosts have today lacks the option.
    bool is_for_passwords = false;     ///< It has an effect only in a password rule.
    bool is_required = false;          ///< For the manual's synopsis. The module itself must insist on it.
    bool first_counts = false;         ///< Given several times, it is usually the last that counts.
};

class Option {
public:
    enum class Kind : std::uint8_t {
        flag,  ///< NAME
        value, ///< NAME=VALUE
        words, ///< The arguments that are no option.
        file   ///< No argument, but a file that the module reads.
    };

    [[nodiscard]] Kind kind() const { return kind_; }
    [[nodiscard]] std::string_view name() const { return name_; }
    [[nodiscard]] std::string_view help() const { return help_; }
    [[nodiscard]] const OptionMarks& marks() const { return marks_; }
    /// "debug", or "file=" for an option with a value.
    [[nodiscard]] std::string spelling() const { return concat(name_, kind_ == Kind::value ? "=" : ""); }
    /// The default, as it would be written. Empty if there is none.
    [[nodiscard]] virtual std::string usual_text() const { return {}; }

    /// Whether it was written at all, well or badly.
    [[nodiscard]] bool is_given() const { return position_ != 0; }
    /// Whether what was written last had a fault. A gate may not want to guess.
    [[nodiscard]] bool is_faulty() const { return is_faulty_; }
    /// Of two options that contradict each other, the one given later has the higher position.
    [[nodiscard]] unsigned position() const { return position_; }

    /// Takes what was written for it. Gives the fault, if any, which is worded to follow the option's name.
    std::optional<Diagnostic> assign(std::string_view text, unsigned position);

protected:
    Option(Kind kind, const char* name, const char* help, OptionMarks marks, const char* placeholder = nullptr);
    Option(const Option&) = default;
    Option& operator=(const Option&) = default;
    ~Option() = default;

    struct Fault {
        std::string text; ///< Empty if there is none.
        bool is_only_risky = false;
    };
    virtual Fault read(std::string_view text) = 0;

private:
    const char* name_;
    const char* help_;
    OptionMarks marks_;
    unsigned position_ = 0;
    Kind kind_;
    bool is_faulty_ = false;
};

// NOLINTBEGIN(*-virtual-class-destructor, google-explicit-constructor): options are plain members, used as their values

/// A plain word, such as `quiet`.
class Flag final : public Option {
public:
    Flag(const char* name, const char* help, OptionMarks marks = {}) : Option(Kind::flag, name, help, marks) {}
    operator bool() const { return is_given(); }

private:
    Fault read(std::string_view /*text*/) override { return {}; }
};

/// NAME=VALUE. A value with a fault is reported, and gives what its reader made of it or else the default.
template <typename T>
class TypedOption : public Option {
public:
    /// What was written, if it gave a value.
    [[nodiscard]] const std::optional<T>& given() const { return given_; }
    /// The same, or else the default if there is one.
    [[nodiscard]] const std::optional<T>& get() const { return given_ ? given_ : usual_; }
    /// For an option that has a default.
    const T& operator*() const { return get().value(); }

protected:
    TypedOption(const char* name, std::optional<T> usual, const char* help, OptionMarks marks, const char* placeholder)
        : Option(Kind::value, name, help, marks, placeholder), usual_(std::move(usual)) {}
    TypedOption(const TypedOption&) = default;
    TypedOption& operator=(const TypedOption&) = default;
    ~TypedOption() = default;

    [[nodiscard]] const std::optional<T>& usual() const { return usual_; }
    Fault take(Reading<T> reading) {
        given_ = std::move(reading.value);
        return {std::move(reading.fault), reading.is_only_risky};
    }

private:
    std::optional<T> given_;
    std::optional<T> usual_;
};

struct NumberRange {
    long long least = 0;
    long long most = INT_MAX;
    std::optional<long long> usual;
};

class Number final : public TypedOption<long long> {
public:
    Number(const char* name, NumberRange range, const char* help, OptionMarks marks = {})
        : TypedOption(name, range.usual, help, marks, "N"), least_(range.least), most_(range.most) {}
    [[nodiscard]] std::string usual_text() const override;

private:
    Fault read(std::string_view text) override;

    long long least_;
    long long most_;
};

/// An octal mode or mask.
class Mode final : public TypedOption<mode_t> {
public:
    Mode(const char* name, std::optional<mode_t> usual, const char* help, OptionMarks marks = {})
        : TypedOption(name, usual, help, marks, "MODE") {}
    [[nodiscard]] std::string usual_text() const override;

private:
    Fault read(std::string_view text) override;
};

/// NAME=yes or NAME=no, and their other spellings.
class Boolean final : public TypedOption<bool> {
public:
    Boolean(const char* name, std::optional<bool> usual, const char* help, OptionMarks marks = {})
        : TypedOption(name, usual, help, marks, "yes|no") {}
    [[nodiscard]] std::string usual_text() const override;

private:
    Fault read(std::string_view text) override;
};

/// Any text. A default of "" is none.
class Text : public TypedOption<std::string> {
public:
    Text(const char* name, const char* usual, const char* help, OptionMarks marks = {})
        : Text(name, usual, help, marks, "TEXT") {}
    Text(const Text&) = default;
    Text& operator=(const Text&) = default;
    virtual ~Text() = default;

    /// Empty if there is neither a value nor a default.
    [[nodiscard]] const std::string& text() const { return get() ? *get() : nothing_; }
    operator const std::string&() const { return text(); }
    [[nodiscard]] std::string usual_text() const override { return usual().value_or(""); }

protected:
    Text(const char* name, const char* usual, const char* help, OptionMarks marks, const char* placeholder);
    Fault read(std::string_view text) override;

private:
    std::string nothing_;
};

/// `pamctl check` warns of a relative one: under su, the user chooses the working directory.
class Path final : public Text {
public:
    Path(const char* name, const char* usual, const char* help, OptionMarks marks = {})
        : Text(name, usual, help, marks, "PATH") {}

private:
    Fault read(std::string_view text) override;
};

namespace detail {
/// The position of the text in "one|two|three".
Reading<std::size_t> read_choice(std::string_view text, std::string_view choices);
std::string_view choice_at(std::string_view choices, std::size_t index);
} // namespace detail

/// One of some words, which stand in the order of the enumerators: {"sense", "allow|deny", Sense::allow, help}.
template <typename Enum>
class Choice final : public TypedOption<Enum> {
public:
    Choice(const char* name, const char* choices, std::optional<Enum> usual, const char* help, OptionMarks marks = {})
        : TypedOption<Enum>(name, usual, help, marks, choices), choices_(choices) {}

    [[nodiscard]] std::string_view word_for(Enum value) const {
        return detail::choice_at(choices_, static_cast<std::size_t>(value));
    }
    [[nodiscard]] std::string usual_text() const override {
        return std::string(this->usual() ? word_for(*this->usual()) : "");
    }

private:
    Option::Fault read(std::string_view text) override {
        Reading<std::size_t> index = detail::read_choice(text, choices_);
        const auto value = index.value ? std::optional(static_cast<Enum>(*index.value)) : std::nullopt;
        return this->take({value, std::move(index.fault)});
    }

    const char* choices_;
};

/// A value of the module's own type, with its own reader. The default is given as it would be written; "" is none.
template <typename T>
class Parsed final : public TypedOption<T> {
public:
    using Reader = Reading<T> (*)(std::string_view text);

    Parsed(const char* name, Reader reader, const char* usual, const char* help, OptionMarks marks = {})
        : TypedOption<T>(name, *usual != '\0' ? reader(usual).value : std::nullopt, help, marks, "VALUE"),
          reader_(reader), usual_text_(usual) {}
    [[nodiscard]] std::string usual_text() const override { return usual_text_; }

private:
    Option::Fault read(std::string_view text) override { return this->take(reader_(text)); }

    Reader reader_;
    const char* usual_text_;
};

/// The arguments that are no option, such as a command. With it, no argument is unknown.
class OtherWords final : public Option {
public:
    enum class Extent : std::uint8_t {
        between_options, ///< Options may stand anywhere.
        after_options,   ///< The first word that is no option ends the options.
        everything       ///< Options are among the words too.
    };

    OtherWords(const char* placeholder, Extent extent, const char* help)
        : Option(Kind::words, placeholder, help, {}), extent_(extent) {}
    [[nodiscard]] Extent extent() const { return extent_; }
    /// Views of the rule's arguments.
    [[nodiscard]] const std::vector<std::string_view>& get() const { return words_; }

private:
    Fault read(std::string_view text) override;

    Extent extent_;
    std::vector<std::string_view> words_;
};

/// A file or directory that the module reads and that no option names.
class File final : public Option {
public:
    File(const char* path, const char* help) : Option(Kind::file, path, help, {}) {}
    [[nodiscard]] std::string path() const { return std::string(name()); }
    operator std::string() const { return path(); }

private:
    Fault read(std::string_view /*text*/) override { return {}; }
};

// NOLINTEND(*-virtual-class-destructor, google-explicit-constructor)

/// A member of Settings for a module that reads a misspelt option as meant. The words are still reported as unknown.
struct UnknownWords {
    struct Word {
        std::string_view text;
        unsigned position = 0;
    };
    std::vector<Word> words;
    /// The whole rule, for where an option that a later one overrides still matters.
    std::vector<std::string_view> among;
};

/// The options of one Settings, in the order of their declaration.
class OptionList {
public:
    template <typename Settings>
    explicit OptionList(Settings& settings) {
        add(settings);
    }

    [[nodiscard]] Option* const* begin() const { return options_.data(); }
    [[nodiscard]] Option* const* end() const { return options_.data() + count_; }
    /// Null if no option of that kind has the name.
    [[nodiscard]] Option* find(std::string_view name, Option::Kind kind, bool ignores_case = false) const;

    struct Faults {
        Diagnostics bad_values; ///< With no place, which only the caller knows.
        std::vector<std::string_view> unknown_words;
    };
    /// The one parser of a rule's arguments.
    [[nodiscard]] Faults parse(const Arguments& arguments, bool ignores_case = false) const;

private:
    template <typename Member>
    void add(Member& member);
    void add(UnknownWords& member) { unknown_ = &member; }
    template <typename... Members>
    void add_each(Members&... members) {
        (add(members), ...);
    }

    std::array<Option*, 64> options_{};
    std::size_t count_ = 0;
    UnknownWords* unknown_ = nullptr;
};

namespace detail {

struct AnyMember {
    template <typename T>
    operator T() const; // NOLINT(google-explicit-constructor)
};

/// The most initialisers that the struct takes.
template <typename Struct, typename... Initialisers>
consteval std::size_t count_members() {
    if constexpr (requires { Struct{Initialisers()..., AnyMember()}; })
        return count_members<Struct, Initialisers..., AnyMember>();
    else
        return sizeof...(Initialisers);
}

} // namespace detail

// C++20 can name a struct's members only by a binding of the right length, so each length has a branch.
#define GATEHOUSE_IF_MEMBERS(number, ...)                                                                              \
    else if constexpr (count == (number)) {                                                                            \
        auto& [__VA_ARGS__] = member;                                                                                  \
        add_each(__VA_ARGS__);                                                                                         \
    }
#define GATEHOUSE_IF_4_LENGTHS(number, ...)                                                                            \
    GATEHOUSE_IF_MEMBERS((number) + 1, __VA_ARGS__ __VA_OPT__(, ) w)                                                   \
    GATEHOUSE_IF_MEMBERS((number) + 2, __VA_ARGS__ __VA_OPT__(, ) w, x)                                                \
    GATEHOUSE_IF_MEMBERS((number) + 3, __VA_ARGS__ __VA_OPT__(, ) w, x, y)                                             \
    GATEHOUSE_IF_MEMBERS((number) + 4, __VA_ARGS__ __VA_OPT__(, ) w, x, y, z)

template <typename Member>
void OptionList::add(Member& member) {
    if constexpr (std::is_base_of_v<Option, Member>) {
        options_.at(count_++) = &member;
    } else {
        static_assert(std::is_class_v<Member> && std::is_aggregate_v<Member>,
                      "a member of Settings is an option, or a plain struct of options");
        constexpr std::size_t count = detail::count_members<Member>();
        static_assert(count <= 20, "group some of these options in a struct of their own");
        if constexpr (count == 0) {
        }
        GATEHOUSE_IF_4_LENGTHS(0)
        GATEHOUSE_IF_4_LENGTHS(4, a, b, c, d)
        GATEHOUSE_IF_4_LENGTHS(8, a, b, c, d, e, f, g, h)
        GATEHOUSE_IF_4_LENGTHS(12, a, b, c, d, e, f, g, h, i, j, k, l)
        GATEHOUSE_IF_4_LENGTHS(16, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p)
    }
}

#undef GATEHOUSE_IF_4_LENGTHS
#undef GATEHOUSE_IF_MEMBERS

} // namespace gatehouse
