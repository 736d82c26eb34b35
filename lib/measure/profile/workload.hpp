#pragma once

#include <functional>

#include "measure/profile/frame_sample.hpp"

// How often each piece of a user's code runs, and how a frame's time divides among the pieces.
namespace shadelab {

/// A number for each node of each unit, by their indices.
using NodeTable = std::vector<std::vector<double>>;

/// The statement that runs just as often as this node: the body of a function or a loop, or a branch of an
/// if.
const glsl::Node& regionOf(const glsl::Node& node);

/// What devices differ most in, in multiplications. The defaults are those of Function::operations.
struct OperationPrices {
    double sine = 22;
    double exponential = 18;  ///< Or a logarithm.
    double lookup = 80;
};

/// About what a node costs by itself, in multiplications, with all that a function of the lab's library does.
double ownOperations(const glsl::Program& program, const glsl::Node& node,
                     const OperationPrices& prices = {});

/// Runs the code with a counter in each region.
class RunCounter {
public:
    RunCounter(Renderer& renderer, const UserCode& code);

    /// How often each node runs for a pixel, on average over the sample.
    NodeTable runs(const FrameSample& sample);
    /// The same for about this share of the frames' pixels. A draw counts only four regions, so code with
    /// hundreds gets fewer pixels, which keeps the time in proportion to its length.
    NodeTable runs(std::span<const Frame> frames, const RenderSettings& settings, double share);

    /// The frame's picture, and the iterations of all loops at each of its pixels.
    std::pair<Image, std::vector<float>> iterations(const Frame& frame, const RenderSettings& settings);

private:
    Renderer& renderer_;
    const UserCode& code_;
    std::vector<std::vector<const glsl::Node*>> regions_;
    Technique counting_;
};

struct Attribution {
    NodeTable inclusive;  ///< A node's share, with all that it holds and calls.
    NodeTable own;        ///< The same, without its children.
    double total = 0;     ///< The sum of all costs, before they were scaled to shares.
};

/// The cost of a node and all that it holds and calls, over all its runs, if that is known.
using KnownCost = std::function<std::optional<double>(std::size_t unit, const glsl::Node& node)>;

/// Divides 1 from the entry points down: each node's share goes to its parts in proportion to their costs.
/// Where none is known, a cost is the node's operations times its runs.
Attribution attribute(const UserCode& code, const NodeTable& runs, const KnownCost& known = {},
                      const OperationPrices& prices = {});

}  // namespace shadelab
