// Reads settings from files such as login.defs, and keeps the faults that it met.
// A module logs those, and `pamctl check` shows them.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/key_file.hpp>
#include <gatehouse/setting.hpp>

namespace gatehouse {

class SettingReader {
public:
    /// With no system, as for bare policy files, every key of a file is unset.
    explicit SettingReader(std::optional<Root> system = Root()) : system_(std::move(system)) {}

    // Nothing if the default stands. A file that cannot be read, or that the caller may not read, has no keys.
    std::optional<KeyValue> key(std::string_view name, const std::string& path = login_defs_path);
    std::optional<long long> key_number(std::string_view name, long long least, long long most,
                                        const std::string& path = login_defs_path);
    std::optional<mode_t> key_mode(std::string_view name, const std::string& path = login_defs_path);
    /// For a key of login.defs that Linux-PAM reads only if nothing follows its value.
    void warn_if_padded(std::string_view name);

    [[nodiscard]] const Diagnostics& findings() const { return findings_; }
    void add_finding(Diagnostic finding) { findings_.push_back(std::move(finding)); }

private:
    template <typename T>
    std::optional<T> from_key(std::string_view name, const KeyValue& key, const Reading<T>& read);
    void load(const std::string& path);

    std::optional<Root> system_;
    std::string loaded_path_;
    std::string loaded_bytes_;
    Diagnostics findings_;
};

} // namespace gatehouse
