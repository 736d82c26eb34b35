#include "app/viewer/state/layout.hpp"

#include <algorithm>
#include <cmath>

namespace shadelab::viewer {
namespace {

constexpr int kGridGap = 2;

// No cell is taller than wide: the field of view is vertical, so that would cut off the scene's sides.
Size cellSize(Size canvas, int count, int columns) {
    const int rows = (count + columns - 1) / columns;
    const int width = std::max((canvas.width - (columns - 1) * kGridGap) / columns, 1);
    return {width, std::clamp((canvas.height - (rows - 1) * kGridGap) / rows, 1, width)};
}

std::vector<Tile> gridTiles(int count, Size canvas) {
    int columns = 1;
    for (int tried = 2; tried <= count; ++tried) {
        if (cellSize(canvas, count, tried).height >= cellSize(canvas, count, columns).height) {
            columns = tried;
        }
    }
    const Size cell = cellSize(canvas, count, columns);
    const int rows = (count + columns - 1) / columns;
    const int top = std::max((canvas.height + kGridGap - rows * (cell.height + kGridGap)) / 2, 0);
    std::vector<Tile> tiles;
    for (int i = 0; i < count; ++i) {
        const Rect place{i % columns * (cell.width + kGridGap), top + i / columns * (cell.height + kGridGap),
                         cell};
        tiles.push_back({tiles.size(), place, place});
    }
    return tiles;
}

}  // namespace

std::vector<Tile> arrange(const Arrangement& arrangement, Size canvas) {
    const Rect whole{0, 0, canvas};
    if (arrangement.mode == Mode::Grid) {
        return gridTiles(static_cast<int>(arrangement.count), canvas);
    }
    if (arrangement.mode == Mode::Wipe) {
        const int edge =
            static_cast<int>(std::lround(std::clamp(arrangement.wipe, 0.0F, 1.0F) * canvas.width));
        return {{0, whole, {0, 0, {edge, canvas.height}}},
                {arrangement.compared, whole, {edge, 0, {canvas.width - edge, canvas.height}}}};
    }
    return {{showsMap(arrangement.mode) ? arrangement.compared : arrangement.selected, whole, whole}};
}

Image compose(const std::vector<Tile>& tiles, Size canvas,
              const std::function<const Image&(std::size_t technique)>& pictureOf) {
    Image image(canvas);
    for (const Tile& tile : tiles) {
        const Image& picture = pictureOf(tile.technique);
        const int right = std::min(
            {tile.shown.x + tile.shown.size.width, tile.picture.x + picture.size.width, canvas.width});
        const int bottom = std::min(
            {tile.shown.y + tile.shown.size.height, tile.picture.y + picture.size.height, canvas.height});
        for (int y = tile.shown.y; y < bottom; ++y) {
            for (int x = tile.shown.x; x < right; ++x) {
                image.at(x, y) = picture.at(x - tile.picture.x, y - tile.picture.y);
            }
        }
    }
    return image;
}

}  // namespace shadelab::viewer
