#include <gatehouse/testing.hpp>

#include <gatehouse/files.hpp>

#include <cstdlib>
#include <filesystem>
#include <stdexcept>

namespace gatehouse::test_kit {
namespace {

template <typename T>
T or_throw(Result<T> result) {
    if (!result.has_value()) throw std::runtime_error(result.error().to_string());
    if constexpr (!std::is_void_v<T>) return std::move(*result);
}

} // namespace

TemporaryPolicy::TemporaryPolicy(std::string_view rules)
    : directory_(std::filesystem::canonical(std::filesystem::temp_directory_path()) / "gatehouse-test.XXXXXX") {
    if (mkdtemp(directory_.data()) == nullptr) or_throw<void>(fail_errno("cannot make ", directory_));
    constexpr std::string_view marker = "@DIR@";
    std::string text = concat(rules, '\n');
    for (std::size_t at = text.find(marker); at != std::string::npos; at = text.find(marker, at + directory_.size()))
        text.replace(at, marker.size(), directory_);
    write(service, text);
}

TemporaryPolicy::~TemporaryPolicy() {
    std::error_code ignored;
    std::filesystem::remove_all(directory_, ignored);
}

void TemporaryPolicy::write(std::string_view name, std::string_view text, mode_t mode) const {
    const std::string path = concat(directory_, '/', name);
    const Fd file = or_throw(open_at(working_directory, path, O_WRONLY | O_CREAT | O_TRUNC, mode));
    if (fchmod(file.get(), mode) != 0) or_throw<void>(fail_errno("cannot set the mode of ", path));
    or_throw(write_all(file, text));
}

std::string TemporaryPolicy::read(std::string_view name) const {
    const Fd file = or_throw(open_at(working_directory, concat(directory_, '/', name), O_RDONLY));
    return or_throw(read_all(file, long_file_limit));
}

} // namespace gatehouse::test_kit
