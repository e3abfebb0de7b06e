#include "libraries.hpp"

#include "build_config.hpp"

#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <fnmatch.h>
#include <sys/mman.h>

#include <algorithm>

namespace gatehouse::analysis {
namespace {

constexpr unsigned deepest_loader_include = 2;

std::optional<SharedObject> map_shared_object(const std::string& path, const Root& root) {
    const auto opened = open_regular_if_present(path, root);
    if (!opened) return SharedObject{path, nullptr, Failure(opened.error())};
    if (!*opened) return std::nullopt;
    const auto size = static_cast<std::size_t>((*opened)->status.st_size);
    if (size == 0) return SharedObject{path, nullptr, fail("it is empty")};
    void* const start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, (*opened)->fd.get(), 0);
    if (start == MAP_FAILED) return SharedObject{path, nullptr, fail_errno("cannot read ", path)};
    return SharedObject{path, std::shared_ptr<void>(start, [size](void* bytes) { munmap(bytes, size); }),
                        read_elf({static_cast<const char*>(start), size})};
}

std::vector<std::string> own_search_path(const SharedObject& user) {
    std::vector<std::string> directories;
    for (const std::string_view entry : split_words(user.elf->search_path, ":")) {
        auto rest = after_prefix(entry, "$ORIGIN");
        if (!rest) rest = after_prefix(entry, "${ORIGIN}");
        directories.push_back(rest ? concat(directory_of(user.path), *rest) : std::string(entry));
    }
    return directories;
}

} // namespace

Libraries::Libraries(Root root) : root_(std::move(root)) {
    read_loader_configuration("/etc/ld.so.conf", 0);
    const std::string native = directory_of(build::system_module_directory);
    directories_.insert(directories_.end(), {native, "/usr" + native, "/lib64", "/usr/lib64", "/lib", "/usr/lib"});
}

// The loader gets by without this file, so a fault in it only leaves directories out.
void Libraries::read_loader_configuration(const std::string& path, unsigned depth) {
    if (depth > deepest_loader_include || !configurations_read_.insert(path).second) return;
    const auto file = read_text(path, root_);
    if (!file) return;
    for (const TextLine& line : file->lines) {
        const std::vector<std::string_view> words = split_words(before(line.text, '#'));
        if (words.size() == 1 && words[0].starts_with('/')) directories_.emplace_back(words[0]);
        if (words.size() < 2 || words[0] != "include") continue;
        const std::string pattern = concat(words[1].starts_with('/') ? "" : directory_of(path) + '/', words[1]);
        for (const std::string& included :
             list_files(directory_of(pattern), {}, root_).value_or(std::vector<std::string>()))
            if (fnmatch(pattern.c_str(), included.c_str(), 0) == 0) read_loader_configuration(included, depth + 1);
    }
}

const SharedObject* Libraries::open(const std::string& path) {
    auto found = opened_.find(path);
    if (found == opened_.end()) found = opened_.emplace(path, map_shared_object(path, root_)).first;
    return found->second ? &*found->second : nullptr;
}

const SharedObject* Libraries::find(std::string_view name, const SharedObject* user) {
    const auto usable = [&](const std::string& path) -> const SharedObject* {
        const SharedObject* library = open(path);
        if (library == nullptr || !library->elf) return nullptr;
        return user == nullptr || library->elf->architecture == user->elf->architecture ? library : nullptr;
    };
    if (name.starts_with('/')) return usable(std::string(name));
    if (user != nullptr)
        for (const std::string& directory : own_search_path(*user))
            if (const SharedObject* library = usable(concat(directory, '/', name))) return library;
    for (const std::string& directory : directories_)
        if (const SharedObject* library = usable(concat(directory, '/', name))) return library;
    return nullptr;
}

bool Libraries::has_c_library() {
    if (find("libc.so.6") != nullptr) return true;
    return std::ranges::any_of(list_files("/lib", {}, root_).value_or(std::vector<std::string>()),
                               [](const std::string& path) { return path.starts_with("/lib/ld-musl-"); });
}

std::string directory_of(std::string_view path) {
    const std::size_t slash = path.rfind('/');
    if (slash == std::string_view::npos) return ".";
    return std::string(path.substr(0, std::max<std::size_t>(slash, 1)));
}

} // namespace gatehouse::analysis
