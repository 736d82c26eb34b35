#pragma once

#include <cstddef>
#include <functional>
#include <glm/vec2.hpp>
#include <optional>
#include <vector>

#include "core/image.hpp"

namespace shadelab::viewer {

enum class Mode { Single, Wipe, Grid, Difference, Flip };

inline bool showsMap(Mode mode) {
    return mode == Mode::Difference || mode == Mode::Flip;
}

/// In framebuffer pixels, from the canvas's top left corner.
struct Rect {
    int x = 0;
    int y = 0;
    Size size;

    [[nodiscard]] bool contains(int px, int py) const {
        return px >= x && py >= y && px < x + size.width && py < y + size.height;
    }
    bool operator==(const Rect&) const = default;
};

/// One technique's place on the canvas.
struct Tile {
    std::size_t technique = 0;
    Rect picture;
    Rect shown;   ///< The part of `picture` that the wipe leaves.
    Size pixels;  ///< What is drawn, and scaled to fill `picture`.

    /// The picture's pixel under a point of the canvas, from the top left.
    [[nodiscard]] glm::ivec2 pixelUnder(glm::vec2 point) const;
    /// Where on the canvas the centre of a pixel lies.
    [[nodiscard]] glm::vec2 placeOf(glm::ivec2 pixel) const;
};

struct Arrangement {
    Mode mode = Mode::Single;
    std::size_t count = 1;
    std::size_t selected = 0;
    std::size_t compared = 0;       ///< What a wipe or a map sets against the first technique.
    float wipe = 0.5F;              ///< The first technique's share of the width.
    std::optional<Size> fixedSize;  ///< Each picture has this size, and is scaled to fit.
};

/// At least one tile; all their pictures have one size. A map is one tile, of the compared technique.
std::vector<Tile> arrange(const Arrangement& arrangement, Size canvas);

/// The canvas as one image.
Image compose(const std::vector<Tile>& tiles, Size canvas,
              const std::function<const Image&(std::size_t technique)>& pictureOf);

}  // namespace shadelab::viewer
