#pragma once

#include <imgui.h>

#include <glm/vec3.hpp>
#include <string>
#include <string_view>

#include "app/viewer/ui/imgui_host.hpp"
#include "app/viewer/ui/theme.hpp"
#include "language/uniforms.hpp"

// ImGui reads "%" in its text and "##" in its labels. These read neither, so a user's name can be passed
// wherever one takes a string_view.
namespace shadelab::viewer {

/// A length in font heights, which follow the screen's scale.
inline float em(float count) {
    return count * ImGui::GetFontSize();
}

float textWidth(std::string_view text);
/// Paints text at a place, cut to `maxWidth` with an ellipsis. Returns the width that it took.
float paintText(ImVec2 place, std::string_view text, ImU32 color = kTextColor, float maxWidth = FLT_MAX);
/// A technique's letter on its colour, 1.2 em square.
void paintBadge(ImVec2 place, std::size_t technique);

void showText(std::string_view text, ImU32 color = kTextColor);
/// Wraps at `width`, or else at the window's edge.
void showParagraph(std::string_view text, ImU32 color = kDimColor, float width = 0);
void showHeading(std::string_view text);
/// For the last item, also when it is disabled.
void showTooltip(std::string_view text);

/// Starts a row with its label; the next item fills the rest.
void labelRow(std::string_view label, std::string_view help = {});
/// A selectable line; a note beside it starts no further left than `noteAt`. The caller pushes an id.
bool selectableRow(std::string_view text, bool selected, std::string_view note = {}, float noteAt = 0,
                   bool enabled = true);
/// ImGui::BeginCombo for any text.
bool beginChoice(const char* id, std::string_view shown, ImU32 color = kTextColor);
/// A button that stays lit while `on`.
bool toggleButton(const char* label, bool on, float width = 0);
bool editText(const char* id, std::string& text, ImGuiInputTextFlags flags = 0);
/// A linear colour, picked as it looks on the screen.
bool editColor(const char* id, glm::vec3& linear);
/// A slider, a check box or a colour, as the uniform's type asks.
bool editArgument(const Parameter& parameter, std::vector<float>& value);

/// A fixed region of the window; ImGui::End() closes it.
void beginRegion(const char* id, ImVec2 place, ImVec2 size, ImGuiWindowFlags flags = 0);

/// Pushes an ImGui id for as long as it lives.
class IdScope {
public:
    explicit IdScope(std::size_t index) { ImGui::PushID(static_cast<int>(index)); }
    explicit IdScope(const char* name) { ImGui::PushID(name); }
    ~IdScope() { ImGui::PopID(); }
    IdScope(const IdScope&) = delete;
    IdScope& operator=(const IdScope&) = delete;
};

}  // namespace shadelab::viewer
