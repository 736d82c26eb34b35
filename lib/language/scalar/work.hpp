#pragma once

#include <array>
#include <cstdint>
#include <string_view>

// The kinds of work that a GPU's file puts a price on.
namespace shadelab {

enum class Work : std::uint8_t {
    Arithmetic,
    FusedMultiply,
    Comparison,
    Modifier,
    HalfArithmetic,
    Integer,
    IntegerMultiply,
    Derivative,
    Uniform,
    Indexing,
    Branch,
    Iteration,
    Reciprocal,
    SquareRoot,
    Exponential,
    Logarithm,
    Sine,
    TapNearest8,  ///< The taps go by the bits of a channel, and within that by Channel::Filter.
    TapLinear8,
    TapMipmap8,
    TapNearest16,
    TapLinear16,
    TapMipmap16,
    TapNearest32,
    TapLinear32,
    TapMipmap32,
    DependentTap,
    Varying,
    Pixel,
    DepthTest,
    Byte,
    Triangle,
    Draw,
    Pass,
    None,
};

constexpr auto kKindsOfWork = static_cast<std::size_t>(Work::None);

/// The parts of a GPU that can work at the same time. Overhead overlaps with none.
enum class GpuUnit { Arithmetic, Texture, Varyings, Fill, Bandwidth, Geometry, Overhead };
constexpr std::array<std::string_view, 7> kGpuUnitNames = {"arithmetic", "texture",  "varyings", "fill",
                                                           "bandwidth",  "geometry", "overhead"};

struct WorkRow {
    std::string_view name;  ///< Its key in a GPU's file.
    GpuUnit unit;
};

/// In the order of Work.
constexpr std::array<WorkRow, kKindsOfWork> kWorkRows = {{
    {"arithmetic", GpuUnit::Arithmetic},
    {"fused_multiply", GpuUnit::Arithmetic},
    {"comparison", GpuUnit::Arithmetic},
    {"modifier", GpuUnit::Arithmetic},
    {"half_arithmetic", GpuUnit::Arithmetic},
    {"integer", GpuUnit::Arithmetic},
    {"integer_multiply", GpuUnit::Arithmetic},
    {"derivative", GpuUnit::Arithmetic},
    {"uniform", GpuUnit::Arithmetic},
    {"indexing", GpuUnit::Arithmetic},
    {"branch", GpuUnit::Arithmetic},
    {"iteration", GpuUnit::Arithmetic},
    {"reciprocal", GpuUnit::Arithmetic},
    {"square_root", GpuUnit::Arithmetic},
    {"exponential", GpuUnit::Arithmetic},
    {"logarithm", GpuUnit::Arithmetic},
    {"sine", GpuUnit::Arithmetic},
    {"tap_nearest_8", GpuUnit::Texture},
    {"tap_linear_8", GpuUnit::Texture},
    {"tap_mipmap_8", GpuUnit::Texture},
    {"tap_nearest_16", GpuUnit::Texture},
    {"tap_linear_16", GpuUnit::Texture},
    {"tap_mipmap_16", GpuUnit::Texture},
    {"tap_nearest_32", GpuUnit::Texture},
    {"tap_linear_32", GpuUnit::Texture},
    {"tap_mipmap_32", GpuUnit::Texture},
    {"dependent_tap", GpuUnit::Arithmetic},
    {"varying", GpuUnit::Varyings},
    {"pixel", GpuUnit::Fill},
    {"depth_test", GpuUnit::Fill},
    {"byte", GpuUnit::Bandwidth},
    {"triangle", GpuUnit::Geometry},
    {"draw", GpuUnit::Overhead},
    {"pass", GpuUnit::Overhead},
}};

/// A number for each kind of work: how much there is of it, or what it costs.
struct WorkTable {
    std::array<double, kKindsOfWork> values{};

    double& operator[](Work kind) { return values[static_cast<std::size_t>(kind)]; }
    double operator[](Work kind) const { return values[static_cast<std::size_t>(kind)]; }
};

}  // namespace shadelab
