// What the dynamic loader would see in a shared object. The bytes are untrusted, and none of them is run.
#pragma once

#include <gatehouse/result.hpp>

#include <vector>

namespace gatehouse::analysis {

/// Its views point into the bytes that it was read from.
struct ElfFile {
    /// Objects can share a process only if these are equal.
    struct Architecture {
        bool is_64_bit = false;
        bool is_big_endian = false;
        std::uint16_t machine = 0;
        bool operator==(const Architecture&) const = default;
    };
    struct NeededVersion {
        std::string_view library;
        std::string_view version;
    };

    Architecture architecture;
    std::vector<std::string_view> needed_libraries;
    std::string_view search_path;           ///< RUNPATH, or else RPATH.
    std::vector<std::string_view> exported; ///< In the file's order.
    std::vector<std::string_view> imported; ///< Without weak symbols, which may stay unresolved.
    std::vector<std::string_view> defined_versions;
    std::vector<NeededVersion> needed_versions;

    [[nodiscard]] bool exports(std::string_view symbol) const;
};

/// Takes either word size and byte order, and needs no section headers.
Result<ElfFile> read_elf(std::string_view bytes);

} // namespace gatehouse::analysis
