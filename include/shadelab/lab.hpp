#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "shadelab/error.hpp"

// Loads, renders, compares and benchmarks. Strings are UTF-8, a technique is spelled as on the command line,
// and every failure is a lab::Error.
namespace shadelab::lab {

std::string_view version();

struct Image {
    int width = 0;
    int height = 0;
    /// Four bytes a pixel, top row first. In a rendered image, alpha is the share that geometry covers.
    std::vector<std::uint8_t> rgba;
};

/// PNG, JPEG, BMP or TGA.
Image loadImage(const std::filesystem::path& path);
/// An RGB PNG. An existing file is replaced whole, or not at all.
void saveImage(const std::filesystem::path& path, const Image& image);

/// FLIP values run from 0 to 1.
struct Difference {
    double flipMean = 0;
    double flipCovered = 0;  ///< The mean over pixels that geometry covers.
    double flipMax = 0;
    std::optional<double> psnr;  ///< In decibels; nothing when the colours are identical.
    int maxError = 0;            ///< Of one channel, from 0 to 255.
    double flipPatch = 0;        ///< The largest mean over any square of 32 pixels a side.
};

Difference diff(const Image& reference, const Image& test);

/// Immutable, and cheap to copy.
class Scene {
public:
    /// A built-in name such as "knot", a scene file, an image shader, or a model, which is framed and lit.
    static Scene load(std::string_view nameOrPath);
    /// The text of a scene file or of Shadertoy's JSON, with paths relative to `folder`.
    static Scene parse(std::string_view json, const std::filesystem::path& folder = {});

private:
    friend class Device;
    struct Data;
    explicit Scene(std::shared_ptr<const Data> data);
    std::shared_ptr<const Data> data_;
};

struct FrameOptions {
    int width = 0;  ///< Leave both at 0 for the scene's own size.
    int height = 0;
    int msaa = 1;
    double seconds = 0;  ///< Into the scene's animation.
};

/// What one technique costs and loses, against the reference.
struct Result {
    std::string technique;
    std::int64_t frames = 0;
    double medianMs = 0;
    double p95Ms = 0;
    double speedup = 1;
    double speedupLow = 1;  ///< The 95% interval.
    double speedupHigh = 1;
    std::string verdict;  ///< "reference", "faster", "slower" or "same".
    Difference difference;
};

struct Benchmark {
    std::string clock;
    std::vector<Result> results;  ///< In the order of the techniques.
    std::string table;            ///< As `shadelab bench` prints it.
};

/// An offscreen renderer. Use it on the thread that made it; for OpenGL on Windows and macOS, the main one.
class Device {
public:
    enum class Kind { Gl, Cpu };

    /// 0 threads means one for each core.
    explicit Device(Kind kind = Kind::Gl, int threads = 0);
    ~Device();
    Device(Device&& other) noexcept;
    Device& operator=(Device&& other) noexcept;

    [[nodiscard]] std::string name() const;
    /// With no technique, meshes are lit by "blinn-phong", and an image shader is drawn as "source".
    Image render(const Scene& scene, std::string_view technique = {}, const FrameOptions& options = {});
    /// The first technique is the reference. It stops early once the intervals are tight.
    Benchmark benchmark(const Scene& scene, const std::vector<std::string>& techniques,
                        double budgetSeconds = 10, const FrameOptions& options = {});

private:
    struct Data;
    std::unique_ptr<Data> data_;
};

}  // namespace shadelab::lab
