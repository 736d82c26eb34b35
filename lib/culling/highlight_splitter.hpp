#pragma once

#include <memory>

#include "scene/frame.hpp"
#include "technique/technique.hpp"

namespace shadelab {

/// rate=split: adds vertices at a mesh's highlights, so that lighting the vertices alone shows them.
/// Keep one for each draw. Its buffers only grow, so a frame no busier than an earlier one allocates nothing.
class HighlightSplitter {
public:
    /// `mesh` is the draw's, or its copy with tangents.
    explicit HighlightSplitter(const std::shared_ptr<const Mesh>& mesh);
    ~HighlightSplitter();
    HighlightSplitter(const HighlightSplitter&) = delete;
    HighlightSplitter& operator=(const HighlightSplitter&) = delete;

    /// The mesh to draw in this frame as rate=vertex would, valid until the next call. It begins with the
    /// original vertices, unchanged; new ones follow, with every attribute. `model` is the one that lights
    /// this draw. Triangles that cannot be seen may be left out.
    const Mesh& split(const Frame& frame, Size size, const Draw& draw, const Technique& technique,
                      const Model& model);

private:
    class Work;
    std::unique_ptr<Work> work_;
};

}  // namespace shadelab
