#include "gl/draw_plan.hpp"

namespace shadelab::gl {

Variant::Variant(Resources& resources, ShaderSpec spec) : resources_(resources), spec_(std::move(spec)) {
    using Sharing = MeshNeeds::Sharing;
    const bool flat = spec_.technique.rate == Rate::Flat && showsLight(spec_.view);
    needs_.sharing = needsCorners(spec_) ? Sharing::None : flat ? Sharing::OwnLastVertex : Sharing::Any;
    needs_.clusters = listsLights(spec_.technique);
    needs_.tangents = needsTangents(spec_);
}

Program& Variant::program(Pass pass) {
    std::shared_ptr<Program>& program = programs_.at(static_cast<std::size_t>(pass));
    if (!program) {
        program = resources_.program(specForPass(spec_, pass));
    }
    return *program;
}

void DrawPlan::addRun(std::size_t firstTriangle, std::size_t triangles) {
    constexpr std::size_t kIndexBytes = sizeof(std::uint32_t);
    const std::size_t start = firstTriangle * 3 * kIndexBytes;
    const auto length = static_cast<GLsizei>(triangles * 3);
    if (!runStarts.empty() &&
        reinterpret_cast<std::uintptr_t>(runStarts.back()) + runLengths.back() * kIndexBytes == start) {
        runLengths.back() += length;
        return;
    }
    runStarts.push_back(bufferOffset(start));
    runLengths.push_back(length);
}

}  // namespace shadelab::gl
