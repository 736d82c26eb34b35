#pragma once

#include "studies/workbench.hpp"

namespace shadelab::studies {

void studyKotsarenko(Workbench& bench);
void studySchroecker(Workbench& bench);
void studyBonello(Workbench& bench);
void studyRomanyuk(Workbench& bench);
void studyFlipcode(Workbench& bench);

}  // namespace shadelab::studies
