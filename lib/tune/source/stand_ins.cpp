#include "tune/source/stand_ins.hpp"

#include "language/dead_code.hpp"
#include "language/preprocessor.hpp"

namespace shadelab {
namespace {

constexpr std::string_view kFastFunctions = "functions/fast.glsl";

constexpr StandIn kStandIns[] = {
    {"sin", "sinFast", kFastFunctions, 13},
    {"sin", "sinParabola", kFastFunctions, 8},
    {"cos", "cosFast", kFastFunctions, 14},
    {"cos", "cosParabola", kFastFunctions, 9},
    {"exp", "expFast", kFastFunctions, 8},
    {"acos", "acosFast", kFastFunctions, 12},
    {"atan", "atanFast", kFastFunctions, 22},
    {"pow", "powerBlend", kFastFunctions, 7},
    {"pow", "powerPoly8", "power/poly8.glsl", 7},
    {"pow", "powerSchlick", "power/schlick.glsl", 9},
    {"normalize", "normalizeTaylor1", "normalize/taylor.glsl", 3},
};

bool suits(const StandIn& standIn, const glsl::Node& call) {
    if (standIn.replaces != call.text || call.function->origin != glsl::Function::Origin::BuiltIn) {
        return false;
    }
    if (call.text != "pow") {
        return call.text != "normalize" || call.type.rows == 3;
    }
    // Compilers turn the smallest whole powers into products themselves.
    const double exponent = call[1].value ? call[1].value->front() : 100;
    return standIn.name == "powerBlend" ? exponent > 1 && exponent <= 5 && exponent != 2 : exponent > 5;
}

}  // namespace

std::vector<const StandIn*> standInsFor(const glsl::Node& call) {
    std::vector<const StandIn*> suited;
    for (const StandIn& standIn : kStandIns) {
        if (suits(standIn, call)) {
            suited.push_back(&standIn);
        }
    }
    return suited;
}

std::string standInCode(const std::set<const StandIn*>& standIns, const glsl::Type& type) {
    glsl::Preprocessor preprocessor;
    std::string library;
    glsl::Names needed;
    for (const StandIn* standIn : standIns) {
        library += '\n' + preprocessor.include("glsl/" + std::string(standIn->file));
        needed.emplace(standIn->name);
    }
    // Each is written so that it holds for vectors too.
    return glsl::renamed(glsl::withoutDeadCode(library, needed), {{"float", glsl::typeName(type)}});
}

}  // namespace shadelab
