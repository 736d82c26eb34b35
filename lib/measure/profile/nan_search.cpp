// Each operation that can leave the finite numbers hands its result to a check, which records the first to
// fail. A driver's compiler is slow over thousands of checks, so they are few, have no branches, and need few
// registers.
#include <fmt/core.h>

#include <cmath>

#include "measure/profile/probe.hpp"

namespace shadelab {
namespace {

// The record takes each line and value until it holds one that is not finite. The bits are tested, since a
// driver may assume that isnan() is false. A result waits for its check by taking a zero from the record.
std::string checkFunctions() {
    std::string code =
        "uniform int shadelab_zero = 0;"
        "void shadelab_note(float x, float place) { shadelab_record.xy = mix(vec2(place, x), "
        "shadelab_record.xy, "
        "bvec2(any(bvec2((floatBitsToInt(shadelab_record.y) & 0x7f800000) == 0x7f800000, shadelab_gone)))); "
        "}";
    for (int rows = 1; rows <= 4; ++rows) {
        for (int columns = 1; columns <= (rows > 1 ? 4 : 1); ++columns) {
            const glsl::Type type{glsl::Type::Base::Float, rows, columns};
            code += fmt::format("{0} shadelab_check({0} x, float place) {{", glsl::typeName(type));
            for (const auto& scalar : glsl::scalarsOf("x", type, 16)) {
                code += fmt::format(" shadelab_note({}, place);", scalar.first);
            }
            code += columns > 1 ? " return x; }"
                                : " return intBitsToFloat(floatBitsToInt(x) ^ "
                                  "(floatBitsToInt(shadelab_record.x) & shadelab_zero)); }";
        }
    }
    return code;
}

bool computesFloats(const glsl::Node& node) {
    using Kind = glsl::Node::Kind;
    return node.type.isFloating() && !node.mustBeConstant && !node.value &&
           (node.kind == Kind::Binary || node.kind == Kind::Assign ||
            (node.kind == Kind::Call && !node.function->isUsers()) ||
            (node.kind == Kind::Name && node.isConstant));
}

/// In the source's lines: that of its operator, or else of its start.
std::size_t blamedLine(const CodeUnit& unit, const glsl::Node& node) {
    const bool hasOperator = node.kind == glsl::Node::Kind::Binary || node.kind == glsl::Node::Kind::Assign;
    return unit.lineOfToken[hasOperator ? node[0].last + 1 : node.first];
}

// A sum, a product or an assignment is not finite if an operand is not, so on one line one check covers both.
bool needsCheck(const CodeUnit& unit, const glsl::Node& node) {
    if (!computesFloats(node) || (node.text == "=" && computesFloats(glsl::ungrouped(node[1])))) {
        return false;
    }
    const glsl::Node* user = node.parent;
    while (user->kind == glsl::Node::Kind::Group) {
        user = user->parent;
    }
    const bool isCovered = computesFloats(*user) && user->text.find_first_of("+-*") == 0 &&
                           blamedLine(unit, *user) == blamedLine(unit, node);
    return !isCovered;
}

}  // namespace

NanSearch findNans(Renderer& renderer, const UserCode& code, const Frame& frame,
                   const RenderSettings& settings) {
    std::vector<std::string> texts;
    for (const CodeUnit& unit : code.units) {
        glsl::Emitter edits(*unit.program);
        for (const glsl::Node* node : unit.dataflow->nodes()) {
            if (needsCheck(unit, *node)) {
                edits.wrap(*node, "shadelab_check(", fmt::format(", {}.0)", blamedLine(unit, *node) + 1));
            }
        }
        const std::string flag = keepDiscardedRecords(unit, edits);
        texts.push_back(flag + checkFunctions() + edits.result());
    }
    Recording recording = renderer.createPipeline(code.recording(std::move(texts)), settings)->record(frame);

    NanSearch search{{}, madeOpaque(std::move(recording.picture))};
    std::map<std::pair<std::string, int>, NanOrigin> origins;
    for (int index = 0; index < std::ssize(search.image.pixels); ++index) {
        Rgba8& color = search.image.pixels[index];
        color = {static_cast<std::uint8_t>(color.r / 2), static_cast<std::uint8_t>(color.g / 2),
                 static_cast<std::uint8_t>(color.b / 2)};
        for (std::size_t unit = 0; unit < code.units.size(); ++unit) {
            if (const glm::vec4 record = recording.records[unit][index]; !std::isfinite(record.y)) {
                const SourceLine& line =
                    code.units[unit].source().lines.at(static_cast<std::size_t>(record.x) - 1);
                const glm::ivec2 pixel(index % settings.size.width, index / settings.size.width);
                ++origins
                      .try_emplace({line.file, line.number}, NanOrigin{line, 0, pixel, std::isinf(record.y)})
                      .first->second.pixels;
                color = kNotFiniteColor;
                break;
            }
        }
    }
    for (const auto& [place, origin] : origins) {
        search.origins.push_back(origin);
    }
    std::ranges::stable_sort(search.origins, std::greater(), &NanOrigin::pixels);
    return search;
}

}  // namespace shadelab
