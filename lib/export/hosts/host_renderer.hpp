#pragma once

#include "export/hosts/host_table.hpp"
#include "tune/tune.hpp"

namespace shadelab {

/// Draws each technique as the host would run it, so that a search with it times and judges what is written,
/// and is refused what the host cannot run. It may not outlive `renderer`.
std::unique_ptr<Renderer> rendererAsHost(Renderer& renderer, const ExportHost& host, ShaderNode node);

/// runTune() with such a renderer, and with the options that suit the host. A null host is the lab itself.
TuneResult runTuneFor(const ExportHost* host, Renderer& renderer, const Scene& scene,
                      const Technique& reference, TuneOptions options);

}  // namespace shadelab
