#pragma once

#include <glm/vec2.hpp>
#include <vector>

#include "app/viewer/ui/pictures.hpp"
#include "app/viewer/ui/ui_state.hpp"

namespace shadelab::viewer {

/// Where the canvas lies in the window. Its corner is on a whole pixel.
struct CanvasPlace {
    glm::vec2 corner{0.0F};
    float pixelRatio = 1;
    Size size;

    [[nodiscard]] ImVec2 inWindow(glm::vec2 pixel) const {
        return {corner.x + pixel.x / pixelRatio, corner.y + pixel.y / pixelRatio};
    }
    [[nodiscard]] ImVec2 minOf(const Rect& rect) const { return inWindow({rect.x, rect.y}); }
    [[nodiscard]] ImVec2 maxOf(const Rect& rect) const {
        return inWindow({rect.x + rect.size.width, rect.y + rect.size.height});
    }
    [[nodiscard]] glm::vec2 pixelAt(ImVec2 point) const {
        return (glm::vec2(point.x, point.y) - corner) * pixelRatio;
    }
};

/// The pictures, and what the pointer does to them. It fills the current ImGui window.
class Canvas {
public:
    /// While `frozen`, the last pictures are shown and nothing is drawn.
    void show(UiState& ui, bool frozen);

private:
    enum class Grip { Camera, Wipe, Light };

    struct Marker {
        NodePath light;
        glm::vec2 pixel{0.0F};
        bool pinned = false;  ///< Held at the picture's edge, since the light is outside.
    };

    [[nodiscard]] const Tile* tileAt(glm::vec2 pixel) const;
    [[nodiscard]] std::vector<Marker> markersIn(const Tile& tile, const UiState& ui) const;
    [[nodiscard]] Grip gripAt(const UiState& ui, glm::vec2 pixel, NodePath& light) const;
    void followPointer(UiState& ui);
    void pickPixel(Session& session) const;
    void paintInspection(const Inspection& inspection);
    void drag(UiState& ui);
    void moveShaderMouse(Shot& shot) const;
    void paintPictures(Session& session);
    void paintWorstPatch(Session& session);
    void paintWipe(const Session& session) const;
    void paintMarkers(const UiState& ui) const;

    CanvasPlace place_;
    std::vector<Tile> tiles_;
    PicturePainter painter_;
    Grip grip_ = Grip::Camera;
};

}  // namespace shadelab::viewer
