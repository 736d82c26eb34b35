#pragma once

#include "estimate/gpu.hpp"
#include "measure/profile/profile.hpp"

namespace shadelab {

/// As runProfile(), with each share estimated for the GPU. It needs no budget. Throws InputError.
Profile estimateProfile(Renderer& renderer, const Scene& scene, const Technique& technique,
                        const std::shared_ptr<const Gpu>& gpu, const ProfileOptions& options);

}  // namespace shadelab
