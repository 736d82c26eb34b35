#include "app/viewer/ui/widgets.hpp"

#include <algorithm>
#include <cmath>

#include "app/viewer/state/technique_list.hpp"
#include "core/color.hpp"
#include "report/escape.hpp"

namespace shadelab::viewer {
namespace {

std::string shortenedTo(std::string text, float maxWidth) {
    if (textWidth(text) <= maxWidth) {
        return text;
    }
    const float room = maxWidth - textWidth("...");
    text.resize(std::min<std::size_t>(text.size(), 400));
    // Never stop inside a character.
    for (bool inside = false; !text.empty() && (inside || textWidth(text) > room); text.pop_back()) {
        inside = (static_cast<unsigned char>(text.back()) & 0xC0U) == 0x80;
    }
    return text + "...";
}

int growString(ImGuiInputTextCallbackData* data) {
    auto& text = *static_cast<std::string*>(data->UserData);
    text.resize(static_cast<std::size_t>(data->BufTextLen));
    data->Buf = text.data();
    return 0;
}

}  // namespace

float textWidth(std::string_view text) {
    return text.empty() ? 0 : ImGui::CalcTextSize(text.data(), text.data() + text.size()).x;
}

float paintText(ImVec2 place, std::string_view text, ImU32 color, float maxWidth) {
    needGlyphs(text);
    const std::string shown = shortenedTo(escapeTerminal(text), maxWidth);
    ImGui::GetWindowDrawList()->AddText(place, ImGui::GetColorU32(color), shown.c_str());
    return textWidth(shown);
}

void paintBadge(ImVec2 place, std::size_t technique) {
    const float side = std::round(em(1.2F));
    ImGui::GetWindowDrawList()->AddRectFilled(place, {place.x + side, place.y + side},
                                              techniqueColor(technique), em(0.25F));
    pushFont(Font::Bold);
    const std::string letter = letterOf(technique);
    paintText({place.x + (side - textWidth(letter) + 1) / 2, place.y + (side - em(1)) / 2}, letter,
              kWellColor);
    ImGui::PopFont();
}

void showText(std::string_view text, ImU32 color) {
    needGlyphs(text);
    ImGui::PushStyleColor(ImGuiCol_Text, color);
    ImGui::TextUnformatted(std::string(text).c_str());
    ImGui::PopStyleColor();
}

void showParagraph(std::string_view text, ImU32 color, float width) {
    ImGui::PushTextWrapPos(width > 0 ? ImGui::GetCursorPosX() + width : 0);
    showText(text, color);
    ImGui::PopTextWrapPos();
}

void showHeading(std::string_view text) {
    ImGui::Dummy({0, em(0.15F)});
    pushFont(Font::Bold);
    showText(text);
    ImGui::PopFont();
}

void showTooltip(std::string_view text) {
    if (text.empty() || !ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled) ||
        ImGui::IsAnyItemActive()) {
        return;
    }
    ImGui::PushStyleVar(ImGuiStyleVar_Alpha, 1);
    ImGui::BeginTooltip();
    showParagraph(text, kTextColor, em(24));
    ImGui::EndTooltip();
    ImGui::PopStyleVar();
}

void labelRow(std::string_view label, std::string_view help) {
    const float width = std::min(em(6.6F), 0.42F * ImGui::GetContentRegionAvail().x);
    const ImVec2 place = ImGui::GetCursorScreenPos();
    paintText({place.x, place.y + ImGui::GetStyle().FramePadding.y}, label, kDimColor, width);
    ImGui::Dummy({width, ImGui::GetFrameHeight()});
    showTooltip(help);
    ImGui::SameLine(0, em(0.2F));
    ImGui::SetNextItemWidth(-FLT_MIN);
}

bool selectableRow(std::string_view text, bool selected, std::string_view note, float noteAt, bool enabled) {
    const ImVec2 place = ImGui::GetCursorScreenPos();
    const bool picked = ImGui::Selectable("##row", selected, enabled ? 0 : ImGuiSelectableFlags_Disabled);
    const float width = paintText(place, text, enabled ? kTextColor : kFaintColor);
    if (!note.empty()) {
        ImGui::SameLine(0, 0);
        ImGui::SetCursorScreenPos({place.x + std::max(noteAt, width + em(1)), place.y});
        showParagraph(note, selected ? kTextColor : enabled ? kDimColor : kFaintColor, em(36));
    }
    return picked;
}

bool beginChoice(const char* id, std::string_view shown, ImU32 color) {
    const ImVec2 place = ImGui::GetCursorScreenPos();
    const ImVec2 padding = ImGui::GetStyle().FramePadding;
    const float room = ImGui::CalcItemWidth() - ImGui::GetFrameHeight() - padding.x;
    ImDrawList* paint = ImGui::GetWindowDrawList();
    const bool open = ImGui::BeginCombo(id, "", ImGuiComboFlags_HeightLargest);
    needGlyphs(shown);
    paint->AddText({place.x + padding.x, place.y + padding.y}, ImGui::GetColorU32(color),
                   shortenedTo(escapeTerminal(shown), room).c_str());
    return open;
}

bool toggleButton(const char* label, bool on, float width) {
    ImGui::PushStyleColor(ImGuiCol_Button, on ? kAccentColor : kRaisedColor);
    ImGui::PushStyleColor(ImGuiCol_ButtonHovered, on ? kAccentColor : kLineColor);
    const bool pressed = ImGui::Button(label, {width, 0});
    ImGui::PopStyleColor(2);
    return pressed;
}

bool editText(const char* id, std::string& text, ImGuiInputTextFlags flags) {
    needGlyphs(text);
    return ImGui::InputText(id, text.data(), text.capacity() + 1, flags | ImGuiInputTextFlags_CallbackResize,
                            growString, &text);
}

bool editColor(const char* id, glm::vec3& linear) {
    const IdScope scope(id);
    const float width = ImGui::CalcItemWidth();
    glm::vec3 shown(srgbFromLinear(linear.r), srgbFromLinear(linear.g), srgbFromLinear(linear.b));
    bool changed =
        ImGui::ColorEdit3("##picker", &shown.x, ImGuiColorEditFlags_NoInputs | ImGuiColorEditFlags_HDR);
    if (changed) {
        linear = glm::max(
            glm::vec3(linearFromSrgb(shown.r), linearFromSrgb(shown.g), linearFromSrgb(shown.b)), 0.0F);
    }
    ImGui::SameLine(0, em(0.25F));
    ImGui::SetNextItemWidth(width - ImGui::GetFrameHeight() - em(0.25F));
    changed |=
        ImGui::DragFloat3("##linear", &linear.x, 0.005F, 0, 1e6F, "%.2f", ImGuiSliderFlags_AlwaysClamp);
    return changed;
}

bool editArgument(const Parameter& parameter, std::vector<float>& value) {
    const int count = static_cast<int>(value.size());
    // A matrix or an array takes several rows.
    if (constexpr int kRowLength = 4; count > kRowLength) {
        const float left = ImGui::GetCursorPosX();
        bool changed = false;
        for (auto first = value.begin(); first < value.end();
             first += std::min<std::ptrdiff_t>(kRowLength, value.end() - first)) {
            const IdScope scope(static_cast<std::size_t>(first - value.begin()));
            std::vector<float> row(first, first + std::min<std::ptrdiff_t>(kRowLength, value.end() - first));
            ImGui::SetCursorPosX(left);
            ImGui::SetNextItemWidth(-FLT_MIN);
            changed |= editArgument(parameter, row);
            std::copy(row.begin(), row.end(), first);
        }
        return changed;
    }
    if (parameter.type == Parameter::Type::Bool && count == 1) {
        bool on = value[0] != 0;
        const bool changed = ImGui::Checkbox("##value", &on);
        value[0] = on ? 1 : 0;
        return changed;
    }
    if (parameter.type == Parameter::Type::Color) {
        glm::vec3 color(value[0], value[1], value[2]);
        const bool changed = editColor("value", color);
        std::copy_n(&color.x, 3, value.begin());
        return changed;
    }
    const bool whole = parameter.type != Parameter::Type::Float;
    const char* format = whole ? "%.0f" : "%.4g";
    const bool changed =
        parameter.hasRange
            ? ImGui::SliderScalarN("##value", ImGuiDataType_Float, value.data(), count, &parameter.min,
                                   &parameter.max, format)
            : ImGui::DragScalarN("##value", ImGuiDataType_Float, value.data(), count,
                                 whole ? 0.1F : 0.01F * std::max(std::abs(parameter.initial[0]), 1.0F),
                                 nullptr, nullptr, format);
    for (float& component : value) {
        component = whole ? std::round(component) : component;
    }
    return changed;
}

void beginRegion(const char* id, ImVec2 place, ImVec2 size, ImGuiWindowFlags flags) {
    ImGui::SetNextWindowPos(place);
    ImGui::SetNextWindowSize(size);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, 0);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowBorderSize, 0);
    ImGui::Begin(id, nullptr,
                 flags | ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove |
                     ImGuiWindowFlags_NoBackground | ImGuiWindowFlags_NoBringToFrontOnFocus |
                     ImGuiWindowFlags_NoFocusOnAppearing);
    ImGui::PopStyleVar(2);
}

}  // namespace shadelab::viewer
