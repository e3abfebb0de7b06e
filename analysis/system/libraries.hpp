// Finds and reads shared objects as a system's dynamic loader would, each of them once.
#pragma once

#include "elf_file.hpp"

#include <gatehouse/root.hpp>

#include <map>
#include <memory>
#include <set>

namespace gatehouse::analysis {

struct SharedObject {
    std::string path;
    std::shared_ptr<const void> mapping; ///< Holds the bytes that `elf` points into.
    Result<ElfFile> elf;
};

class Libraries {
public:
    explicit Libraries(Root root);

    /// Null if the file is absent.
    const SharedObject* open(const std::string& path);
    /// The library that `user` would get for that name; with no user, the first of any architecture.
    const SharedObject* find(std::string_view name, const SharedObject* user = nullptr);
    [[nodiscard]] bool has_c_library();

private:
    void read_loader_configuration(const std::string& path, unsigned depth);

    Root root_;
    std::set<std::string> configurations_read_;
    std::vector<std::string> directories_;
    std::map<std::string, std::optional<SharedObject>> opened_;
};

/// "/lib" for "/lib/libc.so.6", and "." for a bare name.
std::string directory_of(std::string_view path);

} // namespace gatehouse::analysis
