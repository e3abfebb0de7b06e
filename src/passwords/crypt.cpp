#include "passwords/crypt.hpp"

#include "base/key_file.hpp"
#include "base/random.hpp"
#include "base/strings.hpp"

#include <crypt.h>

#include <algorithm>
#include <array>

namespace gatehouse::passwords {
namespace {

struct HashMethod {
    std::string_view name;
    const char* prefix = nullptr;
    unsigned long least_cost = 0;
    unsigned long most_cost = 0;
    std::array<std::string_view, 2> cost_keys; ///< In login.defs; the greatest counts.
};

constexpr std::array<HashMethod, 9> hash_methods{{
    {"des", ""},
    {"bigcrypt", ""},
    {"md5", "$1$"},
    {"sha256", "$5$", 1000, 999'999'999, {"SHA_CRYPT_MIN_ROUNDS", "SHA_CRYPT_MAX_ROUNDS"}},
    {"sha512", "$6$", 1000, 999'999'999, {"SHA_CRYPT_MIN_ROUNDS", "SHA_CRYPT_MAX_ROUNDS"}},
    {"blowfish", "$2b$", 4, 31, {"BCRYPT_MIN_ROUNDS", "BCRYPT_MAX_ROUNDS"}},
    {"scrypt", "$7$", 6, 11},
    {"yescrypt", "$y$", 3, 11, {"YESCRYPT_COST_FACTOR"}},
    {"gost_yescrypt", "$gy$", 3, 11, {"YESCRYPT_COST_FACTOR"}},
}};

const HashMethod* method_named(std::string_view name) {
    const auto* found = std::ranges::find(hash_methods, name, &HashMethod::name);
    return found != hash_methods.end() ? found : nullptr;
}

Result<const HashMethod*> chosen_method(const Arguments& arguments, const TextFile& defs) {
    const HashMethod* method = nullptr;
    for (const std::string_view word : arguments.words())
        if (const HashMethod* named = method_named(word)) method = named;
    if (method != nullptr) return method;

    const auto key = find_key(defs, "ENCRYPT_METHOD");
    if (!key) return method_named("yescrypt");
    const std::string name = to_lower(trim(key->value, " \t\""));
    method = method_named(name == "bcrypt" ? "blowfish" : name);
    if (method == nullptr) return fail_at(key->where, concat("unrecognized ENCRYPT_METHOD value ", quote(key->value)));
    return method;
}

Result<unsigned long> chosen_cost(const HashMethod& method, const Arguments& arguments, const TextFile& defs) {
    if (const auto rounds = TRY(arguments.number("rounds", 0, 999'999'999))) return static_cast<unsigned long>(*rounds);
    unsigned long cost = 0;
    for (const std::string_view name : method.cost_keys) {
        const auto key = name.empty() ? std::nullopt : find_key(defs, name);
        if (!key) continue;
        const auto value = parse_integer<unsigned long>(trim(key->value, " \t\""));
        if (!value) return fail_at(key->where, concat(name, " needs a number, not ", quote(key->value)));
        cost = std::max(cost, *value);
    }
    return cost;
}

// The copies give both their terminators, and the work area is wiped like them.
Result<Secret> run_crypt(std::string_view password, std::string_view setting) {
    Secret work = Secret::with_capacity(sizeof(crypt_data));
    const Secret phrase(password);
    const Secret salt(setting);
    const char* hash = crypt_rn(phrase.c_str(), salt.c_str(), work.buffer().data(), sizeof(crypt_data));
    if (hash == nullptr) return fail_errno("cannot hash a password");
    return Secret(hash);
}

} // namespace

Result<HashRecipe> HashRecipe::choose(const Arguments& arguments, const std::optional<Root>& root) {
    TextFile defs;
    if (root) defs = TRY(read_text_if_present(login_defs_path, *root)).value_or(TextFile());
    const HashMethod& method = *TRY(chosen_method(arguments, defs));
    const unsigned long cost = TRY(chosen_cost(method, arguments, defs));
    // A rule that says rounds=65536 often outlives a change of method.
    return HashRecipe{method.name, cost >= method.least_cost && cost <= method.most_cost ? cost : 0};
}

Result<Secret> make_hash(std::string_view password, const HashRecipe& recipe) {
    const HashMethod* method = method_named(recipe.method);
    std::array<char, CRYPT_GENSALT_OUTPUT_SIZE> setting{};
    // libxcrypt would fetch these itself, by a function that aborts the process if it fails.
    const auto entropy = TRY(random_value<std::array<char, 16>>());
    if (crypt_gensalt_rn(method != nullptr ? method->prefix : nullptr, recipe.cost, entropy.data(), entropy.size(),
                         setting.data(), setting.size()) == nullptr)
        return fail_errno("libcrypt cannot make a salt for ", recipe.method);
    // Only a setting longer than a DES hash selects bigcrypt.
    return run_crypt(password, concat(setting.data(), recipe.method == "bigcrypt" ? "............" : ""));
}

bool is_usable_hash(const char* hash) {
    const int verdict = crypt_checksalt(hash);
    return verdict != CRYPT_SALT_INVALID && verdict != CRYPT_SALT_METHOD_DISABLED;
}

Result<bool> matches_hash(std::string_view password, std::string_view hash) {
    auto computed = run_crypt(password, hash);
    if (!computed && computed.error().code != ENOMEM) return false;
    return equal_in_constant_time(TRY(std::move(computed)).view(), hash);
}

} // namespace gatehouse::passwords
