#pragma once

#include <string>
#include <vector>

#include "app/viewer/state/comparison_renderer.hpp"
#include "app/viewer/state/inspection.hpp"
#include "app/viewer/state/layout.hpp"
#include "app/viewer/state/node_path.hpp"
#include "app/viewer/state/winner.hpp"
#include "shadergen/sources/input_table.hpp"

namespace shadelab::viewer {

/// What the viewer opens with.
struct Opening {
    std::string source;
    Scene scene;
    std::vector<Technique> techniques;
    Shot shot;                 ///< Its size is the canvas's business.
    SceneOverrides overrides;  ///< With which the scene was loaded.
    std::optional<Size> fixedSize;
    std::shared_ptr<const Gpu> gpu;
};

/// How the scene is looked at. Nothing here is an edit.
struct View {
    Shot shot;
    std::optional<Size> fixedSize;  ///< Of the pictures, which otherwise fill the canvas.
    std::shared_ptr<const Gpu>
        gpu;  ///< With one, times are also estimated for it, and so are profiles and tuning.
    Mode mode = Mode::Single;
    float wipe = 0.5F;
    int gain = 8;  ///< Of the amplified difference.
    bool playing = false;
    bool keepsTiming = false;
    NodePath selectedNode;
};

/// Everything that the panels show and change. It knows nothing of windows.
class Session {
public:
    Session(Opening opening, RendererFactory factory);

    Document document;
    TechniqueList techniques;
    ComparisonRenderer comparison;
    View view;
    Inspection inspection;  ///< After `comparison`, whose renderers it uses.

    /// A mode that compares gets a second technique if there is none.
    void setMode(Mode mode);
    /// Adds a technique beside the others, and shows it against them. Throws InputError.
    void compareWith(const Technique& technique);
    /// Throws InputError with the reason if the renderer refuses it.
    void setSelectedTechnique(const Technique& technique);
    [[nodiscard]] const Technique& selectedTechnique() const {
        return techniques[techniques.selected()].technique;
    }
    [[nodiscard]] std::optional<std::string> whyRendererRefused(RendererKind kind) const;

    /// Replaces the document, edits and all. Throws InputError, and then changes nothing.
    void openScene(const std::string& source);
    /// Lights the scene with kStudio or a file, as an edit. Throws InputError.
    void setEnvironment(const std::string& nameOrPath);
    /// Whether a file is better opened as a technique than as a scene: a model, or a shader made for meshes.
    [[nodiscard]] bool takesAsTechnique(const std::string& path) const;
    /// Adds a user's model or shader to the techniques, or selects it if it is there. Throws InputError.
    void openShader(const std::string& path);
    void saveScene(const std::filesystem::path& path);

    [[nodiscard]] bool showsImageShader() const { return effectOf(document.scene()) != nullptr; }
    /// Whether buffers feed back, so that time can only run on or start again.
    [[nodiscard]] bool simulates() const;
    /// The uniforms of the selected technique's whole shader, each with the scene's value as its initial one.
    const std::vector<Parameter>& shaderParameters();
    /// What that shader's other inputs get from the scene.
    const std::vector<InputLine>& shaderInputs();
    /// Why the technique cannot be drawn in this scene by this renderer, if so.
    [[nodiscard]] std::optional<std::string> whyNotDrawable(const Technique& technique) const;

    /// What tuning last found in this scene, or null.
    [[nodiscard]] const Winner* winner() const { return winner_ ? &*winner_ : nullptr; }
    /// Its place among the techniques, if it has one.
    [[nodiscard]] std::optional<std::size_t> winnerIndex() const;
    /// The pictures keep the size at which it was measured.
    void setWinner(Winner winner);
    /// Each of these needs a winner, selects it among the techniques, and throws InputError.
    void showWinner();
    void keepEdit(std::size_t edit, bool isKept);
    void exportWinner(const std::filesystem::path& folder);

    /// Brings `inspection` up to date with the selected technique. Its question waits while time runs.
    void inspect();

    /// Reloads what has changed on disk. True if anything to show has changed.
    bool pollFiles(double nowMs);
    /// Moves time on, and draws what a canvas of this size shows.
    const std::vector<Tile>& draw(Size canvas, double nowMs);
    /// Whether every frame has something new to draw.
    [[nodiscard]] bool runsContinuously() const;

    /// The difference or FLIP map that the mode shows; null while there is none.
    std::shared_ptr<const Image> map();
    /// The canvas as last drawn, without labels. One picture of a fixed size is not scaled.
    Image screenshot();
    /// Errors of files and shaders that stand at the moment.
    std::vector<std::string> problems();

private:
    struct DifferenceKey {
        std::uint64_t reference = 0;
        std::uint64_t compared = 0;
        int gain = 0;

        bool operator==(const DifferenceKey&) const = default;
    };

    void requireDrawable(const Technique& technique) const;
    [[nodiscard]] ShaderNode shaderNode() const;
    [[nodiscard]] Winner& requireWinner();
    [[nodiscard]] std::vector<Tile> tilesOn(Size canvas) const;
    void advanceTime(double nowMs);
    /// Buffers that are made anew would have to run through every frame so far, so time starts again.
    void restartIfBuffersAreLost();

    std::optional<Winner> winner_;
    std::uint64_t winnerEntry_ = 0;  ///< The id of the technique that shows it.
    Size canvas_;
    std::vector<Parameter> parameters_;
    std::vector<InputLine> inputs_;
    std::pair<std::uint64_t, std::uint64_t> parametersRevision_;  ///< Of the document and the technique.
    std::vector<Technique> simulatedTechniques_;
    std::shared_ptr<const Effect> simulatedShader_;
    RenderSettings simulatedSettings_;
    std::vector<Tile> tiles_;
    std::optional<double> playedAtMs_;
    DifferenceKey differenceKey_;
    std::shared_ptr<const Image> difference_;
};

}  // namespace shadelab::viewer
