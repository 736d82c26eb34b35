#include "measure/image/image_metrics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "core/error.hpp"
#include "core/size_text.hpp"
#include "core/thread_pool.hpp"
#include "measure/image/flip_filter.hpp"

namespace shadelab {
namespace {

void requireSameSize(const Image& reference, const Image& test) {
    if (reference.size != test.size) {
        throw InputError(fmt::format("the images differ in size: the reference is {} and the other is {}",
                                     toString(reference.size), toString(test.size)));
    }
}

flip::Filters flipFiltersFor(double pixelsPerDegree) {
    if (!(pixelsPerDegree >= kMinPixelsPerDegree && pixelsPerDegree <= kMaxPixelsPerDegree)) {
        throw InputError(fmt::format("pixels per degree must be from {} to {}, not {}", kMinPixelsPerDegree,
                                     kMaxPixelsPerDegree, pixelsPerDegree));
    }
    return flip::Filters(pixelsPerDegree);
}

int largestChannelError(Rgba8 p, Rgba8 q) {
    return std::max({std::abs(p.r - q.r), std::abs(p.g - q.g), std::abs(p.b - q.b)});
}

std::vector<flip::Tile> flipTilesOf(Size size) {
    std::vector<flip::Tile> tiles;
    for (int top = 0; top < size.height; top += flip::kTileHeight) {
        for (int left = 0; left < size.width; left += flip::kTileWidth) {
            const Size extent{std::min(flip::kTileWidth, size.width - left),
                              std::min(flip::kTileHeight, size.height - top)};
            tiles.push_back({left, top, extent});
        }
    }
    return tiles;
}

/// Whether the images agree on every pixel within `reach` of the tile.
bool sameAround(const Image& reference, const Image& test, const flip::Tile& tile, int reach) {
    const int left = std::max(tile.left - reach, 0);
    const int right = std::min(tile.left + tile.size.width + reach, test.size.width);
    const int bottom = std::min(tile.top + tile.size.height + reach, test.size.height);
    for (int y = std::max(tile.top - reach, 0); y < bottom; ++y) {
        if (std::memcmp(&reference.at(left, y), &test.at(left, y), (right - left) * sizeof(Rgba8)) != 0) {
            return false;
        }
    }
    return true;
}

struct ErrorSums {
    double flip = 0;
    double flipCovered = 0;
    float flipMax = 0;
    std::uint64_t covered = 0;
    std::uint64_t differing = 0;
    std::uint64_t absolute = 0;
    std::uint64_t squared = 0;
    int largest = 0;

    void add(Rgba8 p, Rgba8 q, float pixelFlip) {
        const int r = std::abs(p.r - q.r);
        const int g = std::abs(p.g - q.g);
        const int b = std::abs(p.b - q.b);
        const bool isCovered = (p.a | q.a) != 0;
        flip += pixelFlip;
        flipCovered += isCovered ? pixelFlip : 0.0F;
        flipMax = std::max(flipMax, pixelFlip);
        covered += isCovered ? 1 : 0;
        differing += (r | g | b) != 0 ? 1 : 0;
        absolute += r + g + b;
        squared += r * r + g * g + b * b;
        largest = std::max(largest, largestChannelError(p, q));
    }

    void add(const ErrorSums& other) {
        flip += other.flip;
        flipCovered += other.flipCovered;
        flipMax = std::max(flipMax, other.flipMax);
        covered += other.covered;
        differing += other.differing;
        absolute += other.absolute;
        squared += other.squared;
        largest = std::max(largest, other.largest);
    }
};

ErrorSums sumErrors(const Image& reference, const Image& test, const FlipMap& map, const flip::Tile& tile) {
    ErrorSums sums;
    for (int y = tile.top; y < tile.top + tile.size.height; ++y) {
        const std::size_t first = static_cast<std::size_t>(y) * test.size.width + tile.left;
        for (std::size_t i = first; i < first + tile.size.width; ++i) {
            sums.add(reference.pixels[i], test.pixels[i], map.values[i]);
        }
    }
    return sums;
}

// Tiles are added in order, so the figures do not depend on the number of threads.
ImageError errorFromSums(const std::vector<ErrorSums>& tiles, Size size) {
    ErrorSums total;
    for (const ErrorSums& tile : tiles) {
        total.add(tile);
    }
    const auto pixels = static_cast<double>(std::max<std::size_t>(size.area(), 1));
    ImageError error;
    error.flipMean = total.flip / pixels;
    error.flipCovered = total.covered == 0 ? 0 : total.flipCovered / total.covered;
    error.flipMax = total.flipMax;
    if (total.squared != 0) {
        error.psnr = 10 * std::log10(255.0 * 255 * 3 * pixels / total.squared);
    }
    error.maxError = total.largest;
    error.meanError = total.absolute / (3 * pixels);
    error.differingPixels = total.differing;
    return error;
}

using TileAppearance = std::vector<flip::Appearance>;

struct FlipWorkspace {
    flip::Filters::Scratch scratch;
    TileAppearance reference;
    TileAppearance test;

    void filter(const flip::Filters& filters, const Image& image, const flip::Tile& tile,
                TileAppearance& out) {
        out.resize(tile.size.height);
        filters.apply(image, tile, scratch, out);
    }
};

/// Calls body(index, workspace) for each tile, on all cores.
template <typename Body>
void forEachFlipTile(std::size_t tiles, const Body& body) {
    const std::size_t threads = std::min<std::size_t>(tiles, std::thread::hardware_concurrency());
    ThreadPool pool(std::max(static_cast<int>(threads), 1));
    std::vector<FlipWorkspace> workspaces(pool.size());
    pool.forEach(tiles, [&](std::size_t index, int worker) { body(index, workspaces[worker]); });
}

/// `prepared` holds the reference's appearance in each tile, or is empty.
ImageComparison compareTiles(const flip::Filters& filters, const Image& reference,
                             const std::vector<TileAppearance>& prepared, const Image& test) {
    requireSameSize(reference, test);
    const std::vector<flip::Tile> tiles = flipTilesOf(test.size);
    FlipMap map{test.size, std::vector<float>(test.size.area())};
    std::vector<ErrorSums> sums(tiles.size());
    forEachFlipTile(tiles.size(), [&](std::size_t index, FlipWorkspace& work) {
        const flip::Tile& tile = tiles[index];
        if (!sameAround(reference, test, tile, filters.radius())) {
            if (prepared.empty()) {
                work.filter(filters, reference, tile, work.reference);
            }
            work.filter(filters, test, tile, work.test);
            const TileAppearance& expected = prepared.empty() ? work.reference : prepared[index];
            for (int row = 0; row < tile.size.height; ++row) {
                const flip::Row values = flip::difference(expected[row], work.test[row]);
                const std::size_t first =
                    static_cast<std::size_t>(tile.top + row) * map.size.width + tile.left;
                std::copy_n(values.begin(), tile.size.width, &map.values[first]);
            }
        }
        sums[index] = sumErrors(reference, test, map, tile);
    });
    ImageError error = errorFromSums(sums, test.size);
    findWorstPatch(map, kFlipPatchSide, error);
    return {error, std::move(map)};
}

}  // namespace

// A sliding window: the sums of columns move down a row at a time, and their sum moves across.
void findWorstPatch(const FlipMap& map, int side, ImageError& error) {
    const Size patch{std::min(side, map.size.width), std::min(side, map.size.height)};
    error.worstPatch = {0, 0, patch};
    std::vector<double> columns(map.size.width);
    double worst = 0;
    for (int y = 0; y < map.size.height && error.flipMax > 0; ++y) {
        const float* row = &map.values[static_cast<std::size_t>(y) * map.size.width];
        const float* leaving =
            y >= patch.height ? row - static_cast<std::size_t>(patch.height) * map.size.width : nullptr;
        double sum = 0;
        for (int x = 0; x < map.size.width; ++x) {
            columns[x] += double{row[x]} - (leaving != nullptr ? leaving[x] : 0);
            sum += columns[x] - (x >= patch.width ? columns[x - patch.width] : 0);
            if (x + 1 >= patch.width && y + 1 >= patch.height && sum > worst) {
                worst = sum;
                error.worstPatch = {x + 1 - patch.width, y + 1 - patch.height, patch};
            }
        }
    }
    error.flipPatch = worst / static_cast<double>(std::max<std::size_t>(patch.area(), 1));
}

ImageComparison compareImages(const Image& reference, const Image& test, double pixelsPerDegree) {
    return compareTiles(flipFiltersFor(pixelsPerDegree), reference, {}, test);
}

struct PreparedReference::Data {
    flip::Filters filters;
    Image image;
    std::vector<TileAppearance> tiles;
};

PreparedReference::PreparedReference(Image reference, double pixelsPerDegree) {
    const std::vector<flip::Tile> tiles = flipTilesOf(reference.size);
    Data data{flipFiltersFor(pixelsPerDegree), std::move(reference),
              std::vector<TileAppearance>(tiles.size())};
    forEachFlipTile(tiles.size(), [&](std::size_t index, FlipWorkspace& work) {
        work.filter(data.filters, data.image, tiles[index], data.tiles[index]);
    });
    data_ = std::make_shared<const Data>(std::move(data));
}

const Image& PreparedReference::image() const {
    return data_->image;
}

ImageComparison PreparedReference::compare(const Image& test) const {
    return compareTiles(data_->filters, data_->image, data_->tiles, test);
}

std::vector<PixelDifference> worstPixels(const Image& reference, const Image& test, std::size_t count) {
    requireSameSize(reference, test);
    std::vector<PixelDifference> worst;
    for (int y = 0; y < test.size.height && count > 0; ++y) {
        for (int x = 0; x < test.size.width; ++x) {
            const int error = largestChannelError(reference.at(x, y), test.at(x, y));
            if (error > (worst.size() < count ? 0 : worst.back().error)) {
                const auto isMilder = [error](const PixelDifference& pixel) { return pixel.error < error; };
                worst.insert(std::find_if(worst.begin(), worst.end(), isMilder),
                             {x, y, reference.at(x, y), test.at(x, y), error});
                worst.resize(std::min(worst.size(), count));
            }
        }
    }
    return worst;
}

std::size_t countPixelsAbove(const Image& reference, const Image& test, int levels) {
    requireSameSize(reference, test);
    std::size_t count = 0;
    for (std::size_t i = 0; i < test.pixels.size(); ++i) {
        count += largestChannelError(reference.pixels[i], test.pixels[i]) > levels ? 1 : 0;
    }
    return count;
}

Image differenceImage(const Image& reference, const Image& test, int gain) {
    requireSameSize(reference, test);
    const auto amplified = [factor = std::clamp(gain, 0, 255)](int p, int q) {
        return static_cast<std::uint8_t>(std::min(std::abs(p - q) * factor, 255));
    };
    Image image(test.size);
    std::transform(reference.pixels.begin(), reference.pixels.end(), test.pixels.begin(),
                   image.pixels.begin(), [&](Rgba8 p, Rgba8 q) {
                       return Rgba8{amplified(p.r, q.r), amplified(p.g, q.g), amplified(p.b, q.b)};
                   });
    return image;
}

}  // namespace shadelab
