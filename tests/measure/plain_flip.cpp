#include "tests/measure/plain_flip.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <glm/glm.hpp>
#include <numbers>

namespace shadelab::test {
namespace {

constexpr double kOraclePi = std::numbers::pi;

// Columns are the sRGB primaries.
const glm::dmat3 kOracleToXyz(0.4124564, 0.2126729, 0.0193339, 0.3575761, 0.7151522, 0.1191920, 0.1804375,
                              0.0721750, 0.9503041);
const glm::dvec3 kOracleWhite = kOracleToXyz * glm::dvec3(1);

struct OracleField {
    Size size;
    std::vector<double> values;
};

struct OracleFilter {
    int radius = 0;
    std::vector<double> weights;

    /// Scaled so that the weights of each sign add up to 1.
    OracleFilter(int reach, const std::function<double(double, double)>& shape) : radius(reach) {
        double positive = 0;
        double negative = 0;
        for (int y = -radius; y <= radius; ++y) {
            for (int x = -radius; x <= radius; ++x) {
                weights.push_back(shape(x, y));
                (weights.back() > 0 ? positive : negative) += std::abs(weights.back());
            }
        }
        for (double& weight : weights) {
            weight /= weight >= 0 ? positive : negative;
        }
    }

    [[nodiscard]] double at(const OracleField& field, int x, int y) const {
        const double* weight = weights.data();
        double sum = 0;
        for (int v = y - radius; v <= y + radius; ++v) {
            const double* row = &field.values[std::clamp(v, 0, field.size.height - 1) * field.size.width];
            const int last = field.size.width - 1;
            for (int u = x - radius; u <= x + radius; ++u) {
                sum += *weight++ * row[u < 0 ? 0 : u > last ? last : u];
            }
        }
        return sum;
    }
};

OracleFilter contrastSensitivity(double ppd, double a1, double b1, double a2, double b2) {
    const auto radius = static_cast<int>(std::ceil(3 * std::sqrt(0.04 / (2 * kOraclePi * kOraclePi)) * ppd));
    return {radius, [=](double x, double y) {
                const double spread = kOraclePi * kOraclePi * (x * x + y * y) / (ppd * ppd);
                return a1 * std::sqrt(kOraclePi / b1) * std::exp(-spread / b1) +
                       a2 * std::sqrt(kOraclePi / b2) * std::exp(-spread / b2);
            }};
}

OracleFilter featureDetector(double ppd, bool point, bool vertical) {
    const double sigma = 0.5 * 0.082 * ppd;
    return {static_cast<int>(std::ceil(3 * sigma)), [=](double x, double y) {
                const double along = vertical ? y : x;
                const double gaussian = std::exp(-(x * x + y * y) / (2 * sigma * sigma));
                return (point ? along * along / (sigma * sigma) - 1 : -along) * gaussian;
            }};
}

double oracleLinear(int level) {
    const double value = level / 255.0;
    return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

glm::dvec3 oracleHuntLab(const glm::dvec3& rgb) {
    glm::dvec3 f = kOracleToXyz * rgb / kOracleWhite;
    for (int i = 0; i < 3; ++i) {
        f[i] = f[i] > 216.0 / 24389 ? std::cbrt(f[i]) : (24389.0 / 27 * f[i] + 16) / 116;
    }
    const double lightness = 116 * f.y - 16;
    return {lightness, 0.01 * lightness * 500 * (f.x - f.y), 0.01 * lightness * 200 * (f.y - f.z)};
}

double oracleHyab(const glm::dvec3& p, const glm::dvec3& q) {
    return std::abs(p.x - q.x) + std::hypot(p.y - q.y, p.z - q.z);
}

struct OracleSight {
    glm::dvec3 lab;
    double edge;
    double point;
};

std::vector<OracleSight> oracleSight(const Image& image, double ppd) {
    OracleField yy{image.size, {}};
    OracleField cx = yy;
    OracleField cz = yy;
    OracleField luminance = yy;
    for (const Rgba8 pixel : image.pixels) {
        const glm::dvec3 xyz =
            kOracleToXyz * glm::dvec3(oracleLinear(pixel.r), oracleLinear(pixel.g), oracleLinear(pixel.b)) /
            kOracleWhite;
        yy.values.push_back(116 * xyz.y - 16);
        cx.values.push_back(500 * (xyz.x - xyz.y));
        cz.values.push_back(200 * (xyz.y - xyz.z));
        luminance.values.push_back(xyz.y);
    }
    const OracleFilter achromatic = contrastSensitivity(ppd, 1, 0.0047, 0, 1e-5);
    const OracleFilter redGreen = contrastSensitivity(ppd, 1, 0.0053, 0, 1e-5);
    const OracleFilter blueYellow = contrastSensitivity(ppd, 34.1, 0.04, 13.5, 0.025);
    const OracleFilter edgeX = featureDetector(ppd, false, false);
    const OracleFilter edgeY = featureDetector(ppd, false, true);
    const OracleFilter pointX = featureDetector(ppd, true, false);
    const OracleFilter pointY = featureDetector(ppd, true, true);
    const glm::dmat3 toRgb = glm::inverse(kOracleToXyz);
    std::vector<OracleSight> sight;
    for (int y = 0; y < image.size.height; ++y) {
        for (int x = 0; x < image.size.width; ++x) {
            const double grey = (achromatic.at(yy, x, y) + 16) / 116;
            const glm::dvec3 xyz(grey + redGreen.at(cx, x, y) / 500, grey,
                                 grey - blueYellow.at(cz, x, y) / 200);
            sight.push_back({oracleHuntLab(glm::clamp(toRgb * (xyz * kOracleWhite), 0.0, 1.0)),
                             std::hypot(edgeX.at(luminance, x, y), edgeY.at(luminance, x, y)),
                             std::hypot(pointX.at(luminance, x, y), pointY.at(luminance, x, y))});
        }
    }
    return sight;
}

}  // namespace

std::vector<double> plainFlip(const Image& reference, const Image& test, double pixelsPerDegree) {
    const std::vector<OracleSight> p = oracleSight(reference, pixelsPerDegree);
    const std::vector<OracleSight> q = oracleSight(test, pixelsPerDegree);
    const double most = std::pow(oracleHyab(oracleHuntLab({0, 1, 0}), oracleHuntLab({0, 0, 1})), 0.7);
    std::vector<double> flip;
    for (std::size_t i = 0; i < p.size(); ++i) {
        const double share = std::pow(oracleHyab(p[i].lab, q[i].lab), 0.7) / most;
        const double color = share < 0.4 ? 0.95 * share / 0.4 : 0.95 + 0.05 * (share - 0.4) / 0.6;
        const double change = std::max(std::abs(p[i].edge - q[i].edge), std::abs(p[i].point - q[i].point));
        flip.push_back(std::pow(color, 1 - std::sqrt(change / std::sqrt(2.0))));
    }
    return flip;
}

}  // namespace shadelab::test
