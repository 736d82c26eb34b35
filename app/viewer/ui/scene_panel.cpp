#include "app/viewer/ui/panels.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "app/viewer/ui/actions.hpp"
#include "app/viewer/ui/widgets.hpp"
#include "core/limits.hpp"
#include "core/path.hpp"
#include "scenefile/schema.hpp"

namespace shadelab::viewer {
namespace {

constexpr std::array<const char*, 3> kLightTypeNames = {"point", "spot", "directional"};

std::string labelOfNode(const Node& node) {
    if (!node.name.empty()) {
        return node.name;
    }
    if (node.light) {
        return std::string(kLightTypeNames[static_cast<std::size_t>(node.light->type)]) + " light";
    }
    if (node.model) {
        return toUtf8(node.model->file.filename());
    }
    return node.parts.empty() ? "group" : "mesh";
}

void showNodes(const std::vector<Node>& nodes, NodePath& path, NodePath& selected) {
    for (std::size_t index = 0; index < nodes.size(); ++index) {
        const Node& node = nodes[index];
        const IdScope scope(index);
        path.push_back(index);
        const ImGuiTreeNodeFlags flags = ImGuiTreeNodeFlags_OpenOnArrow | ImGuiTreeNodeFlags_SpanAvailWidth |
                                         (node.children.empty() ? ImGuiTreeNodeFlags_Leaf : 0) |
                                         (path == selected ? ImGuiTreeNodeFlags_Selected : 0);
        const ImVec2 place = ImGui::GetCursorScreenPos();
        const float room = ImGui::GetContentRegionAvail().x - em(1.6F);
        const bool open = ImGui::TreeNodeEx("##node", flags);
        if (ImGui::IsItemClicked() && !ImGui::IsItemToggledOpen()) {
            selected = path == selected ? NodePath() : path;
        }
        if (ImGui::IsItemVisible()) {
            paintText({place.x + em(1.6F), place.y}, labelOfNode(node),
                      node.light && path != selected ? kWarningColor : kTextColor, room);
        }
        if (open) {
            showNodes(node.children, path, selected);
            ImGui::TreePop();
        }
        path.pop_back();
    }
}

bool editNumber(const char* label, float& value, float min, float max, ImGuiSliderFlags flags = 0) {
    const IdScope scope(label);
    labelRow(label);
    return ImGui::SliderFloat("##value", &value, min, max, "%.2f", flags | ImGuiSliderFlags_AlwaysClamp);
}

bool editColorRow(const char* label, glm::vec3& color) {
    labelRow(label);
    return editColor(label, color);
}

/// An edit is taken only if `isSound` accepts it, so that the scene can always be saved and read again.
template <typename Vector>
bool editVector(const char* label, Vector& vector, float speed,
                bool (*isSound)(const glm::dvec3&) = nullptr) {
    constexpr double kLimit = 1e9;
    constexpr double kNegativeLimit = -kLimit;
    const IdScope scope(label);
    labelRow(label);
    glm::dvec3 value = vector;
    if (!ImGui::DragScalarN("##value", ImGuiDataType_Double, &value.x, 3, speed, &kNegativeLimit, &kLimit,
                            "%.2f", ImGuiSliderFlags_AlwaysClamp) ||
        (isSound != nullptr && !isSound(value))) {
        return false;
    }
    vector = value;
    return true;
}

template <typename Motion>
bool editTurn(const char* label, std::optional<Motion>& motion) {
    const IdScope scope(label);
    labelRow(label, "In degrees a second; 0 stops it.");
    auto speed = static_cast<float>(motion ? motion->degreesPerSecond : 0);
    if (!ImGui::DragFloat("##speed", &speed, 0.5F, -3600, 3600, "%.0f °/s", ImGuiSliderFlags_AlwaysClamp)) {
        return false;
    }
    Motion changed = motion.value_or(Motion());
    changed.degreesPerSecond = speed;
    motion = speed != 0 ? std::optional(changed) : std::nullopt;
    return true;
}

bool editTransform(Node& node, float reach) {
    showHeading("Transform");
    bool changed = editVector("position", node.translation, 0.003F * reach);
    // Angles are kept while they are dragged, since a rotation has several sets of them.
    static glm::dvec3 degrees;
    if (!ImGui::IsAnyItemActive()) {
        degrees = degreesFromRotation(node.rotation) + 0.0;
    }
    if (editVector("rotation", degrees, 0.5F)) {
        node.rotation = rotationFromDegrees(degrees);
        changed = true;
    }
    changed |=
        editVector("scale", node.scale, 0.01F, [](const glm::dvec3& s) { return s.x * s.y * s.z != 0; });
    changed |= editTurn("spin", node.spin);
    changed |= editTurn("orbit", node.orbit);
    return changed;
}

bool editLight(Light& light) {
    showHeading("Light");
    labelRow("type");
    int type = static_cast<int>(light.type);
    bool changed =
        ImGui::Combo("##type", &type, kLightTypeNames.data(), static_cast<int>(kLightTypeNames.size()));
    if (changed) {
        // What the new type has no use for goes back to its default, as a scene file has no key for it.
        const auto newType = static_cast<LightType>(type);
        const Light defaults;
        light = {newType, light.color, light.ambient,
                 newType == LightType::Directional ? defaults.attenuation : light.attenuation,
                 newType == LightType::Point ? defaults.direction : light.direction};
    }
    changed |= editColorRow("color", light.color);
    changed |= editColorRow("ambient", light.ambient);
    if (light.type != LightType::Directional) {
        changed |= editVector("attenuation", light.attenuation, 0.005F, [](const glm::dvec3& k) {
            return std::min({k.x, k.y, k.z}) >= 0 && k.x + k.y + k.z > 0;
        });
    }
    if (light.type != LightType::Point) {
        changed |= editVector("direction", light.direction, 0.01F,
                              [](const glm::dvec3& d) { return glm::length(d) > 0; });
    }
    if (light.type == LightType::Spot) {
        changed |= editNumber("cutoff", light.cutoffDegrees, 0.1F, 90);
        changed |= editNumber("exponent", light.exponent, 0, 128);
    }
    return changed;
}

bool editMaterial(Material& material) {
    showHeading(material.name.empty() ? "Material" : "Material " + material.name);
    bool changed = editColorRow("diffuse", material.diffuse);
    changed |= editColorRow("specular", material.specular);
    changed |= editColorRow("ambient", material.ambient);
    changed |= editColorRow("emissive", material.emissive);
    changed |=
        editNumber("shininess", material.shininess, 1, limits::kShininess, ImGuiSliderFlags_Logarithmic);
    changed |= editNumber("roughness", material.roughness, 0, 1);
    changed |= editNumber("metallic", material.metallic, 0, 1);
    changed |= editNumber("clear coat", material.clearcoat, 0, 1);
    changed |= editNumber("transmission", material.transmission, 0, 1);
    changed |= material.blends && editNumber("alpha", material.alpha, 0, 1);
    return changed;
}

/// Also those below it, so that a model's materials are at hand without opening its tree.
bool editMaterials(const Node& node) {
    constexpr std::size_t kMostShown = 16;
    std::set<const Material*> shown;
    bool changed = false;
    forEachNode(node, [&](const Node& below) {
        for (const Part& part : below.parts) {
            if (part.material && shown.size() < kMostShown && shown.insert(part.material.get()).second) {
                const IdScope scope(shown.size());
                changed |= editMaterial(*part.material);
            }
        }
    });
    return changed;
}

bool editEnvironment(UiState& ui) {
    Scene& scene = ui.session.document.scene();
    Environment& environment = scene.environment;
    bool changed = false;
    showHeading("Environment");
    labelRow("map", "Light from all around. An .hdr or .exr file can also be dropped on the window.");
    if (beginChoice("##map",
                    environment.map ? toUtf8(pathFromUtf8(environment.map->source).filename()) : "none")) {
        if (ImGui::Selectable("none")) {
            environment = {};
            changed = true;
        }
        if (ImGui::Selectable(kStudio)) {
            ui.session.setEnvironment(kStudio);
        }
        if (ImGui::Selectable("Open a file...")) {
            runChord(ui, "Ctrl+O");
        }
        ImGui::EndCombo();
    }
    if (environment.map) {
        changed |= editNumber("intensity", environment.intensity, 0, 20, ImGuiSliderFlags_Logarithmic);
        changed |= editNumber("rotation", environment.rotationDegrees, -180, 180);
        labelRow("visible", "Draws it as the background.");
        changed |= ImGui::Checkbox("##visible", &environment.visible);
    }
    labelRow("tone mapping", "How light past white is shown.");
    const std::vector<std::string> curves = schema::namesOf(scene.tonemap);
    if (beginChoice("##tonemap", curves[static_cast<std::size_t>(scene.tonemap)])) {
        for (std::size_t curve = 0; curve < curves.size(); ++curve) {
            if (ImGui::Selectable(curves[curve].c_str())) {
                scene.tonemap = static_cast<Tonemap>(curve);
                changed = true;
            }
        }
        ImGui::EndCombo();
    }
    changed |= editNumber("exposure", scene.exposure, -8, 8);
    return changed;
}

bool showTreeButtons(UiState& ui) {
    Scene& scene = ui.session.document.scene();
    View& view = ui.session.view;
    bool changed = false;
    if (ImGui::Button("Frame")) {
        runChord(ui, "F");
    }
    showTooltip("Moves the camera to show the selected node, or everything (F).");
    ImGui::SameLine();
    std::size_t lights = 0;
    forEachNodeOf(scene, [&](const Node& node) { lights += node.light ? 1 : 0; });
    ImGui::BeginDisabled(lights >= limits::kLights);
    if (ImGui::Button("Add light")) {
        view.selectedNode = {scene.nodes.size()};
        Node& node = scene.nodes.emplace_back();
        node.translation = glm::mix(view.shot.camera.position, view.shot.camera.target, 0.3F);
        node.light = Light{.color = glm::vec3(0.5F)};
        changed = true;
    }
    ImGui::EndDisabled();
    ImGui::SameLine();
    ImGui::BeginDisabled(view.selectedNode.size() != 1 || nodeAt(scene, view.selectedNode) == nullptr);
    if (ImGui::Button("Delete")) {
        scene.nodes.erase(scene.nodes.begin() + static_cast<std::ptrdiff_t>(view.selectedNode.front()));
        view.selectedNode.clear();
        changed = true;
    }
    ImGui::EndDisabled();
    showTooltip("Deletes a node of the top level. Ctrl+Z brings it back.");
    return changed;
}

// These values are the scene's, so they are saved with it and hold for every technique that sets none.
void showShaderInputs(Session& session) {
    showParagraph("These uniforms are saved with the scene, and so are the mouse and the channels.");
    std::size_t index = 0;
    for (const Parameter& parameter : session.shaderParameters()) {
        const IdScope scope(index++);
        std::vector<float> value = parameter.initial;
        labelRow(parameter.name);
        if (editArgument(parameter, value) &&
            std::all_of(value.begin(), value.end(), [](float x) { return std::abs(x) < 1e30F; })) {
            shaderNodeOf(session.document.scene()).uniforms[parameter.name] = value;
            session.document.edited();
        }
    }
}

}  // namespace

void showScenePanel(UiState& ui) {
    Document& document = ui.session.document;
    View& view = ui.session.view;
    showHeading(document.name() + (document.hasUnsavedEdits() ? " (edited)" : ""));
    if (ui.session.showsImageShader()) {
        showShaderInputs(ui.session);
        return;
    }
    ImGui::PushStyleColor(ImGuiCol_ChildBg, kWellColor);
    ImGui::BeginChild("tree", {0, std::max(0.18F * ImGui::GetWindowHeight(), em(4))});
    ImGui::Dummy({0, 0});
    NodePath path;
    showNodes(document.scene().nodes, path, view.selectedNode);
    ImGui::EndChild();
    ImGui::PopStyleColor();
    bool changed = showTreeButtons(ui);

    ImGui::BeginChild("properties");
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.2F), ImGui::GetStyle().FramePadding.y});
    if (Node* node = nodeAt(document.scene(), view.selectedNode)) {
        changed |= node->light && editLight(*node->light);
        changed |= editMaterials(*node);
        changed |= editTransform(*node, glm::distance(view.shot.camera.position, view.shot.camera.target));
    } else {
        showParagraph(
            "Select a node to edit its material, light or transform. Lights can also be dragged in the "
            "view.");
        changed |= editColorRow("background", document.scene().background);
        editNumber("field of view", view.shot.camera.fovYDegrees, 5, 120);
        changed |= editEnvironment(ui);
    }
    ImGui::PopStyleVar();
    ImGui::EndChild();
    if (changed) {
        document.edited();
    }
}

}  // namespace shadelab::viewer
