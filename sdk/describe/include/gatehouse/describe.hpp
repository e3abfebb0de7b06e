// What is written from a module's declaration at build time: its catalogue file and parts of its manual page.
#pragma once

#include <gatehouse/declaration.hpp>

namespace gatehouse {

/// An error if describe() asks about the settings other than through with(), since a file could not say the same.
Result<std::string> catalogue_file(const Declaration& module);

/// A page in scdoc(5)'s form, with the lines @SYNOPSIS@, @OPTIONS@ and @FILES@ filled in. It is an error if the module
/// has options or files and the page no place for them.
Result<std::string> manual_page(const Declaration& module, const TextFile& page);

/// PROGRAM catalogue MODULE OUTPUT | manual MODULE PAGE OUTPUT | list
int describe_main(std::span<const Declaration> modules, int argc, char** argv);

} // namespace gatehouse
