#pragma once

#include "technique/technique.hpp"

// Each function says why the option of its name would have no effect on a technique.
namespace shadelab::unused {

using Reason = std::optional<std::string>;

Reason power(const Technique& technique);
Reason cosineK(const Technique& technique);
Reason tableEntries(const Technique& technique);
Reason normalize(const Technique& technique);
Reason cubeFace(const Technique& technique);
Reason tolerance(const Technique& technique);
Reason space(const Technique& technique);
Reason bump(const Technique& technique);
Reason selfShadow(const Technique& technique);
Reason fakeOption(const Technique& technique);
Reason p0(const Technique& technique);
Reason gamma(const Technique& technique);
Reason viewer(const Technique& technique);
Reason step(const Technique& technique);
Reason threshold(const Technique& technique);
Reason test(const Technique& technique);
Reason fill(const Technique& technique);
Reason epsilon(const Technique& technique);
Reason farFrom(const Technique& technique);

}  // namespace shadelab::unused
