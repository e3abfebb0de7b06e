#include <gatehouse/describe.hpp>

#include <gatehouse/names.hpp>
#include <gatehouse/strings.hpp>

#include <unistd.h>

#include <algorithm>

namespace gatehouse {
namespace {

// One line for each option: the module, its types, the kind, the spelling and what stands for the value.
std::string option_table(std::span<const Declaration> modules) {
    constexpr std::array kind_names{"flag", "value", "words", "file"};
    std::string table;
    for (const Declaration& module : modules) {
        const auto bare = module.configure({}, Host::without_files());
        for (const Option* option : bare->options())
            table += concat(module.name, '\t', join(module.types(), " "), '\t', kind_names.at(index_of(option->kind())),
                            '\t', option->spelling(), '\t',
                            option->kind() == Option::Kind::value ? option->marks().placeholder : "", '\n');
    }
    return table;
}

Result<> run_command(std::span<const Declaration> modules, std::span<const std::string> words) {
    if (words.size() == 1 && words[0] == "list") return write_all(BorrowedFd(STDOUT_FILENO), option_table(modules));
    const bool is_catalogue = words.size() == 3 && words[0] == "catalogue";
    const bool is_manual = words.size() == 4 && words[0] == "manual";
    if (!is_catalogue && !is_manual) return fail("use: catalogue MODULE OUTPUT | manual MODULE PAGE OUTPUT | list");

    const auto module = std::ranges::find(modules, words[1], &Declaration::name);
    if (module == modules.end()) return fail(concat("no GATEHOUSE_DECLARE names ", quote(words[1])));
    const std::string text = TRY(is_manual ? manual_page(*module, TRY(read_text(words[2]))) : catalogue_file(*module));
    const Fd output = TRY(open_at(working_directory, words.back(), O_WRONLY | O_CREAT | O_TRUNC, 0644));
    return write_all(output, text);
}

} // namespace

int describe_main(std::span<const Declaration> modules, int argc, char** argv) {
    const std::vector<std::string> words(argv + std::min(argc, 1), argv + argc);
    const Result<> done = run_command(modules, words);
    if (!done) std::ignore = write_all(BorrowedFd(STDERR_FILENO), concat(done.error().to_string(), '\n'));
    return done ? 0 : 1;
}

} // namespace gatehouse
