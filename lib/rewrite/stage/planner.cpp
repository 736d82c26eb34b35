// Takes the move that saves most, again and again. An added pass may lose work to a further one.
#include "rewrite/stage/planner.hpp"

#include "rewrite/stage/move.hpp"

namespace shadelab::stage {
namespace {

constexpr Move kMoves[] = {proposePerTexel,    proposeSeparable,    proposeTables,
                           proposeValueTables, proposeWholePicture, proposeMergedTaps};

/// Of the frame. The prices cannot tell a smaller gain from a loss.
constexpr double kLeastSaving = 0.025;

std::size_t mostSamplersIn(const Plan& plan) {
    std::size_t most = 0;
    for (const Pass& pass : plan) {
        most = std::max(most, texturesSampledBy(pass.graph).size());
    }
    return most;
}

/// `others` is the cost of the rest of the frame.
std::optional<Plan> bestMove(Task& task, const Plan& plan, std::size_t mostPasses, double others) {
    constexpr int kMostTries = 8;
    // OpenGL ES 2.0 promises eight, and a host may keep one for itself.
    constexpr std::size_t kMostSamplers = 7;
    const double before = planCost(task.setup, plan, task.prices);
    double toBeat = before - kLeastSaving * (before + others);
    Proposals proposals;
    for (std::size_t pass = 0; pass < plan.size(); ++pass) {
        if (passCost(task.setup, plan[pass], task.prices) > 3 * (before - toBeat)) {
            const auto from = std::make_shared<const PassToMove>(PassToMove{task, plan, pass});
            for (const Move move : kMoves) {
                move(from, proposals);
            }
        }
    }
    std::stable_sort(proposals.begin(), proposals.end(),
                     [](const Proposal& a, const Proposal& b) { return a.leastCost < b.leastCost; });
    std::optional<Plan> best;
    int tries = 0;
    for (const Proposal& proposal : proposals) {
        if (proposal.leastCost >= toBeat || ++tries > (best ? kMostTries : 2 * kMostTries)) {
            break;
        }
        std::optional<Plan> moved = proposal.workOut();
        if (!moved || moved->size() > mostPasses ||
            mostSamplersIn(*moved) > std::max(kMostSamplers, mostSamplersIn(plan))) {
            continue;
        }
        if (const double cost = planCost(task.setup, *moved, task.prices); cost < toBeat) {
            toBeat = cost;
            best = std::move(moved);
        }
    }
    return best;
}

}  // namespace

std::optional<Plan> planPass(Setup& setup, const Pass& pass, const Prices& prices, double tolerance,
                             std::size_t mostAdded, double frameCost) {
    const double before = passCost(setup, pass, prices, true);
    if (before < 2 * kLeastSaving * frameCost) {
        return std::nullopt;
    }
    Plan plan = {pass};
    Task task{setup,
              prices,
              tolerance,
              simulate(setup, plan, kFittingBatches),
              simulate(setup, plan, kCheckingBatches),
              setup.isPicture && setup.hasVertexStage && jumpsBetweenRows(setup, pass)};
    while (std::optional<Plan> moved = bestMove(task, plan, 1 + mostAdded, frameCost - before)) {
        const auto isNew = [&](const Pass& added) { return !added.purpose.empty() && added.saving == 0; };
        const double saving = (planCost(setup, plan, prices) - planCost(setup, *moved, prices)) /
                              std::max(1.0, static_cast<double>(std::ranges::count_if(*moved, isNew)));
        plan = std::move(*moved);
        for (Pass& added : plan) {
            added.saving = isNew(added) ? saving : added.saving;
        }
    }
    const double split = planCost(setup, plan, prices, true);
    for (Pass& planned : plan) {
        planned.graph = setup.hasVertexStage ? withVertexWork(setup, planned, prices) : planned.graph;
    }
    plan.back().saving = split - planCost(setup, plan, prices, true);
    if (setup.usesHalfFloats) {
        lowerToHalfFloats(setup, prices, plan);
    }
    const double after = planCost(setup, plan, prices, true);
    return before - after > kLeastSaving * frameCost ? std::optional(std::move(plan)) : std::nullopt;
}

}  // namespace shadelab::stage
