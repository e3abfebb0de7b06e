#include "mapped_modules.hpp"

#include "log.hpp"
#include "process_lock.hpp"
#include "watched_object.hpp"

#include <dlfcn.h>
#include <sys/single_threaded.h>

#include <algorithm>
#include <map>

namespace gatehouse {

struct MappedModule {
    std::string path;
    FileStamp stamp;
    void* library = nullptr;
    LoadedObject object;
    std::string fingerprint;
    EntryPoints entry_points{};
    /// The module, then the libraries that are here only for modules' sake. Empty if it is permanent.
    std::vector<std::shared_ptr<WatchedObject>> watched;
    bool is_withdrawn = false; ///< It is being renewed, or has been unloaded.
    bool has_logged_kept_state = false;
};

namespace {

using FileId = std::pair<dev_t, ino_t>;

struct CloseLibrary {
    void operator()(void* library) const { dlclose(library); }
};
using OpenLibrary = std::unique_ptr<void, CloseLibrary>;

struct Spelling {
    unsigned number = 0;
    std::optional<FileId> file;
};

// Only the holder of the LoaderLock uses it, and changes it under the ProcessLock too, which a fork always waits for.
struct Registry {
    std::map<FileId, SharedMapping> by_file;
    std::map<std::string, Spelling> spellings;
};

FileId id_of(const FileStamp& stamp) {
    return {stamp.device, stamp.inode};
}

SharedMapping find_mapped(const FileStamp& stamp) {
    const ProcessLock lock;
    const auto& by_file = shared_by_process<Registry>(lock).by_file;
    const auto found = by_file.find(id_of(stamp));
    return found == by_file.end() ? nullptr : found->second;
}

// Writing into a mapped file, where renaming over it was called for, ruins the mapping.
bool is_overwritten(const MappedModule& module, const FileStamp& now) {
    return now.is_same_file(module.stamp) &&
           (now.size != module.stamp.size || module.object.fingerprint() != module.fingerprint);
}

// dlopen answers a name that it has seen with the old code, so each file at a path gets a spelling of its own.
std::string spelling_for(const std::string& path, const FileStamp& stamp) {
    const ProcessLock lock;
    const auto [entry, is_new] = shared_by_process<Registry>(lock).spellings.try_emplace(path);
    Spelling& last = entry->second;
    if (std::exchange(last.file, id_of(stamp)) != id_of(stamp) && !is_new) ++last.number;
    std::string spelling = path;
    for (unsigned bits = last.number; bits != 0; bits >>= 1U)
        spelling.insert(spelling.rfind('/'), (bits & 1U) != 0 ? "/." : "/");
    return spelling;
}

Result<OpenLibrary> open_library(const std::string& spelling) {
    // dlopen gives no error code. A second try tells a passing shortage from a module that is unfit.
    for (int tries = 0; tries < 2; ++tries)
        if (void* library = dlopen(spelling.c_str(), RTLD_NOW | RTLD_LOCAL)) return OpenLibrary(library);
    const char* reason = dlerror(); // NOLINT(concurrency-mt-unsafe): the text is per thread
    return fail(reason != nullptr ? std::string(reason) : concat("cannot load ", spelling));
}

std::shared_ptr<WatchedObject> find_watched(const LoadedObject& object) {
    const ProcessLock lock;
    for (const auto& [file, module] : shared_by_process<Registry>(lock).by_file)
        for (const auto& watched : module->watched)
            if (watched->object() == object) return watched;
    return nullptr;
}

// A library that the application had before is not the module's: Linux-PAM would not unload it either.
void watch(MappedModule& module) {
    auto& watched = module.watched;
    bool is_comparable = !module.object.may_keep_state_elsewhere();
    std::vector<LoadedObject> objects{module.object};
    for (std::size_t next = 0; next < objects.size(); ++next) {
        for (const char* name : objects[next].needed_libraries()) {
            const OpenLibrary library(dlopen(name, RTLD_LAZY | RTLD_NOLOAD));
            const auto object = library ? LoadedObject::of(library.get()) : std::nullopt;
            if (!object) is_comparable = false;
            if (!object || object->is_permanent() || std::count(objects.begin(), objects.end(), *object) > 0) continue;
            auto known = find_watched(*object);
            if (!known && !object->was_loaded_after(module.object)) continue;
            watched.push_back(known ? std::move(known) : std::make_shared<WatchedObject>(*object, true));
            objects.push_back(*object);
        }
    }
    watched.insert(watched.begin(), std::make_shared<WatchedObject>(module.object, is_comparable));
}

// Null if the file was replaced meanwhile: the code is then not that stamp's.
Result<SharedMapping> load(const std::string& path, const FileStamp& stamp) {
    OpenLibrary library = TRY(open_library(spelling_for(path, stamp)));
    if (const auto now = FileStamp::of(path); now && !now->is_same_file(stamp)) {
        const ProcessLock lock;
        shared_by_process<Registry>(lock).spellings[path].file.reset();
        return nullptr;
    }
    const auto object = LoadedObject::of(library.get());
    if (!object) return fail(concat("the dynamic loader does not list ", path));
    auto module = std::make_shared<MappedModule>(MappedModule{.path = path,
                                                              .stamp = stamp,
                                                              .library = library.get(),
                                                              .object = *object,
                                                              .fingerprint = object->fingerprint()});
    for (std::size_t operation = 0; operation < operation_count; ++operation) {
        const std::string symbol = concat("pam_sm_", name_of(static_cast<Operation>(operation)));
        module->entry_points[operation] = reinterpret_cast<EntryPoint>(dlsym(library.get(), symbol.c_str()));
    }
    if (!object->is_permanent()) watch(*module);

    const ProcessLock lock;
    shared_by_process<Registry>(lock).by_file.insert_or_assign(id_of(stamp), module);
    module->library = library.release();
    return module;
}

bool needs_renewal(const MappedModule& module, const ProcessLock& /*held*/) {
    if (module.is_withdrawn) return true;
    return !module.watched.front()->is_in_use() &&
           std::ranges::any_of(module.watched, [](const auto& watched) { return watched->is_stale(); });
}

// The module, and every other that would keep one of its stale libraries loaded. Nothing if it is fresh or in use.
std::vector<SharedMapping> withdraw(const SharedMapping& module) {
    const ProcessLock lock;
    if (!needs_renewal(*module, lock)) return {};
    auto stale = module->watched;
    std::erase_if(stale, [](const auto& watched) { return !watched->is_stale(); });
    std::vector<SharedMapping> withdrawn;
    for (const auto& [file, other] : shared_by_process<Registry>(lock).by_file)
        if (other == module || std::ranges::find_first_of(other->watched, stale) != other->watched.end())
            withdrawn.push_back(other);
    for (const SharedMapping& each : withdrawn) each->is_withdrawn = true;
    return withdrawn;
}

bool would_crash_if_unloaded(const LoadedObject& object) {
    return object.may_run_a_thread() || object.handles_a_signal() ||
           (__libc_single_threaded == 0 && object.may_leave_thread_destructors());
}

void unload(const MappedModule& module) {
    for (const auto& library : std::span(module.watched).subspan(1)) {
        if (!would_crash_if_unloaded(library->object())) continue;
        const OpenLibrary pinned(dlopen(library->object().path(), RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE));
        const ProcessLock lock;
        library->stop_watching();
    }
    {
        const ProcessLock lock;
        shared_by_process<Registry>(lock).by_file.erase(id_of(module.stamp));
    }
    dlclose(module.library);
}

// Unloads a module that has been withdrawn. If it has to stay, puts its variables back where that is safe.
void renew(MappedModule& module, std::vector<std::string>& remarks) {
    // Unloading runs its destructors, which are gone from a file that was overwritten.
    const auto now = FileStamp::of(module.path);
    const bool is_intact = !now || !is_overwritten(module, *now);
    if (is_intact && !would_crash_if_unloaded(module.object)) {
        unload(module);
        return;
    }
    WatchedObject& own = *module.watched.front();
    const bool can_be_restored = is_intact && own.can_be_restored() && !module.object.may_run_a_thread();
    const ProcessLock lock;
    if (can_be_restored)
        own.restore();
    else if (is_intact && !std::exchange(module.has_logged_kept_state, true))
        remarks.push_back(concat(module.path, " keeps its state between transactions: it may have left a thread, a "
                                              "thread's destructor or a signal handler, so it cannot be unloaded"));
    module.is_withdrawn = false;
}

Result<Mapping> map_and_claim(const std::string& path, const FileStamp& stamp, ModuleClaims& claims,
                              std::vector<std::string>& remarks) {
    const LoaderLock lock;
    SharedMapping module = find_mapped(stamp);
    if (module && is_overwritten(*module, stamp)) return Mapping{Mapping::State::overwritten};
    if (!module) module = TRY(load(path, stamp));
    if (!module) return Mapping{Mapping::State::replaced};
    if (module->watched.empty()) return Mapping{.entry_points = module->entry_points};

    if (!claims.claim_if_fresh({&module, 1})) {
        for (const SharedMapping& withdrawn : withdraw(module)) renew(*withdrawn, remarks);
        if (!find_mapped(stamp)) module = TRY(load(path, stamp));
        if (!module) return Mapping{Mapping::State::replaced};
        claims.claim(module);
    }
    return Mapping{.entry_points = module->entry_points, .watched = module};
}

void add_user(const MappedModule& module, const ProcessLock& /*held*/) {
    for (const auto& watched : module.watched) watched->add_user();
}

} // namespace

ModuleClaims::~ModuleClaims() {
    if (claimed_.empty()) return;
    const ProcessLock lock;
    for (const SharedMapping& module : claimed_)
        for (const auto& watched : module->watched) watched->remove_user();
}

bool ModuleClaims::claim_if_fresh(std::span<const SharedMapping> modules) {
    if (modules.empty()) return true;
    claimed_.reserve(claimed_.size() + modules.size());
    const ProcessLock lock;
    for (const SharedMapping& module : modules)
        if (needs_renewal(*module, lock)) return false;
    for (const SharedMapping& module : modules) add_user(*claimed_.emplace_back(module), lock);
    return true;
}

void ModuleClaims::claim(const SharedMapping& module) {
    claimed_.push_back(module);
    add_user(*module, ProcessLock());
}

Result<Mapping> map_module(const std::string& path, const FileStamp& stamp, ModuleClaims& claims) {
    std::vector<std::string> remarks;
    auto mapping = map_and_claim(path, stamp, claims, remarks);
    for (const std::string& remark : remarks) log_as_library(LOG_WARNING, remark);
    return mapping;
}

void note_call(const MappedModule& module) {
    for (const auto& watched : module.watched) watched->note_call();
}

} // namespace gatehouse
