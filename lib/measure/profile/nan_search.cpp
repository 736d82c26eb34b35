// Each operation that can leave the finite numbers hands its result to a check, which records the first to
// fail.
#include <fmt/core.h>

#include "measure/profile/probe.hpp"

namespace shadelab {
namespace {

// The bits are tested, since a driver may assume that isnan() is false.
std::string checkFunctions() {
    std::string code =
        "void shadelab_note(float x, float place) { uint size = floatBitsToUint(x) & 0x7fffffffu;"
        "if (size >= 0x7f800000u && shadelab_record.x == 0.0 && !shadelab_gone) "
        "shadelab_record = vec4(place, size == 0x7f800000u, 0, 0); }";
    for (int rows = 1; rows <= 4; ++rows) {
        for (int columns = 1; columns <= (rows > 1 ? 4 : 1); ++columns) {
            const glsl::Type type{glsl::Type::Base::Float, rows, columns};
            code += fmt::format("{0} shadelab_check({0} x, float place) {{", glsl::typeName(type));
            for (const auto& scalar : glsl::scalarsOf("x", type, 16)) {
                code += fmt::format(" shadelab_note({}, place);", scalar.first);
            }
            code += " return x; }";
        }
    }
    return code;
}

// A sum or a product is checked only as a whole, unless it runs over several lines.
bool needsCheck(const CodeUnit& unit, const glsl::Node& node) {
    using Kind = glsl::Node::Kind;
    if (!node.type.isFloating() || node.mustBeConstant || node.value) {
        return false;
    }
    if (node.kind == Kind::Binary) {
        return node.text == "/" || node.parent->kind != Kind::Binary ||
               unit.lineOfToken[node.parent->last] != unit.lineOfToken[node.last];
    }
    return node.kind == Kind::Assign || (node.kind == Kind::Call && !node.function->isUsers()) ||
           (node.kind == Kind::Name && node.isConstant);
}

}  // namespace

NanSearch findNans(Renderer& renderer, const UserCode& code, const Frame& frame,
                   const RenderSettings& settings) {
    std::vector<std::string> texts;
    for (const CodeUnit& unit : code.units) {
        glsl::Emitter edits(*unit.program);
        for (const glsl::Node* node : unit.dataflow->nodes()) {
            if (needsCheck(unit, *node)) {
                const bool hasOperator =
                    node->kind == glsl::Node::Kind::Binary || node->kind == glsl::Node::Kind::Assign;
                const std::size_t token = hasOperator ? (*node)[0].last + 1 : node->first;
                edits.wrap(*node, "shadelab_check(", fmt::format(", {}.0)", unit.lineOfToken[token] + 1));
            }
        }
        const std::string flag = keepDiscardedRecords(unit, edits);
        texts.push_back(flag + checkFunctions() + edits.result());
    }
    Recording recording = renderer.createPipeline(code.recording(std::move(texts)), settings)->record(frame);

    NanSearch search{{}, std::move(recording.picture)};
    std::map<std::pair<std::string, int>, NanOrigin> origins;
    for (int index = 0; index < std::ssize(search.image.pixels); ++index) {
        Rgba8& color = search.image.pixels[index];
        color = {static_cast<std::uint8_t>(color.r / 2), static_cast<std::uint8_t>(color.g / 2),
                 static_cast<std::uint8_t>(color.b / 2)};
        for (std::size_t unit = 0; unit < code.units.size(); ++unit) {
            if (const glm::vec4 record = recording.records[unit][index]; record.x > 0) {
                const SourceLine& line =
                    code.units[unit].source().lines.at(static_cast<std::size_t>(record.x) - 1);
                const glm::ivec2 pixel(index % settings.size.width, index / settings.size.width);
                ++origins.try_emplace({line.file, line.number}, NanOrigin{line, 0, pixel, record.y != 0})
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
