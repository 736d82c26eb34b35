#pragma once

#include "export/hosts/host_table.hpp"
#include "render/renderer.hpp"

namespace shadelab {

/// Draws each technique as the host would run it, so that a search with it times and judges what is written,
/// and is refused what the host cannot run. It may not outlive `renderer`.
std::unique_ptr<Renderer> rendererAsHost(Renderer& renderer, const ExportHost& host, ShaderNode node);

}  // namespace shadelab
