// A rule's arguments from fuzzed bytes, one on each line.
#pragma once

#include <gatehouse/strings.hpp>

namespace fuzz {

struct Words {
    explicit Words(std::string_view bytes) {
        for (const std::string_view line : gatehouse::split_words(bytes, "\n")) texts.emplace_back(line);
        for (const std::string& text : texts) pointers.push_back(text.c_str());
    }

    std::vector<std::string> texts;
    std::vector<const char*> pointers;
};

} // namespace fuzz
