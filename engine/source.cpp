#include "source.hpp"

#include <algorithm>

namespace gatehouse {
namespace {

std::vector<std::string> system_directories() {
    return {"/etc/pam.d", "/usr/lib/pam.d"};
}

SharedPolicyFile parse_from_disk(PolicyDisk& disk, const std::string& path, PolicyFormat format) {
    const auto bytes = disk.read(path);
    if (!bytes) {
        const auto unreadable = std::make_shared<PolicyFile>(path, bytes.error());
        unreadable->is_directory = bytes.error().code == 0 && disk.may_be_directory(path);
        return unreadable;
    }
    const std::optional<std::string>& content = *bytes;
    if (!content) return nullptr;
    // Comments are most of a policy's bytes, and matter only when they are too long for Linux-PAM.
    auto text = decode_text(path, *content, longest_linux_pam_line);
    if (!text) return std::make_shared<PolicyFile>(path, text.error());
    return std::make_shared<PolicyFile>(std::move(*text), format);
}

} // namespace

Result<std::optional<std::string>> PolicyDisk::read(const std::string& path) {
    return read_if_present(path, root_);
}

bool PolicyDisk::may_be_directory(const std::string& path) {
    struct stat status{};
    return stat(root_.locate(path).c_str(), &status) == 0 ? S_ISDIR(status.st_mode) : !is_absence(errno);
}

PolicySource PolicySource::of_system(PolicyDisk& disk) {
    std::vector<std::string> directories = system_directories();
    if (disk.may_be_directory(directories[0]) || disk.may_be_directory(directories[1]))
        return {disk, std::move(directories), std::nullopt};
    return of_single_file(disk, "/etc/pam.conf", std::move(directories));
}

PolicySource PolicySource::of_directory(PolicyDisk& disk, std::string directory) {
    PolicySource source(disk, {std::move(directory)}, std::nullopt);
    source.fall_back_on_system_includes();
    return source;
}

void PolicySource::fall_back_on_system_includes() {
    for (std::string& directory : system_directories())
        if (std::ranges::count(directories_, directory) == 0) include_directories_.push_back(std::move(directory));
}

PolicySource PolicySource::of_single_file(PolicyDisk& disk, std::string path, std::vector<std::string> directories) {
    return {disk, std::move(directories), std::move(path)};
}

PolicySource PolicySource::of_service_file(PolicyDisk& disk, std::string path, std::vector<std::string> directories) {
    PolicySource source(disk, std::move(directories), std::nullopt);
    source.service_file_ = std::move(path);
    return source;
}

SharedPolicyFile PolicySource::find_service(const std::string& service) {
    if (service_file_ && service != "other") return open(*service_file_, PolicyFormat::directory);
    if (single_file_) return open(*single_file_, PolicyFormat::single_file);
    const bool names_a_directory = service.empty() || service == "." || service == "..";
    const SharedPolicyFile file = names_a_directory ? nullptr : find_own(service);
    // A directory holds no rule that could be lost.
    return file && file->is_directory ? nullptr : file;
}

SharedPolicyFile PolicySource::find_in(const std::vector<std::string>& directories, const std::string& name) {
    if (name.starts_with('/')) return open(name, PolicyFormat::directory);
    for (const std::string& directory : directories)
        if (auto file = open(concat(directory, directory.ends_with('/') ? "" : "/", name), PolicyFormat::directory))
            return file;
    return nullptr;
}

SharedPolicyFile PolicySource::open(const std::string& path, PolicyFormat format) {
    auto found = opened_.find({path, format});
    if (found == opened_.end())
        found = opened_.emplace(std::pair(path, format), parse_from_disk(*disk_, path, format)).first;
    return found->second;
}

} // namespace gatehouse
