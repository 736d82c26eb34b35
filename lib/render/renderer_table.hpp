#pragma once

#include "technique/technique.hpp"

namespace shadelab {

enum class RendererKind { Gl, Cpu };

struct RendererRow {
    RendererKind kind;
    std::string name;   ///< On the command line and in JSON.
    std::string title;  ///< In reports and the viewer.
    std::optional<std::string> (*whyRefused)(const Technique&);
};

/// The first is the default.
std::span<const RendererRow> rendererTable();
const RendererRow& rendererRow(RendererKind kind);
std::vector<std::string> rendererNames();
/// Throws InputError for an unknown name.
RendererKind rendererNamed(std::string_view name);

/// Why the combination means nothing, or why that renderer cannot draw it.
std::optional<std::string> whyRefused(const Technique& technique, RendererKind renderer);

}  // namespace shadelab
