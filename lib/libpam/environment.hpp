// The variables of a handle, in the order in which they were first set.
#pragma once

#include <gatehouse/secret.hpp>

#include <list>
#include <map>
#include <string>

namespace gatehouse {

class Environment {
public:
    /// `entry` is "NAME=value".
    void set(std::string_view entry);
    /// False if it was not set.
    bool remove(std::string_view name);
    /// The value, or null.
    [[nodiscard]] const char* find(std::string_view name) const;
    /// A null-terminated array from malloc of strings from malloc; null when memory is short.
    [[nodiscard]] char** copy() const;

private:
    std::list<Secret> entries_;
    std::map<std::string, std::list<Secret>::iterator, std::less<>> by_name_;
};

} // namespace gatehouse
