#include "crypt.hpp"

#include <gatehouse/random.hpp>
#include <gatehouse/strings.hpp>

#include <crypt.h>

#include <algorithm>
#include <array>
#include <climits>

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

// Linux-PAM goes by how a word begins. That must not select DES.
const HashMethod* method_meant_by(std::string_view text) {
    const std::string word = to_lower(plain_spelling(text));
    const auto* found = std::ranges::find_if(hash_methods, [&](const HashMethod& method) {
        return *method.prefix == '\0' ? word == method.name : word.starts_with(method.name);
    });
    return found != hash_methods.end() ? found : nullptr;
}

const HashMethod* method_on_rule(const HashOptions& options) {
    const Flag* last =
        std::ranges::max({&options.yescrypt, &options.gost_yescrypt, &options.scrypt, &options.blowfish,
                          &options.sha512, &options.sha256, &options.md5, &options.bigcrypt, &options.des},
                         {}, &Flag::position);
    return last->is_given() ? method_named(last->name()) : nullptr;
}

const HashMethod& method_in_login_defs(const std::optional<KeyValue>& key, SettingReader& reader) {
    const HashMethod& usual = *method_named("yescrypt");
    if (!key) return usual;
    const bool is_bcrypt = equal_ignoring_case(plain_spelling(key->value), "bcrypt");
    const HashMethod* meant = method_meant_by(is_bcrypt ? "blowfish" : key->value);
    const HashMethod& method = meant != nullptr ? *meant : usual;
    if (equal_ignoring_case(trim(key->value), is_bcrypt ? "bcrypt" : method.name)) return method;

    constexpr std::array<std::string_view, 5> usual_names{"YESCRYPT", "SHA512", "SHA256", "BCRYPT", "MD5"};
    reader.add_finding(
        {.name = "bad-setting",
         .where = key->where,
         .message = concat("unrecognized ENCRYPT_METHOD value ", quote(key->value), "; ", method.name, " is used"),
         .help = suggest(closest_word(key->value, usual_names), "")});
    return method;
}

HashRecipe with_chosen_cost(const HashMethod& method, const Number& rounds, SettingReader& reader) {
    if (rounds.given()) return {method.name, static_cast<unsigned long>(*rounds)};
    HashRecipe recipe{method.name};
    for (const std::string_view key : method.cost_keys) {
        if (key.empty()) continue;
        const auto cost = static_cast<unsigned long>(reader.key_number(key, 0, INT_MAX).value_or(0));
        if (cost > 0 && cost >= recipe.cost) recipe = {method.name, cost, key};
    }
    return recipe;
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

void HashOptions::read_misspelt(const UnknownWords& unknown, Diagnostics& findings) {
    for (const auto& [word, position] : unknown.words) {
        const HashMethod* meant = method_meant_by(word);
        if (meant == nullptr) continue;
        Option& flag = *OptionList(*this).find(meant->name, Option::Kind::flag);
        flag.assign({}, std::max(position, flag.position()));
        findings.push_back({.name = "bad-argument", .message = concat(quote(word), " is read as ", meant->name)});
    }
}

HashRecipe HashRecipe::choose(const HashOptions& options, SettingReader& reader) {
    const HashMethod* named = method_on_rule(options);
    const auto key = named != nullptr ? std::nullopt : reader.key("ENCRYPT_METHOD");
    const HashMethod& method = named != nullptr ? *named : method_in_login_defs(key, reader);
    HashRecipe recipe = with_chosen_cost(method, options.rounds, reader);
    // A rule that says rounds=65536 often outlives a change of method.
    if (recipe.cost < method.least_cost || recipe.cost > method.most_cost) recipe = {method.name};
    recipe.is_named = named != nullptr || key.has_value();
    return recipe;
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
