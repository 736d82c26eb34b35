#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/image.hpp"

// A clock-by-clock model of the lighting hardware of Bonello et al., section 3.2.
namespace shadelab::studies {

enum class PixelKind {
    Interpolated,
    Fixed,     ///< An edge or regular sample, known before any light is.
    Adaptive,  ///< Asked for only once the two samples that it lies between are lit.
};

struct LightingPipe {
    int latency = 20;  ///< Clocks from a sample's entry to its colour.
    int interval = 4;  ///< Clocks from one sample's entry to the next's.
    /// Whether later samples may enter while an adaptive one waits for its neighbours.
    bool looksAhead = true;
};

struct PipeRun {
    std::vector<std::size_t> order;  ///< The pixel of each sample, as they entered.
    std::int64_t clocks = 0;
    double utilisation = 0;  ///< The share of the chances to enter that a sample took.
    double pixelsPerClock = 0;
};

/// Lights pixels given in scan order. An adaptive sample enters as soon as it can, ahead of fixed ones.
PipeRun simulate(const LightingPipe& pipe, std::span<const PixelKind> pixels);

/// The covered pixels of an image in DebugView::Samples.
std::vector<PixelKind> pixelKindsOf(const Image& samples);

}  // namespace shadelab::studies
