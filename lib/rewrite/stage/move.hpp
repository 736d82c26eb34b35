#pragma once

#include <memory>

#include "rewrite/stage/encoding.hpp"
#include "rewrite/stage/grid.hpp"
#include "rewrite/stage/prices.hpp"
#include "rewrite/stage/simulation.hpp"

// A move takes work out of a pass. Each is a file in moves/, and a row in planner.cpp.
namespace shadelab::stage {

/// What all plans for one of the author's passes are held to.
struct Task {
    Setup& setup;
    const Prices& prices;
    double tolerance = 0;  ///< For errorBetween().
    Colors fitting;        ///< What the author's pass draws in each set of batches.
    Colors checking;
    bool keepsRows = false;  ///< The author's pass is the one that must compute from its rows.

    [[nodiscard]] bool holds(const Plan& plan) const {
        return errorBetween(setup, checking, simulate(setup, plan, kCheckingBatches)) <= tolerance;
    }
};

struct PassToMove {
    Task& task;
    Plan plan;
    std::size_t pass = 0;
    Geometry geometry = geometryOf(task.setup, plan, pass);
    std::vector<std::optional<Range>> flags = flagsOf(graph());
    std::vector<double> costs = nodeCosts(task.setup, graph(), task.prices);

    [[nodiscard]] const Graph& graph() const { return plan[pass].graph; }
};

/// A plan that is only sketched, since checking one takes far longer than pricing it.
struct Proposal {
    double leastCost = 0;
    /// Nothing if it would change the picture.
    std::function<std::optional<Plan>()> workOut;
};

using Proposals = std::vector<Proposal>;
using Move = void (*)(const std::shared_ptr<const PassToMove>& from, Proposals& proposals);

void proposePerTexel(const std::shared_ptr<const PassToMove>& from, Proposals& proposals);
void proposeSeparable(const std::shared_ptr<const PassToMove>& from, Proposals& proposals);
void proposeValueTables(const std::shared_ptr<const PassToMove>& from, Proposals& proposals);
void proposeWholePicture(const std::shared_ptr<const PassToMove>& from, Proposals& proposals);
void proposeMergedTaps(const std::shared_ptr<const PassToMove>& from, Proposals& proposals);
void proposeTables(const std::shared_ptr<const PassToMove>& from, Proposals& proposals);

/// Proposes the cheapest ways to store values of the pass on a grid.
void proposeGrid(const std::shared_ptr<const PassToMove>& from, const Grid& grid, Proposals& proposals);

struct Shortcut {
    Id test = 0;
    double usualShare = 1;  ///< See Pass.
};

/// For a pass that is to load these flags: a further one, which says that they leave little to do, and a
/// branch on it. The nodes that were there keep their places. Nothing if no such case is found.
std::optional<Shortcut> addShortcut(const PassToMove& from, const Ids& flags, Graph& graph);

/// The graph with what pays moved to its vertex stage. This changes no value, so it needs no check.
Graph withVertexWork(const Setup& setup, const Pass& pass, const Prices& prices);

/// Marks as mediump what can bear it. No move can follow this one.
void lowerToHalfFloats(const Setup& setup, const Prices& prices, Plan& plan);

}  // namespace shadelab::stage
