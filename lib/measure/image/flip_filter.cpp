#include "measure/image/flip_filter.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <numeric>

#include "core/color.hpp"

namespace shadelab::flip {
namespace {

// The standard library's pow and cbrt stop loops from vectorising. These are good to about 1e-6.

inline float log2Of(float x) {
    constexpr std::int32_t kHalfRootTwo = 0x3F3504F3;
    const auto bits = std::bit_cast<std::int32_t>(x);
    const std::int32_t exponent = (bits - kHalfRootTwo) >> 23;
    const auto mantissa = std::bit_cast<float>(bits - exponent * (1 << 23));
    const float s = (mantissa - 1) / (mantissa + 1);
    const float s2 = s * s;
    const float atanh = s * (1 + s2 * (1.0F / 3 + s2 * (1.0F / 5 + s2 * (1.0F / 7))));
    return static_cast<float>(exponent) + 2 * std::numbers::log2e_v<float> * atanh;
}

/// For x in [-126, 126].
inline float exp2Of(float x) {
    const auto biased = static_cast<std::int32_t>(x + 127.5F);
    const float t = (x - static_cast<float>(biased - 127)) * std::numbers::ln2_v<float>;
    const float tail = 1.0F / 24 + t * (1.0F / 120 + t * (1.0F / 720));
    return std::bit_cast<float>(biased << 23) * (1 + t * (1 + t * (0.5F + t * (1.0F / 6 + t * tail))));
}

/// For an exponent in [0, 1].
inline float raisedTo(float base, float exponent) {
    constexpr float kTiny = 1e-20F;
    const float value = exp2Of(exponent * log2Of(base > kTiny ? base : kTiny));
    return base > kTiny ? value : 0;
}

/// A third of the exponent as a first guess, then two steps of Halley's method.
inline float cubeRoot(float x) {
    constexpr float kBias = 709921077.0F;
    const auto bits = static_cast<float>(std::bit_cast<std::int32_t>(x));
    auto root = std::bit_cast<float>(static_cast<std::int32_t>(bits * (1.0F / 3) + kBias));
    for (int step = 0; step < 2; ++step) {
        const float cube = root * root * root;
        root *= (cube + 2 * x) / (2 * cube + x);
    }
    return root;
}

inline float clampUnit(float x) {
    const float low = x > 0 ? x : 0;
    return low < 1 ? low : 1;
}

inline float length(float x, float y) {
    return std::sqrt(x * x + y * y);
}

struct Triple {
    float x;
    float y;
    float z;
};

/// XYZ divided by that of D65 white.
inline Triple xyzFromRgb(float r, float g, float b) {
    return {0.4339530F * r + 0.3762098F * g + 0.1898372F * b,
            0.2126729F * r + 0.7151522F * g + 0.0721749F * b,
            0.0177566F * r + 0.1094680F * g + 0.8727754F * b};
}

inline Triple rgbFromXyz(float x, float y, float z) {
    return {3.0799547F * x - 1.5371385F * y - 0.5428162F * z,
            -0.9212582F * x + 1.8760108F * y + 0.0452474F * z,
            0.0528874F * x - 0.2040259F * y + 1.1511385F * z};
}

inline float labCurve(float t) {
    constexpr float kDelta = 6.0F / 29;
    constexpr float kKnee = kDelta * kDelta * kDelta;
    const float root = cubeRoot(t > kKnee ? t : kKnee);
    return t > kKnee ? root : t * (1 / (3 * kDelta * kDelta)) + 4.0F / 29;
}

inline Triple huntLab(float r, float g, float b) {
    const Triple xyz = xyzFromRgb(r, g, b);
    const float y = labCurve(xyz.y);
    const float lightness = 116 * y - 16;
    const float hunt = 0.01F * lightness;
    return {lightness, hunt * 500 * (labCurve(xyz.x) - y), hunt * 200 * (y - labCurve(xyz.z))};
}

/// The HyAB distance, compressed.
inline float colorDistance(const Triple& p, const Triple& q) {
    return raisedTo(std::abs(p.x - q.x) + length(p.y - q.y, p.z - q.z), 0.7F);
}

std::vector<double> halfGaussian(double sigma, int radius) {
    std::vector<double> half;
    for (int x = 0; x <= radius; ++x) {
        half.push_back(std::exp(-x * x / (2 * sigma * sigma)));
    }
    return half;
}

double sumOfBothHalves(const std::vector<double>& half) {
    return 2 * std::accumulate(half.begin(), half.end(), 0.0) - half.front();
}

/// The even kernel of that shape whose weights add up to `total`, without the tail that a float loses.
Kernel evenKernel(const std::vector<double>& half, double total = 1) {
    const double scale = total / sumOfBothHalves(half);
    Kernel kernel;
    for (const double weight : half) {
        if (weight > 1e-7) {
            kernel.weights.push_back(static_cast<float>(weight * scale));
        }
    }
    return kernel;
}

/// The Gaussian's first derivative, each side adding up to 1.
Kernel edgeKernel(const std::vector<double>& gaussian) {
    double side = 0;
    for (std::size_t x = 0; x < gaussian.size(); ++x) {
        side += x * gaussian[x];
    }
    Kernel kernel{{}, true};
    for (std::size_t x = 0; x < gaussian.size(); ++x) {
        kernel.weights.push_back(static_cast<float>(x * gaussian[x] / side));
    }
    return kernel;
}

/// The Gaussian's second derivative, the weights of each sign adding up to 1.
Kernel pointKernel(std::vector<double> half, double sigma) {
    double positive = 0;
    double negative = 0;
    for (std::size_t x = 0; x < half.size(); ++x) {
        half[x] *= x * x / (sigma * sigma) - 1;
        (half[x] > 0 ? positive : negative) += std::abs(half[x]) * (x == 0 ? 1 : 2);
    }
    Kernel kernel;
    for (const double weight : half) {
        kernel.weights.push_back(static_cast<float>(weight / (weight > 0 ? positive : negative)));
    }
    return kernel;
}

template <bool kOdd>
void convolveAs(const std::vector<float>& weights, const float* centre, std::ptrdiff_t stride, float* out) {
    constexpr int kLanes = 32;  // As many sums as stay in registers.
    for (int first = 0; first < kTileWidth; first += kLanes) {
        const float* before = centre + first;
        const float* after = before;
        std::array<float, kLanes> sum;
        for (int lane = 0; lane < kLanes; ++lane) {
            sum[lane] = weights[0] * after[lane];
        }
        for (std::size_t tap = 1; tap < weights.size(); ++tap) {
            before -= stride;
            after += stride;
            const float weight = weights[tap];
            for (int lane = 0; lane < kLanes; ++lane) {
                sum[lane] += weight * (kOdd ? after[lane] - before[lane] : after[lane] + before[lane]);
            }
        }
        std::copy(sum.begin(), sum.end(), out + first);
    }
}

void convolve(const Kernel& kernel, const float* centre, std::ptrdiff_t stride, float* out) {
    (kernel.odd ? convolveAs<true> : convolveAs<false>)(kernel.weights, centre, stride, out);
}

// The results of the horizontal pass, which lie side by side for each row of the image.
enum Plane { Achromatic, RedGreen, BlueYellowWide, BlueYellowNarrow, Smooth, Edge, Point, PlaneCount };
constexpr std::ptrdiff_t kRowStride = std::ptrdiff_t{PlaneCount} * kTileWidth;

constexpr std::ptrdiff_t offsetOf(Plane plane) {
    return std::ptrdiff_t{plane} * kTileWidth;
}

}  // namespace

Filters::Filters(double pixelsPerDegree) {
    // A contrast sensitivity filter is a sum of terms a sqrt(pi/b) exp(-pi^2 r^2 / b), with r in degrees.
    constexpr double kWide = 0.04;
    constexpr double kNarrow = 0.025;
    const auto sigmaOf = [&](double b) { return std::sqrt(b / 2) / std::numbers::pi * pixelsPerDegree; };
    const auto colorRadius = static_cast<int>(std::ceil(3 * sigmaOf(kWide)));
    achromatic_ = evenKernel(halfGaussian(sigmaOf(0.0047), colorRadius));
    redGreen_ = evenKernel(halfGaussian(sigmaOf(0.0053), colorRadius));

    const std::vector<double> wide = halfGaussian(sigmaOf(kWide), colorRadius);
    const std::vector<double> narrow = halfGaussian(sigmaOf(kNarrow), colorRadius);
    const double wideMass = 34.1 / std::sqrt(kWide) * std::pow(sumOfBothHalves(wide), 2);
    const double narrowMass = 13.5 / std::sqrt(kNarrow) * std::pow(sumOfBothHalves(narrow), 2);
    const double wideShare = wideMass / (wideMass + narrowMass);
    blueYellow_ = {evenKernel(wide, std::sqrt(wideShare)), evenKernel(narrow, std::sqrt(1 - wideShare))};

    constexpr double kFeatureWidthDegrees = 0.082;
    const double sigma = kFeatureWidthDegrees / 2 * pixelsPerDegree;
    const auto featureRadius = static_cast<int>(std::ceil(3 * sigma));
    const std::vector<double> gaussian = halfGaussian(sigma, featureRadius);
    smooth_ = evenKernel(gaussian);
    edge_ = edgeKernel(gaussian);
    point_ = pointKernel(gaussian, sigma);
    radius_ = std::max(colorRadius, featureRadius);
}

void Filters::apply(const Image& image, const Tile& tile, Scratch& scratch,
                    std::span<Appearance> rows) const {
    const int paddedHeight = tile.size.height + 2 * radius_;
    scratch.opponent.resize(3 * static_cast<std::size_t>(kTileWidth + 2 * radius_));
    scratch.horizontal.resize(paddedHeight * kRowStride);
    for (int row = 0; row < paddedHeight; ++row) {
        const int y = std::clamp(tile.top - radius_ + row, 0, image.size.height - 1);
        filterHorizontally(image, tile.left, y, scratch, &scratch.horizontal[row * kRowStride]);
    }
    for (int row = 0; row < tile.size.height; ++row) {
        filterVertically(&scratch.horizontal[(row + radius_) * kRowStride], rows[row]);
    }
}

// The opponent space YyCxCz, less its scales and offset, which filtering leaves as they are.
void Filters::filterHorizontally(const Image& image, int left, int y, Scratch& scratch, float* out) const {
    const int paddedWidth = kTileWidth + 2 * radius_;
    float* luminance = scratch.opponent.data();
    float* redGreen = luminance + paddedWidth;
    float* blueYellow = redGreen + paddedWidth;
    const std::array<float, 256>& linear = linearLevels();
    const Rgba8* pixels = &image.at(0, y);
    for (int i = 0; i < paddedWidth; ++i) {
        const Rgba8 pixel = pixels[std::clamp(left - radius_ + i, 0, image.size.width - 1)];
        luminance[i] = linear[pixel.r];
        redGreen[i] = linear[pixel.g];
        blueYellow[i] = linear[pixel.b];
    }
    // Converted in place by a loop of its own, which vectorises where the look-ups above cannot.
    for (int i = 0; i < paddedWidth; ++i) {
        const Triple xyz = xyzFromRgb(luminance[i], redGreen[i], blueYellow[i]);
        luminance[i] = xyz.y;
        redGreen[i] = xyz.x - xyz.y;
        blueYellow[i] = xyz.y - xyz.z;
    }
    convolve(achromatic_, luminance + radius_, 1, out + offsetOf(Achromatic));
    convolve(redGreen_, redGreen + radius_, 1, out + offsetOf(RedGreen));
    convolve(blueYellow_[0], blueYellow + radius_, 1, out + offsetOf(BlueYellowWide));
    convolve(blueYellow_[1], blueYellow + radius_, 1, out + offsetOf(BlueYellowNarrow));
    convolve(smooth_, luminance + radius_, 1, out + offsetOf(Smooth));
    convolve(edge_, luminance + radius_, 1, out + offsetOf(Edge));
    convolve(point_, luminance + radius_, 1, out + offsetOf(Point));
}

void Filters::filterVertically(const float* centre, Appearance& out) const {
    const auto filtered = [centre](const Kernel& kernel, Plane plane) {
        Row row;
        convolve(kernel, centre + offsetOf(plane), kRowStride, row.data());
        return row;
    };
    const Row luminance = filtered(achromatic_, Achromatic);
    const Row redGreen = filtered(redGreen_, RedGreen);
    const Row wide = filtered(blueYellow_[0], BlueYellowWide);
    const Row narrow = filtered(blueYellow_[1], BlueYellowNarrow);
    const Row edgeX = filtered(smooth_, Edge);
    const Row edgeY = filtered(edge_, Smooth);
    const Row pointX = filtered(smooth_, Point);
    const Row pointY = filtered(point_, Smooth);
    for (int x = 0; x < kTileWidth; ++x) {
        const float y = luminance[x];
        const Triple rgb = rgbFromXyz(y + redGreen[x], y, y - wide[x] - narrow[x]);
        const Triple lab = huntLab(clampUnit(rgb.x), clampUnit(rgb.y), clampUnit(rgb.z));
        out.lightness[x] = lab.x;
        out.a[x] = lab.y;
        out.b[x] = lab.z;
        out.edge[x] = length(edgeX[x], edgeY[x]);
        out.point[x] = length(pointX[x], pointY[x]);
    }
}

Row difference(const Appearance& reference, const Appearance& test) {
    // Pure green and blue are furthest apart. The first 40% of that distance takes 95% of the scale.
    static const float furthest = colorDistance(huntLab(0, 1, 0), huntLab(0, 0, 1));
    constexpr float kKneeError = 0.95F;
    const float knee = 0.4F * furthest;
    const float slopeBelow = kKneeError / knee;
    const float slopeAbove = (1 - kKneeError) / (furthest - knee);
    Row flip;
    for (int x = 0; x < kTileWidth; ++x) {
        const float distance = colorDistance({reference.lightness[x], reference.a[x], reference.b[x]},
                                             {test.lightness[x], test.a[x], test.b[x]});
        const float color =
            distance < knee ? distance * slopeBelow : kKneeError + (distance - knee) * slopeAbove;
        const float edge = std::abs(reference.edge[x] - test.edge[x]);
        const float point = std::abs(reference.point[x] - test.point[x]);
        const float feature = std::sqrt((edge > point ? edge : point) * (1 / std::numbers::sqrt2_v<float>));
        flip[x] = clampUnit(raisedTo(color, clampUnit(1 - feature)));
    }
    return flip;
}

}  // namespace shadelab::flip
