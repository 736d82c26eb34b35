#include "app/viewer/ui/measure_panel.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "app/viewer/ui/widgets.hpp"

namespace shadelab::viewer {
namespace {

struct PlotArea {
    ImVec2 min;
    ImVec2 max;
};

PlotArea beginPlot(float height) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size(ImGui::GetContentRegionAvail().x, height);
    const ImVec2 end(corner.x + size.x, corner.y + size.y);
    ImGui::Dummy(size);
    ImGui::GetWindowDrawList()->AddRectFilled(corner, end, kWellColor, em(0.35F));
    return {{corner.x + em(0.5F), corner.y + em(0.5F)}, {end.x - em(0.5F), end.y - em(0.5F)}};
}

void paintCurve(const std::vector<ImVec2>& points, ImU32 color, float thickness) {
    for (std::size_t i = 1; i < points.size(); ++i) {
        ImGui::GetWindowDrawList()->AddLine(points[i - 1], points[i], color, thickness);
    }
}

/// The least of 1, 2 and 5 times a power of ten that is not below the value.
double roundCeiling(double value) {
    const double decade = std::pow(10, std::floor(std::log10(value)));
    return decade * (value <= decade ? 1 : value <= 2 * decade ? 2 : value <= 5 * decade ? 5 : 10);
}

void showFrameTimes(Session& session, float height) {
    const PlotArea area = beginPlot(height);
    double slowest = 1e-3;
    std::size_t frames = 2;
    for (std::size_t index = 0; index < session.techniques.size(); ++index) {
        const FrameTimes& times = session.comparison.pane(index).times();
        slowest = std::max(slowest, times.recentMedian().value_or(0));
        frames = std::max(frames, times.history().size());
    }
    const double top = roundCeiling(1.25 * slowest);
    const float left = area.min.x + textWidth(fmt::format("{:g} ms", top)) + em(0.5F);
    const auto yOf = [&](double ms) {
        return std::lerp(area.max.y - em(0.4F), area.min.y + em(0.4F),
                         static_cast<float>(std::min(ms / top, 1.0)));
    };
    for (const double level : {0.0, top / 2, top}) {
        ImGui::GetWindowDrawList()->AddLine({left, yOf(level)}, {area.max.x, yOf(level)}, kRaisedColor);
        paintText({area.min.x, yOf(level) - em(0.5F)},
                  fmt::format("{:g}{}", level, level == top ? " ms" : ""), kDimColor);
    }
    for (std::size_t index = 0; index < session.techniques.size(); ++index) {
        const std::vector<double>& history = session.comparison.pane(index).times().history();
        std::vector<ImVec2> points;
        for (std::size_t i = 0; i < history.size(); ++i) {
            const float along =
                static_cast<float>(frames - history.size() + i) / static_cast<float>(frames - 1);
            points.emplace_back(std::lerp(left, area.max.x, along), yOf(history[i]));
        }
        paintCurve(points, techniqueColor(index), em(0.11F));
    }
}

void showClock(Session& session) {
    const std::optional<ClockReport>& clock =
        session.comparison.device(session.view.shot.renderer).clockReport();
    const ImVec2 place = ImGui::GetCursorScreenPos();
    const float room = ImGui::GetContentRegionAvail().x;
    paintText(place, clock ? clock->name : "Checking the device's clocks...", kDimColor, room);
    ImGui::Dummy({room, em(1)});
    if (clock) {
        std::string verdicts = fmt::format("The clock is {}: {}.", clock->name, clock->reason);
        for (const ClockCheck& check : clock->checks) {
            verdicts += check.trusted ? "" : fmt::format("\n\n{} {}.", check.name, check.reason);
        }
        showTooltip(verdicts);
    }
    ImGui::Checkbox("Keep timing", &session.view.keepsTiming);
    showTooltip(
        "Draws without a pause. Otherwise the viewer times a few frames after each change, and rests.");
}

void showGpuChoice(std::shared_ptr<const Gpu>& chosen) {
    labelRow("GPU",
             "A GPU that you need not have. Profiles and tuning are then estimated for it too (--gpu).");
    if (!beginChoice("##gpu", chosen ? chosen->about.name : "none")) {
        return;
    }
    if (selectableRow("none", !chosen, "Only measure.", em(9))) {
        chosen = nullptr;
    }
    for (const std::shared_ptr<const Gpu>& gpu : builtInGpus()) {
        const IdScope scope(gpu->about.name.c_str());
        if (selectableRow(gpu->about.name, chosen == gpu, gpu->about.basis, em(9))) {
            chosen = gpu;
        }
    }
    ImGui::EndCombo();
}

void showEstimates(Session& session) {
    showHeading("Estimate for another GPU");
    showGpuChoice(session.view.gpu);
    for (std::size_t index = 0; index < session.techniques.size(); ++index) {
        const Reading reading = session.comparison.reading(index);
        if (const std::optional<EstimatedTime>& estimate = reading.estimate;
            estimate && estimate->error.empty()) {
            showParagraph(fmt::format("{:c}: an estimated {} ms{}, limited by {}.",
                                      'A' + static_cast<int>(index), formatMeasure(estimate->milliseconds),
                                      reading.estimatedSpeedup
                                          ? fmt::format(" ({:.2f}× speed)", *reading.estimatedSpeedup)
                                          : "",
                                      estimate->limitedBy),
                          techniqueColor(index));
            showTooltip(session.view.gpu ? session.view.gpu->about.validation : "");
        } else if (estimate) {
            showParagraph(estimate->error, kErrorColor);
        }
    }
}

/// That of the selected node, or else the scene's first.
Material plottedMaterial(const Session& session) {
    const Material* found = nullptr;
    const auto look = [&](const Node& node) {
        if (found == nullptr && !node.parts.empty()) {
            found = node.parts.front().material.get();
        }
    };
    if (const Node* selected = nodeAt(session.document.scene(), session.view.selectedNode)) {
        forEachNode(*selected, look);
    }
    forEachNodeOf(session.document.scene(), look);
    return found != nullptr ? *found : Material();
}

void showTrials(UiState& ui) {
    showHeading("Measure this view");
    if (toggleButton("Benchmark", true, em(6.6F))) {
        ui.startBenchmark();
    }
    showTooltip(
        "Times all the techniques in shuffled, paired rounds, and gives each speed-up its 95% interval (B).");
    ImGui::SameLine(0, em(0.2F));
    ImGui::SetNextItemWidth(-FLT_MIN);
    ImGui::SliderFloat("##benchmark", &ui.benchmarkSeconds, 1, 120, "up to %.0f s",
                       ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
}

}  // namespace

void MeasurePanel::show(UiState& ui) {
    showHeading("Frame time");
    showFrameTimes(ui.session, std::clamp(0.17F * ImGui::GetWindowHeight(), em(4), em(14)));
    showClock(ui.session);
    const std::vector<Entry>& entries = ui.session.techniques.entries();
    if (std::none_of(entries.begin(), entries.end(),
                     [](const Entry& entry) { return entry.technique.model->is<WholeShader>(); })) {
        showHeading("Lobe");
        showLobes(ui.session);
    }
    showTrials(ui);
    showEstimates(ui.session);
    ImGui::Spacing();
    showParagraph(
        "Speed and error are against A. FLIP is how visible a difference is: 0 is identical, and under 0.03 "
        "is hard to see.");
}

void MeasurePanel::sampleNewLobes(Session& session) {
    LobeSettings settings{LobeSweep::Light, incidenceDegrees_, plottedMaterial(session), 361};
    if (!withDiffuse_) {
        settings.material.diffuse = glm::vec3(0);
    }
    if (settings.incidenceDegrees != sampledWith_.incidenceDegrees ||
        settings.material != sampledWith_.material) {
        lobes_.clear();
        sampledWith_ = settings;
    }
    std::map<std::uint64_t, std::vector<LobeSample>> kept;
    for (const Entry& entry : session.techniques.entries()) {
        if (lobes_.contains(entry.revision)) {
            kept.insert(lobes_.extract(entry.revision));
            continue;
        }
        try {
            kept[entry.revision] = sampleLobe(
                session.comparison.device(session.view.shot.renderer).renderer(), entry.technique, settings);
        } catch (const std::exception&) {
            kept[entry.revision] = {};  // The canvas reports a shader's error.
        }
    }
    lobes_ = std::move(kept);
}

void MeasurePanel::showLobes(Session& session) {
    sampleNewLobes(session);
    const PlotArea area = beginPlot(0.5F * ImGui::GetContentRegionAvail().x + em(1.5F));
    showTooltip(
        "How much reaches the eye from a light in each direction. It comes from each technique's own shader, "
        "for the material of the selected node.");
    const ImVec2 origin((area.min.x + area.max.x) / 2, area.max.y);
    const float radius = origin.x - area.min.x;
    const auto at = [&](double degrees, double length) {
        const double angle = glm::radians(degrees);
        return ImVec2(origin.x + static_cast<float>(length * std::sin(angle)) * radius,
                      origin.y - static_cast<float>(length * std::cos(angle)) * radius);
    };
    for (const double length : {0.5, 1.0}) {
        std::vector<ImVec2> arc;
        for (int degrees = -90; degrees <= 90; degrees += 5) {
            arc.push_back(at(degrees, length));
        }
        paintCurve(arc, kRaisedColor, 1);
    }
    paintCurve({at(-90, 1), at(90, 1)}, kFaintColor, 1);
    paintCurve({at(0, 1), origin, at(incidenceDegrees_, 1)}, kRaisedColor, 1);
    paintCurve({origin, at(-incidenceDegrees_, 1)}, kFaintColor, 1);
    const ImVec2 eye = at(-incidenceDegrees_, 1);
    ImGui::GetWindowDrawList()->AddCircleFilled(eye, em(0.3F), kTextColor);
    paintText({std::max(eye.x - em(2), area.min.x), eye.y - em(1.4F)}, "eye", kDimColor);

    double peak = 1e-6;
    for (const auto& [revision, lobe] : lobes_) {
        peak = lobe.empty() ? peak : std::max(peak, extremeOf(lobe).value);
    }
    for (std::size_t index = 0; index < session.techniques.size(); ++index) {
        std::vector<ImVec2> points;
        for (const LobeSample& sample : lobes_[session.techniques[index].revision]) {
            points.push_back(at(sample.degrees, sample.value > 0 ? std::min(sample.value / peak, 1.0) : 0));
        }
        paintCurve(points, techniqueColor(index), em(index == session.techniques.selected() ? 0.15F : 0.11F));
    }
    const std::string scale = fmt::format("peak {:.3g}", peak);
    paintText({area.max.x - textWidth(scale), area.min.y - em(0.2F)}, scale, kDimColor);

    ImGui::Checkbox("Diffuse", &withDiffuse_);
    showTooltip("Without it, only the highlight is plotted.");
    ImGui::SameLine(0, em(1));
    ImGui::SetNextItemWidth(-FLT_MIN);
    ImGui::SliderFloat("##incidence", &incidenceDegrees_, 0, 89, "eye at %.0f°",
                       ImGuiSliderFlags_AlwaysClamp);
}

}  // namespace shadelab::viewer
