#include "elf_file.hpp"

#include <elf.h>

#include <algorithm>
#include <map>

namespace gatehouse::analysis {
namespace {

// Bounds the work that a damaged file can cause.
constexpr std::size_t longest_elf_name = 4096;
constexpr std::uint64_t most_elf_versions = 4096;

// A read outside the file gives 0 and marks the file as damaged, which ends every loop.
class ElfReader {
public:
    explicit ElfReader(std::string_view bytes) : bytes_(bytes) {}

    Result<ElfFile> read() && {
        if (!bytes_.starts_with(ELFMAG)) return fail("it is not an ELF file");
        file_.architecture.is_64_bit = number(EI_CLASS, 1) == ELFCLASS64;
        file_.architecture.is_big_endian = number(EI_DATA, 1) == ELFDATA2MSB;
        file_.architecture.machine = static_cast<std::uint16_t>(number(offsetof(Elf64_Ehdr, e_machine), 2));
        if (number(offsetof(Elf64_Ehdr, e_type), 2) != ET_DYN && !is_damaged_) return fail("it is not a shared object");
        read_segments();
        if (!tags_.contains(DT_STRTAB) || !tags_.contains(DT_SYMTAB)) is_damaged_ = true;
        if (!is_damaged_) read_tables();
        if (is_damaged_) return fail("it is cut short or damaged");
        return std::move(file_);
    }

private:
    using Offset = std::uint64_t;
    struct Segment {
        Offset offset, address, size;
    };

    [[nodiscard]] Offset by_class(Offset narrow, Offset wide) const {
        return file_.architecture.is_64_bit ? wide : narrow;
    }
    [[nodiscard]] Offset word_size() const { return by_class(4, 8); }

    std::uint64_t number(Offset at, Offset size) {
        if (at > bytes_.size() || size > bytes_.size() - at) {
            is_damaged_ = true;
            return 0;
        }
        std::uint64_t value = 0;
        const char* const first = bytes_.data() + at;
        for (Offset index = 0; index < size; ++index)
            value = value << 8U |
                    static_cast<unsigned char>(first[file_.architecture.is_big_endian ? index : size - 1 - index]);
        return value;
    }
    std::uint64_t word(Offset at) { return number(at, word_size()); }

    std::string_view name(Offset index) {
        const std::string_view rest =
            bytes_.substr(std::min<Offset>(strings_ + index, bytes_.size()), longest_elf_name);
        const std::size_t end = rest.find('\0');
        if (end == std::string_view::npos) is_damaged_ = true;
        return rest.substr(0, end);
    }

    // Where in the file the table that a dynamic tag points to is.
    Offset table(std::uint64_t tag) {
        const Offset address = tags_[tag];
        for (const Segment& segment : loaded_)
            if (address >= segment.address && address - segment.address < segment.size)
                return segment.offset + (address - segment.address);
        is_damaged_ = true;
        return 0;
    }

    void read_segments() {
        const Offset first = word(by_class(offsetof(Elf32_Ehdr, e_phoff), offsetof(Elf64_Ehdr, e_phoff)));
        const Offset count = number(by_class(offsetof(Elf32_Ehdr, e_phnum), offsetof(Elf64_Ehdr, e_phnum)), 2);
        std::optional<Segment> dynamic;
        for (Offset index = 0; index < count && !is_damaged_; ++index) {
            const Offset header = first + index * by_class(sizeof(Elf32_Phdr), sizeof(Elf64_Phdr));
            const std::uint64_t type = number(header, 4);
            if (type != PT_LOAD && type != PT_DYNAMIC) continue;
            // In both classes these are the second, third and fifth words.
            const Segment segment{word(header + word_size()), word(header + 2 * word_size()),
                                  word(header + 4 * word_size())};
            if (segment.offset > bytes_.size() || segment.size > bytes_.size() - segment.offset) is_damaged_ = true;
            if (type == PT_LOAD)
                loaded_.push_back(segment);
            else
                dynamic = segment;
        }
        if (dynamic) read_tags(*dynamic);
    }

    void read_tags(const Segment& dynamic) {
        for (Offset at = dynamic.offset; at < dynamic.offset + dynamic.size && !is_damaged_; at += 2 * word_size()) {
            const std::uint64_t tag = word(at);
            if (tag == DT_NULL) return;
            tags_[tag] = word(at + word_size());
            if (tag == DT_NEEDED) needed_.push_back(tags_[tag]);
        }
    }

    void read_tables() {
        strings_ = table(DT_STRTAB);
        for (const Offset index : needed_) file_.needed_libraries.push_back(name(index));
        if (tags_.contains(DT_RPATH)) file_.search_path = name(tags_[DT_RPATH]);
        if (tags_.contains(DT_RUNPATH)) file_.search_path = name(tags_[DT_RUNPATH]);
        read_symbols();
        if (tags_.contains(DT_VERDEF)) read_defined_versions();
        if (tags_.contains(DT_VERNEED)) read_needed_versions();
    }

    // No field gives the number of symbols, but the hash table covers them all.
    std::uint64_t symbol_count() {
        if (!tags_.contains(DT_GNU_HASH)) return number(table(DT_HASH) + 4, 4);
        const Offset header = table(DT_GNU_HASH);
        const std::uint64_t bucket_count = number(header, 4);
        const std::uint64_t first_hashed = number(header + 4, 4);
        const Offset buckets = header + 16 + number(header + 8, 4) * word_size();
        std::uint64_t last = 0;
        for (Offset index = 0; index < bucket_count && !is_damaged_; ++index)
            last = std::max(last, number(buckets + 4 * index, 4));
        if (last < first_hashed) return first_hashed;
        const Offset chains = buckets + 4 * bucket_count;
        while (!is_damaged_ && (number(chains + 4 * (last - first_hashed), 4) & 1U) == 0) ++last;
        return last + 1;
    }

    void read_symbols() {
        const Offset symbols = table(DT_SYMTAB);
        const std::uint64_t count = symbol_count();
        const Offset info_field = by_class(offsetof(Elf32_Sym, st_info), offsetof(Elf64_Sym, st_info));
        const Offset section_field = by_class(offsetof(Elf32_Sym, st_shndx), offsetof(Elf64_Sym, st_shndx));
        for (Offset index = 1; index < count && !is_damaged_; ++index) {
            const Offset symbol = symbols + index * by_class(sizeof(Elf32_Sym), sizeof(Elf64_Sym));
            const std::uint64_t binding = ELF64_ST_BIND(number(symbol + info_field, 1));
            const bool is_defined = number(symbol + section_field, 2) != SHN_UNDEF;
            if (is_defined ? binding != STB_LOCAL : binding == STB_GLOBAL)
                (is_defined ? file_.exported : file_.imported).push_back(name(number(symbol, 4)));
        }
    }

    // Visits a list whose entries each give the distance to the next.
    template <typename Visit>
    void follow_list(Offset entry, Offset next_field, Visit visit) {
        while (!is_damaged_) {
            visit(entry);
            if (++versions_read_ > most_elf_versions) is_damaged_ = true;
            const Offset distance = number(entry + next_field, 4);
            if (distance == 0) return;
            entry += distance;
        }
    }

    void read_defined_versions() {
        follow_list(table(DT_VERDEF), offsetof(Elf64_Verdef, vd_next), [&](Offset entry) {
            file_.defined_versions.push_back(
                name(number(entry + number(entry + offsetof(Elf64_Verdef, vd_aux), 4), 4)));
        });
    }

    void read_needed_versions() {
        follow_list(table(DT_VERNEED), offsetof(Elf64_Verneed, vn_next), [&](Offset entry) {
            const std::string_view library = name(number(entry + offsetof(Elf64_Verneed, vn_file), 4));
            const Offset first = entry + number(entry + offsetof(Elf64_Verneed, vn_aux), 4);
            follow_list(first, offsetof(Elf64_Vernaux, vna_next), [&](Offset version) {
                if ((number(version + offsetof(Elf64_Vernaux, vna_flags), 2) & VER_FLG_WEAK) != 0) return;
                file_.needed_versions.push_back(
                    {library, name(number(version + offsetof(Elf64_Vernaux, vna_name), 4))});
            });
        });
    }

    std::string_view bytes_;
    ElfFile file_;
    bool is_damaged_ = false;
    std::vector<Segment> loaded_;
    std::map<std::uint64_t, std::uint64_t> tags_;
    std::vector<Offset> needed_;
    Offset strings_ = 0;
    std::uint64_t versions_read_ = 0;
};

} // namespace

bool ElfFile::exports(std::string_view symbol) const {
    return std::ranges::find(exported, symbol) != exported.end();
}

Result<ElfFile> read_elf(std::string_view bytes) {
    return ElfReader(bytes).read();
}

} // namespace gatehouse::analysis
