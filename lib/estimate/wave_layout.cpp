#include "estimate/wave_layout.hpp"

namespace shadelab {
namespace {

struct CoveredQuad {
    glm::vec2 owner;  ///< One more than its draw, and its triangle.
    glm::ivec2 corner;
    int pixels = 0;
};

void addQuadsAt(const InspectedPass& pass, glm::ivec2 corner, std::vector<CoveredQuad>& quads) {
    const auto first = static_cast<std::ptrdiff_t>(quads.size());
    for (int y = corner.y; y < std::min(corner.y + 2, pass.size.height); ++y) {
        for (int x = corner.x; x < std::min(corner.x + 2, pass.size.width); ++x) {
            const glm::vec2 owner =
                pass.parts.empty()
                    ? glm::vec2(1, 0)
                    : glm::vec2(pass.parts.front()[static_cast<std::size_t>(y) * pass.size.width + x]);
            const auto known =
                std::ranges::find(quads.begin() + first, quads.end(), owner, &CoveredQuad::owner);
            if (known != quads.end()) {
                ++known->pixels;
            } else if (owner.x > 0) {
                quads.push_back({owner, corner, 1});
            }
        }
    }
}

}  // namespace

std::map<std::size_t, WaveLayout> waveLayoutsOf(const InspectedPass& pass, const GpuTraits& traits) {
    const Size tile = traits.wave;
    std::map<std::size_t, WaveLayout> layouts;
    std::vector<CoveredQuad> quads;
    for (int y = 0; y < pass.size.height; y += tile.height) {
        for (int x = 0; x < pass.size.width; x += tile.width) {
            quads.clear();
            for (int quad = 0; quad < static_cast<int>(tile.area()) / 4; ++quad) {
                addQuadsAt(pass, {x + 2 * quad % tile.width, y + 2 * quad / tile.width * 2}, quads);
            }
            if (!traits.packsQuads && !pass.parts.empty()) {
                std::ranges::stable_sort(
                    quads, {}, [](const CoveredQuad& quad) { return std::pair(quad.owner.x, quad.owner.y); });
            }
            for (std::size_t index = 0; index < quads.size(); ++index) {
                WaveLayout& layout = layouts[static_cast<std::size_t>(quads[index].owner.x) - 1];
                if (traits.packsQuads ? 4 * layout.quads.size() % tile.area() == 0
                                      : index == 0 || quads[index].owner != quads[index - 1].owner) {
                    layout.starts.push_back(static_cast<std::uint32_t>(layout.quads.size()));
                }
                layout.quads.push_back(quads[index].corner);
                layout.pixels += quads[index].pixels;
            }
        }
    }
    return layouts;
}

}  // namespace shadelab
