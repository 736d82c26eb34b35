#include "app/viewer/state/layout.hpp"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>

namespace shadelab::viewer {
namespace {

constexpr int kGridGap = 2;

// The largest size of the picture's shape that the room holds.
Size fitted(Size picture, Size room) {
    const double scale = std::min(static_cast<double>(room.width) / picture.width,
                                  static_cast<double>(room.height) / picture.height);
    const auto scaled = [&](int length) {
        return std::max(static_cast<int>(std::lround(length * scale)), 1);
    };
    return {scaled(picture.width), scaled(picture.height)};
}

// No cell is taller than wide: the field of view is vertical, so that would cut off the scene's sides.
Size cellSize(const Arrangement& arrangement, Size canvas, int columns) {
    const int rows = (static_cast<int>(arrangement.count) + columns - 1) / columns;
    const int width = std::max((canvas.width - (columns - 1) * kGridGap) / columns, 1);
    const int height = std::max((canvas.height - (rows - 1) * kGridGap) / rows, 1);
    return arrangement.fixedSize ? fitted(*arrangement.fixedSize, {width, height})
                                 : Size{width, std::min(height, width)};
}

std::vector<Tile> gridTiles(const Arrangement& arrangement, Size canvas) {
    const auto count = static_cast<int>(arrangement.count);
    int columns = 1;
    for (int tried = 2; tried <= count; ++tried) {
        if (cellSize(arrangement, canvas, tried).height >= cellSize(arrangement, canvas, columns).height) {
            columns = tried;
        }
    }
    const Size cell = cellSize(arrangement, canvas, columns);
    const int rows = (count + columns - 1) / columns;
    const int top = std::max((canvas.height + kGridGap - rows * (cell.height + kGridGap)) / 2, 0);
    const int left = arrangement.fixedSize
                         ? std::max((canvas.width + kGridGap - columns * (cell.width + kGridGap)) / 2, 0)
                         : 0;
    std::vector<Tile> tiles;
    for (int i = 0; i < count; ++i) {
        const Rect place{left + i % columns * (cell.width + kGridGap),
                         top + i / columns * (cell.height + kGridGap), cell};
        tiles.push_back({tiles.size(), place, place, arrangement.fixedSize.value_or(cell)});
    }
    return tiles;
}

glm::vec2 scaleOf(const Tile& tile) {
    return glm::vec2(tile.picture.size.width, tile.picture.size.height) /
           glm::vec2(tile.pixels.width, tile.pixels.height);
}

}  // namespace

glm::ivec2 Tile::pixelUnder(glm::vec2 point) const {
    return glm::floor((point - glm::vec2(picture.x, picture.y)) / scaleOf(*this));
}

glm::vec2 Tile::placeOf(glm::ivec2 pixel) const {
    return glm::vec2(picture.x, picture.y) + (glm::vec2(pixel) + 0.5F) * scaleOf(*this);
}

std::vector<Tile> arrange(const Arrangement& arrangement, Size canvas) {
    if (arrangement.mode == Mode::Grid) {
        return gridTiles(arrangement, canvas);
    }
    const Size pixels = arrangement.fixedSize.value_or(canvas);
    const Size size = fitted(pixels, canvas);
    const Rect whole{(canvas.width - size.width) / 2, (canvas.height - size.height) / 2, size};
    if (arrangement.mode == Mode::Wipe) {
        const int edge = static_cast<int>(std::lround(std::clamp(arrangement.wipe, 0.0F, 1.0F) * size.width));
        return {{0, whole, {whole.x, whole.y, {edge, size.height}}, pixels},
                {arrangement.compared,
                 whole,
                 {whole.x + edge, whole.y, {size.width - edge, size.height}},
                 pixels}};
    }
    return {{showsMap(arrangement.mode) ? arrangement.compared : arrangement.selected, whole, whole, pixels}};
}

Image compose(const std::vector<Tile>& tiles, Size canvas,
              const std::function<const Image&(std::size_t technique)>& pictureOf) {
    Image image(canvas);
    for (const Tile& tile : tiles) {
        const Image& picture = pictureOf(tile.technique);
        const int right = std::min(tile.shown.x + tile.shown.size.width, canvas.width);
        const int bottom = std::min(tile.shown.y + tile.shown.size.height, canvas.height);
        for (int y = tile.shown.y; y < bottom; ++y) {
            for (int x = tile.shown.x; x < right; ++x) {
                const glm::ivec2 at = tile.pixelUnder(glm::vec2(x, y) + 0.5F);
                if (Rect{0, 0, picture.size}.contains(at.x, at.y)) {
                    image.at(x, y) = picture.at(at.x, at.y);
                }
            }
        }
    }
    return image;
}

}  // namespace shadelab::viewer
