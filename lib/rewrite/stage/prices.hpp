#pragma once

#include "rewrite/stage/plan.hpp"
#include "technique/technique.hpp"

// What a plan would cost on a kind of device. It only has to rank plans, since tune measures the one chosen.
namespace shadelab::stage {

/// In simple operations at one pixel.
struct Prices {
    double reciprocal = 0;
    double squareRoot = 0;
    double exponential = 0;
    double sine = 0;
    double tap = 0;
    double filteredTap = 0;
    double floatTap = 0;  ///< On top of those.
    double varying = 0;
    double pixel = 0;       ///< To start it, store it, and load it again.
    double floatPixel = 0;  ///< On top of that.
    double pass = 0;
    double overlap = 0;  ///< The share of the lesser of arithmetic and taps that the other hides.
    bool hoistsUniforms = false;
    bool skipsBranches = false;
};

/// Of arithmetic, as a share of the usual one. The handhelds of data/gpus range from 0.5 to 0.76.
constexpr double kHalfFloatPrice = 0.7;

const Prices& pricesFor(StageFor device);

/// For each node. All that the vertex stage does is free. Unless `chargesUniforms`, so is what is the same
/// all over the picture, since it will go there.
std::vector<double> nodeCosts(const Setup& setup, const Graph& graph, const Prices& prices,
                              bool chargesUniforms = false);

/// Of all its pixels, in the usual case.
double passCost(const Setup& setup, const Pass& pass, const Prices& prices, bool chargesUniforms = false);
double planCost(const Setup& setup, const Plan& plan, const Prices& prices, bool chargesUniforms = false);

}  // namespace shadelab::stage
