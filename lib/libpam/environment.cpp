#include "environment.hpp"

#include <gatehouse/strings.hpp>

#include <cstdlib>
#include <cstring>

namespace gatehouse {

void Environment::set(std::string_view entry) {
    // Everything that can fail comes before the list changes.
    std::list<Secret> added;
    added.emplace_back(entry);
    const auto [known, is_new] = by_name_.try_emplace(std::string(before(entry, '=')), added.begin());
    if (is_new)
        entries_.splice(entries_.end(), added);
    else
        *known->second = std::move(added.front());
}

bool Environment::remove(std::string_view name) {
    const auto known = by_name_.find(name);
    if (known == by_name_.end()) return false;
    entries_.erase(known->second);
    by_name_.erase(known);
    return true;
}

const char* Environment::find(std::string_view name) const {
    const auto known = by_name_.find(name);
    return known == by_name_.end() ? nullptr : known->second->c_str() + name.size() + 1;
}

char** Environment::copy() const {
    auto** list = static_cast<char**>(std::calloc(entries_.size() + 1, sizeof(char*)));
    if (list == nullptr) return nullptr;
    std::size_t count = 0;
    for (const Secret& entry : entries_) {
        list[count] = strdup(entry.c_str());
        if (list[count] == nullptr) {
            while (count > 0) wipe_and_free(list[--count]);
            std::free(static_cast<void*>(list));
            return nullptr;
        }
        ++count;
    }
    return list;
}

} // namespace gatehouse
