// A function of the library takes the place of one of GLSL's. The amount chooses it, from 1.
#include <fmt/core.h>

#include "core/text.hpp"
#include "language/dead_code.hpp"
#include "rewrite/patterns.hpp"

namespace shadelab {
namespace {

struct Approximation {
    std::string_view replaces;
    std::string_view name;
    int operations = 0;  ///< For each component.
    const char* file = "glsl/functions/fast.glsl";
};

constexpr Approximation kApproximations[] = {
    {"sin", "sinFast", 13},
    {"sin", "sinParabola", 8},
    {"cos", "cosFast", 14},
    {"cos", "cosParabola", 9},
    {"exp", "expFast", 8},
    {"acos", "acosFast", 12},
    {"atan", "atanFast", 22},
    {"pow", "powerBlend", 7},
    {"pow", "powerPoly8", 7, "glsl/power/poly8.glsl"},
    {"pow", "powerSchlick", 9, "glsl/power/schlick.glsl"},
    {"normalize", "normalizeTaylor1", 3, "glsl/normalize/taylor.glsl"},
};

bool suits(const Approximation& approximation, const glsl::Node& call) {
    if (call.kind != glsl::Node::Kind::Call || approximation.replaces != call.text ||
        call.function->origin != glsl::Function::Origin::BuiltIn) {
        return false;
    }
    if (call.text != "pow") {
        return call.text != "normalize" || call.type.rows == 3;
    }
    // Compilers turn the smallest whole powers into products themselves.
    const double exponent = call[1].value ? call[1].value->front() : 100;
    return approximation.name == "powerBlend" ? exponent > 1 && exponent <= 5 && exponent != 2 : exponent > 5;
}

std::vector<const Approximation*> approximationsFor(const glsl::Node& call) {
    std::vector<const Approximation*> suited;
    for (const Approximation& approximation : kApproximations) {
        if (suits(approximation, call)) {
            suited.push_back(&approximation);
        }
    }
    return suited;
}

void defineApproximation(const Approximation& approximation, const Occurrence& at, glsl::Emitter& out) {
    const glsl::Node& call = *at.node;
    const std::string library = glsl::libraryDefinition(approximation.file, approximation.name);
    // Each is written so that it holds for vectors too.
    glsl::Renames renames = {{"float", glsl::typeName(call.type)}};
    const glsl::Names functions = glsl::namesDeclaredIn(library);
    for (const std::string& word : glsl::wordsIn(library)) {
        if (functions.contains(word) || at.unit->preprocessor->defines(word)) {
            renames.emplace(word, out.unusedName(word));
        }
    }
    // One function at a time, since another approximation may call the same.
    const std::string text = glsl::renamed(library, renames);
    for (std::size_t begin = 0, end = 0; (end = text.find("\n}", begin)) != std::string::npos;
         begin = end + 2) {
        out.declareBefore(*call.owner,
                          std::string(trim(std::string_view(text).substr(begin, end + 2 - begin))) + "\n\n");
    }
}

class Approximate final : public Rewrite {
public:
    Approximate() : Rewrite({.name = "approximate", .editsToken = true, .isOftenMiscounted = true}) {}

    [[nodiscard]] std::vector<Finding> find(const CodeUnit& unit, const Counts& counts) const override {
        std::vector<Finding> found;
        for (const glsl::Node* node : unit.dataflow->nodes()) {
            if (counts.shareOf(*node) > kLeastCallShare && !node->isConstant &&
                !approximationsFor(*node).empty()) {
                found.push_back({node, counts.shareOf(*node)});
            }
        }
        return found;
    }

    [[nodiscard]] bool holdsAt(const Occurrence& at) const override {
        // The definition goes before the first function that calls it, where all the others must see it.
        const bool isInOneText =
            at.node->owner != nullptr && at.unit->originOf(at.node->owner->definition->first).use.text ==
                                             at.unit->originOf(at.node->first).spelling.text;
        return isInOneText && !makesHash(*at.node) && !approximationsFor(*at.node).empty();
    }

    // One call seldom saves enough to be measured, so the first in a function also leads all that are like
    // it.
    void listMoves(MoveList& moves) const override {
        const glsl::Node& call = moves.site.node();
        const std::vector<const Approximation*> choices = approximationsFor(call);
        const SiteAmounts alike = moves.sitesOf(traits.name, [&](const Site& other) {
            return other.node().owner == call.owner && approximationsFor(other.node()) == choices;
        });
        for (std::size_t choice = 1; choice <= choices.size(); ++choice) {
            const auto amount = static_cast<double>(choice);
            SiteAmounts all;
            for (const auto& [site, before] : alike) {
                all.insert(all.end(), before < amount ? 1 : 0, {site, amount});
            }
            // Those of pow() are of different kinds, not ever rougher.
            const int series = call.text == "pow" ? 2 * static_cast<int>(choice) : 0;
            moves.offer(amount, amount > moves.amount, series);
            moves.offer(all, all.size() > 1 && all.front().first == moves.index, series + 1);
        }
    }

    void apply(const Occurrence& at, const Amount& amount, glsl::Emitter& out) const override {
        std::vector<std::string> names;
        for (const Approximation* approximation : approximationsFor(*at.node)) {
            names.push_back(out.unusedName(approximation->name));
            if (const auto choice = static_cast<double>(names.size());
                amount.known().value_or(choice) == choice) {
                defineApproximation(*approximation, at, out);
            }
        }
        out.replaceToken(at.node->first, amount.selectFunction(*at.node, names, out));
    }

    [[nodiscard]] std::string describe(const Site& site, double amount) const override {
        return fmt::format("{}() becomes {}()", site.node().text, chosen(site, amount).name);
    }

    [[nodiscard]] double countOperations(const Site& site, double amount,
                                         double /*unedited*/) const override {
        return chosen(site, amount).operations * site.node().type.rows;
    }

    // A GPU has instructions for these.
    [[nodiscard]] bool suitsOnlySoftware(const Site& site) const override {
        const std::string_view name = site.node().text;
        return name == "sin" || name == "cos" || name == "exp" || name == "pow";
    }

private:
    static const Approximation& chosen(const Site& site, double amount) {
        return *approximationsFor(site.node()).at(static_cast<std::size_t>(amount) - 1);
    }
};

}  // namespace

const Rewrite& approximate() {
    static const Approximate rewrite;
    return rewrite;
}

}  // namespace shadelab
