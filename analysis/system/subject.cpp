#include "subject.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>
#include <set>

namespace gatehouse::analysis {
namespace {

// What editors and package managers leave beside a policy.
bool is_backup_name(std::string_view name) {
    constexpr std::array<std::string_view, 16> endings{
        "~",         ".bak",     ".orig",   ".pam-old", ".dpkg-old", ".dpkg-new", ".dpkg-dist", ".dpkg-bak",
        ".ucf-dist", ".ucf-old", ".rpmnew", ".rpmsave", ".rpmorig",  ".pacnew",   ".pacsave",   ".apk-new"};
    return std::ranges::any_of(endings, [&](std::string_view ending) { return name.ends_with(ending); });
}

} // namespace

Result<std::unique_ptr<Subject>> Subject::open(const SubjectOptions& options) {
    if (!options.root.empty() && !options.confdir.empty()) return fail("give --root or --confdir, not both");
    if (!options.root.empty()) TRY(open_at(working_directory, options.root, O_PATH | O_DIRECTORY));
    for (const std::string& path : {options.confdir, options.service_file})
        if (!path.empty()) TRY(open_at(working_directory, path, O_PATH));
    if (!options.confdir.empty() && form_of_file(options.confdir) == PolicyFormat::directory)
        return fail(concat(options.confdir, " is one service's policy; give --confdir its directory"));
    return std::make_unique<Subject>(options, TRY(Catalogue::load(Root(options.root), options.catalogues)));
}

Subject::Subject(const SubjectOptions& options, Catalogue catalogue)
    : options_(options), root_(options.service_file.empty() ? Root(options.root) : Root()),
      catalogue_(std::move(catalogue)), disk_(root_), source_(choose_source()) {
    if (options.confdir.empty() && options.service_file.empty())
        installation_.emplace(root_, options.module_directories);
}

PolicySource Subject::choose_source() {
    if (!options_.service_file.empty()) {
        std::vector<std::string> directories{directory_of(options_.service_file)};
        const PolicySource system = PolicySource::of_system(disk_);
        if (!options_.confdir.empty())
            directories.push_back(options_.confdir);
        else
            for (const std::string& directory : system.directories())
                directories.push_back(Root(options_.root).locate(directory));
        PolicySource source = PolicySource::of_service_file(disk_, options_.service_file, std::move(directories));
        if (!options_.confdir.empty()) source.fall_back_on_system_includes();
        return source;
    }
    if (options_.confdir.empty()) return PolicySource::of_system(disk_);
    if (is_directory(options_.confdir)) return PolicySource::of_directory(disk_, options_.confdir);
    return PolicySource::of_single_file(disk_, options_.confdir, {directory_of(options_.confdir)});
}

Result<std::optional<std::string>> Subject::Disk::read(const std::string& path) {
    auto bytes = PolicyDisk::read(path);
    if (!bytes && bytes.error().code == EACCES) denial = bytes.error();
    return bytes;
}

Result<std::vector<std::string>> Subject::services() {
    std::set<std::string> names;
    if (!source_.single_file()) {
        for (const std::string& directory : source_.directories()) {
            const std::vector<std::string> paths = TRY(list_files(directory, {}, root_));
            for (const std::string& path : paths)
                if (!is_backup_name(path) && !is_directory(root_.locate(path))) names.emplace(last_component(path));
        }
    } else if (const SharedPolicyFile file = source_.find_service("other")) {
        // A line too broken to name its service is read by every service.
        for (const Statement& statement : file->statements)
            names.insert(statement.service.empty() ? "other" : statement.service);
    }
    if (names.empty())
        return fail(concat("there is no policy in ", root_.directory(),
                           source_.single_file().value_or(source_.directories().front())));
    return std::vector(names.begin(), names.end());
}

bool Subject::has_own_policy(std::string_view service) {
    const std::string name = canonical_service_name(service);
    const SharedPolicyFile file = source_.find_service(name);
    if (!file || !source_.single_file()) return file != nullptr;
    return std::ranges::any_of(file->statements,
                               [&](const Statement& line) { return line.service.empty() || line.service == name; });
}

Result<Policy> Subject::policy(std::string_view service) {
    // The library would take the last component, and so speak of another file than the one that was meant.
    if (service.find('/') != std::string_view::npos)
        return fail(concat(quote(service), " is a path; give the service's name, and --confdir for its directory"));
    Policy policy = load_policy(source_, service);
    if (disk_.denial) return Failure(*disk_.denial);
    if (!policy.exists) return fail(concat("there is no policy for ", quote(service), ", nor one for 'other'"));
    return policy;
}

const Behaviour& Subject::behaviour_of(const Statement& rule) {
    auto found = behaviours_.find(&rule);
    if (found == behaviours_.end()) found = behaviours_.emplace(&rule, catalogue_.behaviour_of(rule, host())).first;
    return found->second;
}

const InstalledModule* Subject::installed(const Statement& rule) {
    return installation_ ? &installation_->module(rule.target.text) : nullptr;
}

std::optional<ModuleFault> Subject::fault_of(const Statement& rule, Operation operation) {
    const RuleType type = type_for(operation);
    const InstalledModule* module = installed(rule);
    if (module == nullptr) {
        if (std::ranges::count(behaviour_of(rule).provides, type) > 0) return std::nullopt;
        return ModuleFault{"missing-entry-point", concat(quote(rule.target.text), " is no ", name_of(type), " module"),
                           "give the rule a type that the module serves, or remove it"};
    }
    if (module->fault || module->has_entry_point[index_of(operation)]) return module->fault;
    const bool serves_the_type = operation == Operation::setcred || operation == Operation::close_session;
    return ModuleFault{"missing-entry-point", concat(module->path, " has no pam_sm_", name_of(operation)),
                       serves_the_type ? "install a version of the module that has it, or remove the rule"
                                       : "give the rule a type that the module serves, or remove it"};
}

std::optional<PolicyFormat> form_of_file(const std::string& path) {
    const auto text = read_text(path);
    if (!text) return std::nullopt;
    const auto well_formed_lines = [&](PolicyFormat format) {
        const PolicyFile file(*text, format);
        return std::ranges::count_if(file.statements, [](const Statement& line) { return !line.problem; });
    };
    const auto lead = well_formed_lines(PolicyFormat::directory) - well_formed_lines(PolicyFormat::single_file);
    if (lead == 0) return std::nullopt;
    return lead > 0 ? PolicyFormat::directory : PolicyFormat::single_file;
}

bool is_directory(const std::string& path) {
    struct stat status{};
    return stat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode);
}

} // namespace gatehouse::analysis
