// For `pamctl check`: a name in a refusal that stands for nobody, so that the refusal lets in whom it was meant for.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/root.hpp>

#include <set>

namespace gatehouse {

/// Each name is judged once, and only where the system can tell.
class UnknownNames {
public:
    UnknownNames(const Root& root, Diagnostics& found) : root_(root), found_(found) {}

    void check_group(const Location& where, const std::string& name);
    void check_user_or_group(const Location& where, const std::string& name);
    void check_netgroup(const Location& where, const std::string& name);

private:
    bool is_new(char kind, const std::string& name) { return judged_.insert(kind + name).second; }
    [[nodiscard]] bool may_be_user(const std::string& name) const;

    const Root& root_;
    Diagnostics& found_;
    std::set<std::string> judged_;
};

} // namespace gatehouse
