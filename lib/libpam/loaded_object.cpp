#include "loaded_object.hpp"

#include <dlfcn.h>
#include <sys/single_threaded.h>
#include <sys/stat.h>

#include <algorithm>
#include <csignal>

namespace gatehouse {
namespace {

// In the order of loading, until `visit` returns true.
template <typename Visit>
void visit_objects(Visit visit) {
    dl_iterate_phdr(
        [](dl_phdr_info* object, std::size_t, void* data) { return (*static_cast<Visit*>(data))(*object) ? 1 : 0; },
        &visit);
}

bool is_same(const dl_phdr_info& object, const link_map* map) {
    return object.dlpi_addr == map->l_addr && object.dlpi_name == map->l_name;
}

bool has_other_threads() {
    if (__libc_single_threaded != 0) return false;
    constexpr nlink_t links_with_one_thread = 3;
    struct stat tasks{};
    return stat("/proc/self/task", &tasks) != 0 || tasks.st_nlink != links_with_one_thread;
}

} // namespace

std::optional<LoadedObject> LoadedObject::of(void* handle) {
    const link_map* map = nullptr;
    if (dlinfo(handle, RTLD_DI_LINKMAP, static_cast<void*>(&map)) != 0) return std::nullopt;
    std::optional<LoadedObject> found;
    visit_objects([&](const dl_phdr_info& object) {
        if (is_same(object, map)) found = LoadedObject(map, {object.dlpi_phdr, object.dlpi_phnum});
        return found.has_value();
    });
    return found;
}

bool LoadedObject::was_loaded_after(const LoadedObject& other) const {
    bool other_is_first = false;
    visit_objects([&](const dl_phdr_info& object) {
        other_is_first = is_same(object, other.map_);
        return other_is_first || is_same(object, map_);
    });
    return other_is_first;
}

std::vector<const char*> LoadedObject::needed_libraries() const {
    std::vector<const char*> needed;
    for (const auto* entry = map_->l_ld; entry->d_tag != DT_NULL; ++entry)
        if (entry->d_tag == DT_NEEDED) needed.push_back(&names()[entry->d_un.d_val]); // NOLINT(*-union-access)
    return needed;
}

std::string LoadedObject::fingerprint() const {
    constexpr std::size_t most_entries = 24;
    std::size_t count = 0;
    while (count < most_entries && map_->l_ld[count].d_tag != DT_NULL) ++count;
    std::string bytes(reinterpret_cast<const char*>(map_->l_ld), count * sizeof(*map_->l_ld));
    // The notes lie just after the segment table, which is not to be followed in a file that may have changed.
    constexpr std::size_t header_size = 1024;
    const auto start = reinterpret_cast<ElfW(Addr)>(segments_.data()) - sizeof(ElfW(Ehdr));
    if (start == map_->l_addr) bytes.append(reinterpret_cast<const char*>(start), header_size); // NOLINT(*-int-to-ptr)
    return bytes;
}

bool LoadedObject::is_permanent() const {
    return (dynamic_value(DT_FLAGS_1).value_or(0) & DF_1_NODELETE) != 0;
}

std::vector<std::span<std::byte>> LoadedObject::variables() const {
    const Segment* sealed = find_segment(PT_GNU_RELRO);
    std::vector<std::span<std::byte>> parts;
    for (const Segment& segment : segments_) {
        if (segment.p_type != PT_LOAD || (segment.p_flags & PF_W) == 0) continue;
        std::span<std::byte> part = bytes_of(segment);
        if (sealed != nullptr && sealed->p_vaddr <= segment.p_vaddr &&
            segment.p_vaddr < sealed->p_vaddr + sealed->p_memsz)
            part = part.subspan(std::min(part.size(), sealed->p_vaddr + sealed->p_memsz - segment.p_vaddr));
        if (!part.empty()) parts.push_back(part);
    }
    return parts;
}

bool LoadedObject::may_keep_state_elsewhere() const {
    // The compiler's start-up files bring DT_INIT, and one constructor that keeps nothing.
    const std::size_t idle_constructors = dynamic_value(DT_INIT) ? 1 : 0;
    return find_segment(PT_TLS) != nullptr ||
           dynamic_value(DT_INIT_ARRAYSZ).value_or(0) > idle_constructors * sizeof(void*);
}

bool LoadedObject::may_run_a_thread() const {
    const bool starts_threads = names_symbol("pthread_create") || names_symbol("thrd_create") ||
                                names().find("St6thread15_M_start_thread") != std::string_view::npos;
    return starts_threads && has_other_threads();
}

bool LoadedObject::may_leave_thread_destructors() const {
    return (names_symbol("pthread_key_create") && !names_symbol("pthread_key_delete")) ||
           (names_symbol("tss_create") && !names_symbol("tss_delete"));
}

bool LoadedObject::handles_a_signal() const {
    if (!names_symbol("sigaction") && !names_symbol("signal")) return false;
    for (int number = 1; number < NSIG; ++number) {
        struct sigaction action{};
        if (sigaction(number, nullptr, &action) != 0) continue;
        const auto offset = reinterpret_cast<ElfW(Addr)>(action.sa_handler) - map_->l_addr; // NOLINT(*-union-access)
        const auto holds_it = [&](const Segment& segment) {
            return segment.p_type == PT_LOAD && offset - segment.p_vaddr < segment.p_memsz;
        };
        if (std::ranges::any_of(segments_, holds_it)) return true;
    }
    return false;
}

std::span<std::byte> LoadedObject::bytes_of(const Segment& segment) const {
    return {reinterpret_cast<std::byte*>(map_->l_addr + segment.p_vaddr), segment.p_memsz}; // NOLINT(*-int-to-ptr)
}

const LoadedObject::Segment* LoadedObject::find_segment(ElfW(Word) type) const {
    const auto found = std::ranges::find(segments_, type, &Segment::p_type);
    return found == segments_.end() ? nullptr : &*found;
}

std::optional<std::size_t> LoadedObject::dynamic_value(long tag) const {
    for (const auto* entry = map_->l_ld; entry->d_tag != DT_NULL; ++entry)
        if (entry->d_tag == tag) return entry->d_un.d_val; // NOLINT(*-union-access)
    return std::nullopt;
}

std::string_view LoadedObject::names() const {
    std::size_t address = dynamic_value(DT_STRTAB).value_or(0);
    // The loader relocates this entry only where the table is writable.
    if (address < map_->l_addr) address += map_->l_addr;
    return {reinterpret_cast<const char*>(address), dynamic_value(DT_STRSZ).value_or(0)}; // NOLINT(*-int-to-ptr)
}

// By its ending, because the linker lets a name share the tail of a longer one.
bool LoadedObject::names_symbol(std::string_view ending) const {
    return names().find(std::string(ending) + '\0') != std::string_view::npos;
}

} // namespace gatehouse
