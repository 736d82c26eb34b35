#include "app/viewer/ui/panels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "app/viewer/state/technique_edits.hpp"
#include "app/viewer/ui/actions.hpp"
#include "app/viewer/ui/widgets.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "technique/post_chain.hpp"

namespace shadelab::viewer {
namespace {

/// The controls of one frame. Each offers a whole new technique, and the last offer is taken.
class TechniqueControls {
public:
    explicit TechniqueControls(UiState& ui) : ui_(ui), technique_(ui.session.selectedTechnique()) {}

    void show() {
        showSpelling();
        showModels();
        showParameters();
        showOptions(true);
        if (!technique_.model->is<WholeShader>()) {
            ImGui::Separator();
            showOptions(false);
        }
        showInputs();
        if (offer_) {
            ui_.attempt([&] { ui_.session.setSelectedTechnique(*offer_); });
        }
    }

private:
    void showSpelling() {
        std::string text = toString(technique_);
        ImGui::SetNextItemWidth(-FLT_MIN);
        pushFont(Font::Mono);
        const bool entered = editText("##spelling", text, ImGuiInputTextFlags_EnterReturnsTrue);
        ImGui::PopFont();
        showTooltip("The technique as -t takes it. Type another and press Enter.");
        if (entered) {
            ui_.attempt([&] { offer_ = parseTechnique(text); });
        }
    }

    /// A line of a drop-down list; one that is refused is greyed out and gives the reason.
    void showCandidate(const std::string& name, const std::string& help, bool current,
                       const Technique& candidate) {
        const IdScope scope(name.c_str());
        const std::optional<std::string> refusal = ui_.session.whyNotDrawable(candidate);
        if (selectableRow(name, current, refusal.value_or(help), em(8.5F), !refusal)) {
            offer_ = candidate;
        }
    }

    void showModels() {
        const Model& current = *sceneTechniqueOf(technique_).model;
        labelRow("model", "The formula for the light that a surface reflects (M).");
        if (beginChoice("##model", toUtf8(pathFromUtf8(current.name).filename()))) {
            if (ui_.session.showsImageShader()) {
                const Technique source = plainTechnique(loadModel(kSourceModel));
                showCandidate(kSourceModel, source.model->help, current.name == kSourceModel, source);
            }
            for (const Model& model :
                 ui_.session.showsImageShader() ? std::span<const Model>() : builtInModels()) {
                showCandidate(model.name, model.help, model.name == current.name,
                              withModel(technique_, loadModel(model.name)));
            }
            if (selectableRow("Your own...", false, "A model or a shader, reloaded as you save it.",
                              em(8.5F))) {
                runChord(ui_, "Ctrl+O");
                ui_.opensTechnique = true;
            }
            ImGui::EndCombo();
        }
        showTooltip(current.help);
    }

    void showParameters() {
        std::size_t index = 0;
        for (const Parameter* parameter : parametersOf(technique_)) {
            // A built-in model's parameters show among the options.
            if (parameter == findParameter(technique_, parameter->name)) {
                const IdScope scope(index++);
                showParameter(*parameter);
            }
        }
        for (const Parameter& parameter : ui_.session.shaderParameters()) {
            const IdScope scope(index++);
            showParameter(parameter);
        }
    }

    void showInputs() {
        std::string file;
        for (const InputLine& line : ui_.session.shaderInputs()) {
            if (std::exchange(file, line.file) != line.file) {
                showHeading("Inputs of " + toUtf8(pathFromUtf8(file).filename()));
            }
            labelRow(line.name, line.name);
            ImGui::AlignTextToFramePadding();
            showText(line.value, kDimColor);
            showTooltip(line.note.empty() ? line.value : line.value + ": " + line.note);
        }
    }

    [[nodiscard]] std::vector<float> shownValue(const Parameter& parameter) const {
        const auto given = technique_.settings.find(parameter.name);
        try {
            return given != technique_.settings.end() ? parseArgument(parameter, given->second.text)
                                                      : valueOf(technique_, parameter);
        } catch (const InputError&) {
            return parameter.initial;  // The canvas shows the error.
        }
    }

    void showParameter(const Parameter& parameter) {
        std::vector<float> value = shownValue(parameter);
        labelRow(parameter.name,
                 fmt::format("{}: {}. Right-click to reset it.", parameter.name,
                             parameter.help.empty() ? "a uniform of your code" : parameter.help));
        bool changed = ImGui::IsItemClicked(ImGuiMouseButton_Right);
        if (changed) {
            value = parameter.initial;
        }
        if (editArgument(parameter, value)) {
            std::ranges::transform(value, value.begin(), [&](float x) { return parameter.nearestValue(x); });
            changed = true;
        }
        if (changed && std::all_of(value.begin(), value.end(), [](float x) { return std::isfinite(x); })) {
            offer_ = !technique_.model->is<WholeShader>()
                         ? withArgument(technique_, parameter, value)
                         : withSetting(technique_, parameter,
                                       value == parameter.initial ? std::vector<float>() : value);
        }
    }

    void showOptions(bool inEffect) {
        for (const Option& option : techniqueOptions()) {
            const std::optional<std::string> unused = option.whyUnused(technique_);
            if (unused.has_value() != inEffect) {
                const IdScope scope(option.name.c_str());
                showOption(option, unused);
            }
        }
    }

    void showOption(const Option& option, const std::optional<std::string>& unused) {
        if (option.kind == Option::Kind::Integer || option.kind == Option::Kind::Real) {
            // A number shows beneath the choice that brings it in.
            if (!unused) {
                showNumber(option);
            }
            return;
        }
        const std::string help = unused ? option.help + "\n\nNo effect here: " + *unused + "." : option.help;
        const std::string value = option.get(technique_);
        ImGui::BeginDisabled(unused.has_value());
        labelRow(option.name, help);
        if (beginChoice("##value", value.empty() ? "none" : value,
                        isDefault(option, technique_) ? kTextColor
                                                      : techniqueColor(ui_.session.techniques.selected()))) {
            showText(option.help, kDimColor);
            ImGui::Separator();
            for (const Choice& choice : choicesOf(option)) {
                showCandidate(choice.name.empty() ? "none" : choice.name, choice.help, choice.name == value,
                              withOption(technique_, option, choice.name));
            }
            ImGui::EndCombo();
        }
        ImGui::EndDisabled();
        showTooltip(help);
    }

    static std::vector<Choice> choicesOf(const Option& option) {
        if (option.kind == Option::Kind::Choice) {
            return option.choices;
        }
        std::vector<Choice> models = {{"", "One model at every distance."}};
        for (const Model& model : builtInModels()) {
            models.push_back({model.name, model.help});
        }
        return models;
    }

    void showNumber(const Option& option) {
        const bool whole = option.kind == Option::Kind::Integer;
        const double old = parseNumber(option.get(technique_)).value_or(0);
        double value = old;
        labelRow("   " + option.name, option.help);
        const char* format = whole ? "%.0f" : old < 0.01 ? "%.5f" : "%.3f";
        const bool wide = option.max > 16 || option.max <= 1;
        const bool changed =
            ImGui::SliderScalar("##value", ImGuiDataType_Double, &value, &option.min, &option.max, format,
                                ImGuiSliderFlags_AlwaysClamp | (wide ? ImGuiSliderFlags_Logarithmic : 0));
        showTooltip(option.help + " Ctrl+click to type a value.");
        if (changed && std::isfinite(value)) {
            offer_ = withNumber(option, whole ? std::round(value) : value);
        }
        if (option.name == "threshold") {
            showFpsHold();
        }
    }

    [[nodiscard]] Technique withNumber(const Option& option, double value) const {
        Technique exact = withOption(technique_, option, fmt::format("{}", value));
        if (option.kind != Option::Kind::Integer || !whyRefused(exact)) {
            return exact;
        }
        // Such a number must be a power of two.
        return withOption(technique_, option,
                          std::to_string(std::bit_floor(static_cast<unsigned>(value * 1.41))));
    }

    void showFpsHold() {
        TechniqueList& techniques = ui_.session.techniques;
        const std::optional<float> held = techniques[techniques.selected()].heldFps;
        const char* help =
            "Holds a frame rate by moving the threshold: up when frames are late, down when there is time to "
            "spare. The rate is this technique's own, without the panels and the other techniques.";
        labelRow("   hold FPS", help);
        bool holds = held.has_value();
        const double nowMs =
            ui_.session.comparison.reading(techniques.selected()).milliseconds.value_or(1000.0 / 30);
        float fps = held.value_or(std::clamp(std::round(1000 / static_cast<float>(nowMs)), 1.0F, 1000.0F));
        bool changed = ImGui::Checkbox("##holds", &holds);
        showTooltip(help);
        ImGui::SameLine();
        ImGui::SetNextItemWidth(-FLT_MIN);
        if (ImGui::SliderFloat("##fps", &fps, 1, 1000, "%.0f FPS",
                               ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp)) {
            changed = holds = true;
        }
        if (changed) {
            techniques.holdFps(techniques.selected(), holds ? std::optional(fps) : std::nullopt);
        }
    }

    UiState& ui_;
    Technique technique_;
    std::optional<Technique> offer_;
};

}  // namespace

void showTechniqueControls(UiState& ui) {
    showHeading("Options of " + letterOf(ui.session.techniques.selected()));
    ImGui::BeginChild("options", {0, std::max(ImGui::GetContentRegionAvail().y, em(14))});
    TechniqueControls(ui).show();
    ImGui::EndChild();
}

}  // namespace shadelab::viewer
