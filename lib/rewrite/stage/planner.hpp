#pragma once

#include "rewrite/stage/prices.hpp"

namespace shadelab::stage {

/// The cheapest plan that was found to draw what the pass does, with at most so many passes added. Nothing if
/// it saves too little of `frameCost` to be worth rewriting the author's code.
std::optional<Plan> planPass(Setup& setup, const Pass& pass, const Prices& prices, double tolerance,
                             std::size_t mostAdded, double frameCost);

}  // namespace shadelab::stage
