// Gathers diagnostics into findings: each once, with its line of text, unless a comment allows it.
#pragma once

#include "analysis/checks/check.hpp"

#include <set>

namespace gatehouse::analysis {

class Collector {
public:
    explicit Collector(Root root) : root_(std::move(root)) {}

    void add(const std::string& service, const Diagnostics& diagnostics);
    Diagnostics mistaken_allowances(const std::string& path);
    /// Fills in the findings and the count of allowed ones.
    CheckReport finish() &&;

private:
    /// Null if it cannot be read.
    const TextFile* text_of(const std::string& path);
    bool is_allowed(const Diagnostic& diagnostic);

    Root root_;
    std::map<std::string, std::optional<TextFile>> texts_;
    std::map<std::string, Finding> findings_;
    std::set<std::string> allowed_;
};

} // namespace gatehouse::analysis
