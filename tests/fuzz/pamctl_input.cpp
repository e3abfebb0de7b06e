// What pamctl reads besides policies: --assume, the comments that allow a finding, and an image's ld.so.conf.
#include "analysis/checks/allowance.hpp"
#include "analysis/proof/pattern.hpp"
#include "analysis/system/libraries.hpp"
#include "fuzz.hpp"

#include <filesystem>
#include <fstream>

using namespace gatehouse;
using namespace gatehouse::analysis;
using fuzz::require;

namespace {

class Image {
public:
    Image() { require(mkdtemp(path_.data()) != nullptr && std::filesystem::create_directory(path_ + "/etc")); }
    Image(const Image&) = delete;
    Image& operator=(const Image&) = delete;
    ~Image() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    [[nodiscard]] Root with_loader_configuration(std::string_view bytes) const {
        std::ofstream(path_ + "/etc/ld.so.conf") << bytes;
        return Root(path_);
    }

private:
    std::string path_ = "image-XXXXXX";
};

} // namespace

FUZZ_TARGET(bytes) {
    if (const auto assumptions = Assumption::parse_all(std::array{std::string(bytes)})) {
        const std::string& text = assumptions->at(0).pattern.text();
        require(RulePattern::parse(text).value().text() == text && assumptions->at(0).result != Status::incomplete);
    }
    if (const auto file = decode_text("file", bytes)) {
        for (const Diagnostic& found : check_allowances(*file))
            require(found.where.column - 1 + found.length <= file->lines.at(found.where.line - 1).text.size());
        for (const unsigned line : {0U, 1U, 2U, static_cast<unsigned>(file->lines.size())})
            require(!comments_allow(*file, line, "name") || bytes.find("pamctl:") != std::string_view::npos);
    }

    // Whatever the file names, no library is found outside the image.
    static const Image image;
    require(Libraries(image.with_loader_configuration(bytes)).find("libc.so.6") == nullptr);
}
