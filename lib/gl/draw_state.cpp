#include "gl/draw_state.hpp"

namespace shadelab::gl {

void DrawState::addRun(std::size_t firstTriangle, std::size_t triangles) {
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
