#pragma once

#include "measure/lobe.hpp"
#include "report/chart.hpp"
#include "report/text_table.hpp"

namespace shadelab {

/// The lobes and, when there are several, their errors against the first: each polar and Cartesian.
Figure lobeFigure(const Lobes& lobes);
/// A row for each technique: its peak, its width and its largest error.
TextTable lobeSummary(const Lobes& lobes);
/// A row for each angle and a column for each technique.
TextTable lobeValues(const Lobes& lobes);

}  // namespace shadelab
