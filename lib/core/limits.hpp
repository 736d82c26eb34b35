#pragma once

#include <cstddef>
#include <cstdint>

// Input past these is refused before memory is spent on it.
namespace shadelab::limits {

constexpr std::uintmax_t kFileBytes = std::uintmax_t{2} << 30;
constexpr std::uintmax_t kShaderBytes = std::uintmax_t{4} << 20;
constexpr std::size_t kTriangles = 50'000'000;
constexpr std::size_t kConcaveCorners = 20'000;  ///< Of one polygon.
constexpr std::size_t kModelParts = 1'000'000;   ///< Counting every instance.
constexpr int kImageSide = 32'768;
constexpr std::size_t kImagePixels = std::size_t{16'384} * 16'384;
constexpr std::size_t kPanoramaPixels = std::size_t{16'384} * 8'192;
constexpr int kOutputSide = 16'384;
constexpr std::size_t kLights = 256;
constexpr int kNestingDepth = 256;
constexpr int kSyntaxDepth = 2048;  ///< Of a shader's tree, in which each + of a sum is a level.
constexpr std::size_t kMembersOrOverloads = 1024;  ///< Of one struct, or of one function.
constexpr int kStructDepth = 16;
constexpr int kIncludeDepth = 32;
constexpr std::size_t kMacroTokens = 4'000'000;       ///< Made by all the macros of one shader.
constexpr int kSimulatedFrames = 3600;                ///< That buffers may run to reach one frame.
constexpr int kProbedRuns = 10'000;                   ///< Of one line at one pixel, whose values are read.
constexpr std::size_t kScalarOperations = 3'000'000;  ///< Of a shader to be estimated, with calls inlined.
constexpr std::size_t kStagedOperations = 60'000;     ///< Of a pass whose work is moved, with loops unrolled.
constexpr std::size_t kPlannedOperations = 12'000;    ///< Of those, the ones that its result needs.
constexpr int kPresetPasses = 64;
constexpr std::size_t kPresetReferences = 64;                ///< Files that one preset refers to or includes.
constexpr std::size_t kPresetHistory = 64;                   ///< Earlier frames of a game.
constexpr std::size_t kGameFrames = 64;                      ///< That one preset is judged on.
constexpr std::size_t kPresetTexels = std::size_t{1} << 28;  ///< Of all its targets.
constexpr std::size_t kWebPageBytes = std::size_t{64} << 20;
constexpr float kShininess = 16'000;

}  // namespace shadelab::limits
