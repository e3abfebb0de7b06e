// The files of catalogue/, built in so that pamctl works from anywhere.
#pragma once

#include <span>
#include <string_view>

namespace gatehouse::analysis {

struct BuiltInFile {
    const char* path;
    std::string_view text;
};

std::span<const BuiltInFile> built_in_catalogue();

} // namespace gatehouse::analysis
