#include "app/viewer/ui/canvas.hpp"

#include <algorithm>
#include <cmath>

#include "app/viewer/state/camera_moves.hpp"
#include "app/viewer/ui/panels.hpp"
#include "app/viewer/ui/widgets.hpp"
#include "core/stopwatch.hpp"

namespace shadelab::viewer {

void Canvas::show(UiState& ui, bool frozen) {
    const float ratio = ImGui::GetIO().DisplayFramebufferScale.x;
    const ImVec2 corner = ImGui::GetWindowPos();
    const ImVec2 size = ImGui::GetWindowSize();
    const auto pixels = [&](float units) {
        return std::max(static_cast<int>(std::lround(units * ratio)), 1);
    };
    place_ = {
        glm::round(glm::vec2(corner.x, corner.y) * ratio) / ratio, ratio, {pixels(size.x), pixels(size.y)}};

    ImGui::SetCursorScreenPos(corner);
    ImGui::InvisibleButton("canvas", size,
                           ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight |
                               ImGuiButtonFlags_MouseButtonMiddle);
    const glm::vec2 pointer = place_.pixelAt(ImGui::GetIO().MousePos);
    const bool magnifies = ui.showsMagnifier && ImGui::IsItemHovered() && !ImGui::IsItemActive();
    if (!frozen) {
        ui.inspects() && grip_ != Grip::Wipe&& ImGui::IsMouseDown(ImGuiMouseButton_Left)
            ? pickPixel(ui.session)
            : followPointer(ui);
        tiles_ = ui.session.draw(place_.size, steadyMilliseconds());
    }
    // This may draw, so it comes before any texture is named.
    if (const Tile* tile = magnifies ? tileAt(pointer) : nullptr) {
        showMagnifier(ui.session, *tile, tile->pixelUnder(pointer));
    }
    ImGui::PushClipRect(corner, {corner.x + size.x, corner.y + size.y}, false);
    paintPictures(ui.session);
    if (ui.inspects()) {
        paintInspection(ui.session.inspection);
    }
    paintWipe(ui.session);
    paintWorstPatch(ui.session);
    paintLabels(ui.session, tiles_, place_);
    paintMarkers(ui);
    ImGui::PopClipRect();
    showCanvasNotes(ui, place_);
}

const Tile* Canvas::tileAt(glm::vec2 pixel) const {
    const glm::ivec2 at = glm::floor(glm::clamp(pixel, -1.0F, 1e6F));
    const auto found = std::find_if(tiles_.begin(), tiles_.end(),
                                    [&](const Tile& tile) { return tile.shown.contains(at.x, at.y); });
    return found != tiles_.end() ? &*found : nullptr;
}

std::vector<Canvas::Marker> Canvas::markersIn(const Tile& tile, const UiState& ui) const {
    constexpr std::size_t kFewLights = 4;
    std::vector<Marker> markers;
    const View& view = ui.session.view;
    const std::vector<LightHandle> handles =
        lightHandles(ui.session.document.scene(), view.shot.seconds, view.shot.camera);
    const bool few = handles.size() <= kFewLights;
    if (!ui.showsLights || !ui.showsPanels || !(few || ui.tab == PanelTab::Scene)) {
        return markers;
    }
    const glm::vec2 size(tile.picture.size.width, tile.picture.size.height);
    // Pinned markers keep clear of the labels.
    const glm::vec2 reach = glm::max(size / 2.0F - glm::vec2(em(1), em(5)) * place_.pixelRatio, 1.0F);
    for (const LightHandle& handle : handles) {
        const glm::vec2 offset = placeInPicture(view.shot.camera, handle.position) * size.y;
        const bool pinned = glm::any(glm::greaterThan(glm::abs(offset), size / 2.0F));
        if (!pinned || (ui.tab == PanelTab::Scene && (few || handle.path == view.selectedNode))) {
            const float excess =
                pinned ? std::max(std::abs(offset.x) / reach.x, std::abs(offset.y) / reach.y) : 1;
            markers.push_back({handle.path,
                               glm::vec2(tile.picture.x, tile.picture.y) + size / 2.0F + offset / excess,
                               pinned});
        }
    }
    return markers;
}

Canvas::Grip Canvas::gripAt(const UiState& ui, glm::vec2 pixel, NodePath& light) const {
    const float reach = em(0.8F) * place_.pixelRatio;
    if (const Tile* tile = tileAt(pixel)) {
        for (const Marker& marker : markersIn(*tile, ui)) {
            if (glm::distance(marker.pixel, pixel) < reach) {
                light = marker.light;
                return Grip::Light;
            }
        }
    }
    const bool onWipe = ui.session.view.mode == Mode::Wipe && !tiles_.empty() &&
                        std::abs(pixel.x - static_cast<float>(tiles_.back().shown.x)) < reach;
    return onWipe ? Grip::Wipe : Grip::Camera;
}

void Canvas::followPointer(UiState& ui) {
    const ImGuiIO& io = ImGui::GetIO();
    View& view = ui.session.view;
    if (ImGui::IsItemActive() && !ImGui::IsItemActivated()) {
        drag(ui);
    } else if (ImGui::IsItemHovered()) {
        NodePath light;
        grip_ = gripAt(ui, place_.pixelAt(io.MousePos), light);
        if (ImGui::IsItemActivated() && !io.MouseDown[ImGuiMouseButton_Left]) {
            grip_ = Grip::Camera;
        }
        if (grip_ == Grip::Light) {
            showTooltip("Drag to move this light.");
            view.selectedNode = ImGui::IsItemActivated() ? light : view.selectedNode;
        }
        if (io.MouseWheel != 0 && !ui.session.showsImageShader()) {
            view.shot.camera = zoomed(view.shot.camera, io.MouseWheel);
        }
    } else {
        grip_ = Grip::Camera;
    }
    if (ui.session.showsImageShader() && grip_ == Grip::Camera) {
        moveShaderMouse(view.shot);
    }
    if (grip_ != Grip::Camera) {
        ImGui::SetMouseCursor(grip_ == Grip::Wipe ? ImGuiMouseCursor_ResizeEW : ImGuiMouseCursor_Hand);
    }
}

// As on Shadertoy: z is positive while the button is down, and w only in the frame of the click.
void Canvas::moveShaderMouse(Shot& shot) const {
    const glm::vec2 pixel = place_.pixelAt(ImGui::GetIO().MousePos);
    const Tile* tile = tileAt(pixel);
    if (ImGui::IsItemActive() && tile != nullptr) {
        const glm::ivec2 at = tile->pixelUnder(pixel);
        shot.mouse = glm::vec2(at.x, tile->pixels.height - 1 - at.y);
    }
    if (ImGui::IsItemActivated()) {
        shot.click = shot.mouse;
    } else if (shot.click) {
        shot.click = glm::abs(*shot.click) * glm::vec2(ImGui::IsItemActive() ? 1 : -1, -1);
    }
}

void Canvas::pickPixel(Session& session) const {
    const glm::vec2 pixel = place_.pixelAt(ImGui::GetIO().MousePos);
    if (const Tile* tile = ImGui::IsItemActive() ? tileAt(pixel) : nullptr) {
        session.inspection.question.pixel = tile->pixelUnder(pixel);
        session.view.playing = false;
    }
}

void Canvas::paintInspection(const Inspection& inspection) {
    for (const Tile& tile : tiles_) {
        painter_.paint(inspection.overlay(), place_.minOf(tile.picture), place_.maxOf(tile.picture));
        if (inspection.question.pixel) {
            const ImVec2 at = place_.inWindow(tile.placeOf(*inspection.question.pixel));
            ImGui::GetWindowDrawList()->AddCircle(at, em(0.45F), IM_COL32_BLACK, 0, em(0.25F));
            ImGui::GetWindowDrawList()->AddCircle(at, em(0.45F), IM_COL32_WHITE, 0, em(0.1F));
        }
    }
}

void Canvas::drag(UiState& ui) {
    const ImGuiIO& io = ImGui::GetIO();
    View& view = ui.session.view;
    const Rect picture = tiles_.front().picture;
    const glm::vec2 move = glm::vec2(io.MouseDelta.x, io.MouseDelta.y) * place_.pixelRatio /
                           static_cast<float>(picture.size.height);
    if (move == glm::vec2(0) || (grip_ == Grip::Camera && ui.session.showsImageShader())) {
        return;
    }
    if (grip_ == Grip::Wipe) {
        const float along = place_.pixelAt(io.MousePos).x - static_cast<float>(picture.x);
        view.wipe = std::clamp(along / static_cast<float>(picture.size.width), 0.0F, 1.0F);
    } else if (grip_ == Grip::Light) {
        dragLight(ui.session.document.scene(), view.selectedNode, view.shot.seconds, view.shot.camera, move);
        ui.session.document.edited();
    } else if (io.MouseDown[ImGuiMouseButton_Left] && !io.KeyShift) {
        view.shot.camera = orbited(view.shot.camera, move);
    } else {
        view.shot.camera = panned(view.shot.camera, move);
    }
}

void Canvas::paintPictures(Session& session) {
    painter_.sweep();
    for (const Tile& tile : tiles_) {
        const ImVec2 min = place_.minOf(tile.picture);
        const ImVec2 max = place_.maxOf(tile.picture);
        ImGui::PushClipRect(place_.minOf(tile.shown), place_.maxOf(tile.shown), true);
        if (showsMap(session.view.mode)) {
            painter_.paint(session.map(), min, max);
        } else {
            painter_.paint(session.comparison.pane(tile.technique), min, max);
        }
        ImGui::PopClipRect();
    }
}

// The FLIP map marks where the patch is, and this inset shows what it looks like.
void Canvas::paintWorstPatch(Session& session) {
    const Reading reading = session.comparison.reading(session.techniques.compared());
    if (session.view.mode != Mode::Flip || !reading.error || reading.error->flipPatch == 0) {
        return;
    }
    const Size size = reading.worstPatch->size;
    const float scale =
        std::min(1.0F, 0.45F * static_cast<float>(place_.size.width) / static_cast<float>(size.width));
    const float margin = em(0.7F) * place_.pixelRatio;
    const glm::vec2 topRight(static_cast<float>(place_.size.width) - margin, 6 * margin);
    const ImVec2 min = place_.inWindow(topRight - glm::vec2(scale * size.width, 0));
    const ImVec2 max = place_.inWindow(topRight + glm::vec2(0, scale * size.height));
    painter_.paint(reading.worstPatch, min, max);
    paintText({min.x, max.y + em(0.2F)}, "Worst patch: A, " + letterOf(session.techniques.compared()),
              kTextColor);
}

void Canvas::paintWipe(const Session& session) const {
    if (session.view.mode != Mode::Wipe) {
        return;
    }
    ImDrawList* paint = ImGui::GetWindowDrawList();
    const ImVec2 top = place_.minOf(tiles_.back().shown);
    const ImVec2 bottom(top.x, place_.maxOf(tiles_.back().shown).y);
    paint->AddRectFilled(top, {bottom.x + std::round(em(0.07F)), bottom.y}, kTextColor);
    const ImVec2 knob(top.x, (top.y + bottom.y) / 2);
    paint->AddCircleFilled(knob, em(0.85F), grip_ == Grip::Wipe ? IM_COL32_WHITE : kTextColor);
    for (const float side : {-1.0F, 1.0F}) {
        paint->AddTriangleFilled({knob.x + side * em(0.6F), knob.y},
                                 {knob.x + side * em(0.15F), knob.y + side * em(0.35F)},
                                 {knob.x + side * em(0.15F), knob.y - side * em(0.35F)}, kPanelColor);
    }
}

void Canvas::paintMarkers(const UiState& ui) const {
    constexpr int kRays = 8;
    ImDrawList* paint = ImGui::GetWindowDrawList();
    // The two halves of a wipe are one picture.
    for (const Tile& tile : std::span(tiles_).first(ui.session.view.mode == Mode::Wipe ? 1 : tiles_.size())) {
        for (const Marker& marker : markersIn(tile, ui)) {
            const ImVec2 at = place_.inWindow(marker.pixel);
            const ImU32 color = marker.light == ui.session.view.selectedNode ? IM_COL32_WHITE : kWarningColor;
            paint->AddCircleFilled(at, em(0.75F), IM_COL32(0, 0, 0, 130));
            paint->AddCircleFilled(at, em(marker.pinned ? 0.15F : 0.28F), color);
            for (int ray = 0; ray < kRays; ++ray) {
                const float angle = glm::radians(360.0F * static_cast<float>(ray) / kRays);
                const glm::vec2 way(std::cos(angle), std::sin(angle));
                paint->AddLine({at.x + em(0.4F) * way.x - 0.5F, at.y + em(0.4F) * way.y - 0.5F},
                               {at.x + em(0.62F) * way.x - 0.5F, at.y + em(0.62F) * way.y - 0.5F}, color,
                               em(0.09F));
            }
        }
    }
}

}  // namespace shadelab::viewer
