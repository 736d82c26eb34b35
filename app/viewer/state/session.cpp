#include "app/viewer/state/session.hpp"

#include <algorithm>
#include <utility>

#include "app/viewer/state/shader_outline.hpp"
#include "app/viewer/state/technique_edits.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "hosts/effect_file.hpp"
#include "io/files.hpp"
#include "io/images/panorama_file.hpp"
#include "scenefile/scene_file.hpp"
#include "technique/user_model.hpp"

namespace shadelab::viewer {

Session::Session(Opening opening, RendererFactory factory)
    : document(std::move(opening.source), std::move(opening.scene), std::move(opening.overrides)),
      techniques(opening.techniques),
      comparison(techniques, std::move(factory)),
      view{opening.shot, opening.fixedSize, opening.gpu} {
    view.mode = techniques.size() == 1 ? Mode::Single : techniques.size() == 2 ? Mode::Wipe : Mode::Grid;
    view.playing = showsImageShader() && view.shot.seconds == 0;
}

void Session::setMode(Mode mode) {
    if (mode != Mode::Single && techniques.size() == 1) {
        const Technique next = withNextModel(selectedTechnique(), 1, view.shot.renderer);
        techniques.add(whyNotDrawable(next) ? Technique() : next);
    }
    view.mode = mode;
}

ShaderNode Session::shaderNode() const {
    ShaderNode found;
    forEachNodeOf(document.scene(), [&](const Node& node) { found = node.shader.value_or(found); });
    return found;
}

bool Session::simulates() const {
    return std::any_of(techniques.entries().begin(), techniques.entries().end(),
                       [&](const Entry& entry) { return feedsBack(entry.technique, document.scene()); });
}

const std::vector<Parameter>& Session::shaderParameters() {
    const std::pair revision(document.revision(), techniques[techniques.selected()].revision);
    if (std::exchange(parametersRevision_, revision) != revision) {
        const ShaderNode node = shaderNode();
        parameters_ = outlineOf(node, selectedTechnique()).parameters;
        inputs_ = describeInputs(frameAt(document.scene(), 0), selectedTechnique());
        for (Parameter& parameter : parameters_) {
            if (const auto given = node.uniforms.find(parameter.name); given != node.uniforms.end()) {
                const std::size_t components = parameter.initial.size();
                parameter.initial = given->second;
                parameter.initial.resize(components, given->second.front());
            }
        }
    }
    return parameters_;
}

const std::vector<InputLine>& Session::shaderInputs() {
    shaderParameters();
    return inputs_;
}

std::optional<std::string> Session::whyNotDrawable(const Technique& technique) const {
    const std::optional<std::string> reason = whyRefused(technique, view.shot.renderer);
    return reason ? reason : whyRefused(technique, shaderNode());
}

void Session::requireDrawable(const Technique& technique) const {
    if (const std::optional<std::string> reason = whyNotDrawable(technique)) {
        throw InputError(*reason);
    }
}

void Session::compareWith(const Technique& technique) {
    requireDrawable(technique);
    techniques.add(technique);
    if (view.mode == Mode::Single) {
        view.mode = Mode::Wipe;
    }
}

void Session::setSelectedTechnique(const Technique& technique) {
    requireDrawable(technique);
    techniques.set(techniques.selected(), technique);
}

std::optional<std::string> Session::whyRendererRefused(RendererKind kind) const {
    for (std::size_t index = 0; index < techniques.size(); ++index) {
        if (const std::optional<std::string> reason = whyRefused(techniques[index].technique, kind)) {
            return "Technique " + letterOf(index) + ": " + *reason;
        }
    }
    return std::nullopt;
}

void Session::openScene(const std::string& source) {
    // The look that the command line asked for goes with the session, but each model has its own up.
    SceneOverrides overrides = document.overrides();
    overrides.up.reset();
    overrides = overrides.environment.empty()
                    ? SceneOverrides{.tonemap = overrides.tonemap, .exposure = overrides.exposure}
                    : overrides;
    document = Document(source, loadScene(source, view.shot.settings.size, overrides), overrides);
    view.shot.camera = document.scene().camera;
    view.shot.seconds = 0;
    view.shot.mouse = view.shot.click = std::nullopt;
    view.shot.channels.clear();
    view.shot.uniforms.clear();
    view.shot.bindings.clear();
    view.shot.inputsFile.clear();
    view.playing = showsImageShader();
    view.selectedNode.clear();
    winner_.reset();
    if (showsImageShader()) {
        view.shot.renderer = RendererKind::Gl;
        view.shot.settings.view = DebugView::Shaded;
    }
    // The techniques that belong to the old scene go.
    const auto isStale = [&](const Technique& technique) {
        return whyRefused(technique, shaderNode()) ||
               (showsImageShader() && (technique.model->effect() || !technique.settings.empty()));
    };
    for (std::size_t index = techniques.size(); index-- > 1;) {
        if (isStale(techniques[index].technique)) {
            techniques.remove(index);
        }
    }
    if (isStale(techniques[0].technique)) {
        techniques.set(0, parseTechnique(defaultTechniqueFor(document.scene())));
    }
}

void Session::setEnvironment(const std::string& nameOrPath) {
    if (showsImageShader()) {
        throw InputError("an image shader has no use for an environment");
    }
    setEnvironmentMap(document.scene(), loadEnvironment(nameOrPath));
    view.selectedNode.clear();
    document.edited();
}

bool Session::takesAsTechnique(const std::string& path) const {
    const std::filesystem::path file = pathFromUtf8(path);
    if (!isEffectFile(file)) {
        return isBrdfFile(file);
    }
    return !isWholeShader(file) ||
           (!showsImageShader() && outlineOf({}, plainTechnique(loadModel(path))).readsMesh);
}

void Session::openShader(const std::string& path) {
    for (std::size_t index = 0; index < techniques.size(); ++index) {
        if (techniques[index].technique.model->name == path) {
            techniques.select(index);
            return;
        }
    }
    compareWith(plainTechnique(loadModel(path)));
}

void Session::saveScene(const std::filesystem::path& path) {
    document.save(path, view.shot);
}

void Session::setWinner(Winner winner) {
    view.fixedSize = winner.size();
    winner_ = std::move(winner);
    winnerEntry_ = 0;
}

Winner& Session::requireWinner() {
    if (!winner_) {
        throw InputError("tuning has found no winner in this scene yet");
    }
    return *winner_;
}

std::optional<std::size_t> Session::winnerIndex() const {
    const std::vector<Entry>& entries = techniques.entries();
    const auto entry = std::ranges::find(entries, winnerEntry_, &Entry::id);
    return entry != entries.end() ? std::optional(static_cast<std::size_t>(entry - entries.begin()))
                                  : std::nullopt;
}

void Session::showWinner() {
    const Technique& technique = requireWinner().technique();
    if (const std::optional<std::size_t> index = winnerIndex()) {
        techniques.select(*index);
        setSelectedTechnique(technique);
    } else {
        compareWith(technique);
        winnerEntry_ = techniques.entries().back().id;
    }
}

void Session::keepEdit(std::size_t edit, bool isKept) {
    requireWinner().keep(edit, isKept);
    showWinner();
}

void Session::exportWinner(const std::filesystem::path& folder) {
    requireWinner().exportTo(folder);
    showWinner();
}

void Session::inspect() {
    inspection.follow(document, techniques[techniques.selected()], view.shot);
    if (!view.playing) {
        inspection.answer(comparison.device(RendererKind::Gl).renderer(), document, view.shot);
    }
}

bool Session::pollFiles(double nowMs) {
    const Camera before = document.scene().camera;
    const bool sceneChanged = document.poll(nowMs);
    // The user's viewpoint outlives a reload, unless it is the camera that they changed in the file.
    if (document.scene().camera != before) {
        view.shot.camera = document.scene().camera;
    }
    return techniques.poll(nowMs) || sceneChanged;
}

bool Session::runsContinuously() const {
    const auto holds = [&](const Tile& tile) {
        return tile.technique < techniques.size() && techniques[tile.technique].heldFps;
    };
    return view.playing || view.keepsTiming || std::any_of(tiles_.begin(), tiles_.end(), holds);
}

void Session::advanceTime(double nowMs) {
    view.playing = view.playing && isAnimated(document.scene());
    if (view.playing && playedAtMs_ && simulates()) {
        view.shot.seconds = (shaderFrameNumber(view.shot.seconds) + 1) / kShaderFramesPerSecond;
    } else if (view.playing && playedAtMs_) {
        // Time stands still behind a dialog or a minimised window.
        view.shot.seconds += std::min(nowMs - *playedAtMs_, 1000.0) / 1000;
    }
    playedAtMs_ = view.playing ? std::optional(nowMs) : std::nullopt;
}

void Session::restartIfBuffersAreLost() {
    const bool isFirst = simulatedTechniques_.empty();
    bool isLost = simulatedTechniques_.size() != techniques.size();
    simulatedTechniques_.resize(techniques.size());
    for (std::size_t index = 0; index < techniques.size(); ++index) {
        const Technique& technique = techniques[index].technique;
        isLost = !canRetune(std::exchange(simulatedTechniques_[index], technique), technique) || isLost;
    }
    const std::shared_ptr<const Effect> shader = shaderNode().effect;
    isLost = std::exchange(simulatedShader_, shader) != shader || isLost;
    isLost = std::exchange(simulatedSettings_, view.shot.settings) != view.shot.settings || isLost;
    view.shot.seconds = isLost && !isFirst ? 0 : view.shot.seconds;
}

std::vector<Tile> Session::tilesOn(Size canvas) const {
    return arrange({view.mode, techniques.size(), techniques.selected(), techniques.compared(), view.wipe,
                    view.fixedSize},
                   canvas);
}

const std::vector<Tile>& Session::draw(Size canvas, double nowMs) {
    advanceTime(nowMs);
    if (techniques.size() == 1) {
        view.mode = Mode::Single;
    }
    canvas_ = canvas;
    tiles_ = tilesOn(canvas);
    view.shot.settings.size = tiles_.front().pixels;

    if (simulates()) {
        restartIfBuffersAreLost();
    }

    Request request{view.shot};
    if (showsMap(view.mode)) {
        request.techniques.push_back(0);
    }
    for (const Tile& tile : tiles_) {
        request.techniques.push_back(tile.technique);
    }
    // A technique that is out of sight must keep its buffers up with the others.
    for (std::size_t index = 0; simulates() && index < techniques.size(); ++index) {
        if (std::find(request.techniques.begin(), request.techniques.end(), index) ==
            request.techniques.end()) {
            request.techniques.push_back(index);
        }
    }
    request.continuous = runsContinuously();
    // A draft of an image shader would be another picture, since the shader knows its size.
    request.allowsDrafts = !request.continuous && !showsMap(view.mode) && !showsImageShader();
    request.liveErrors = view.mode == Mode::Flip;
    request.gpu = view.gpu;
    comparison.draw(document, request, nowMs);
    return tiles_;
}

std::shared_ptr<const Image> Session::map() {
    const std::size_t compared = techniques.compared();
    if (view.mode == Mode::Flip) {
        return comparison.flipMap(compared);
    }
    const std::shared_ptr<const Image> reference = comparison.image(0);
    const std::shared_ptr<const Image> other = comparison.image(compared);
    const DifferenceKey key{comparison.pane(0).serial(), comparison.pane(compared).serial(), view.gain};
    if (key != differenceKey_ && reference && other && reference->size == other->size) {
        difference_ = std::make_shared<const Image>(differenceImage(*reference, *other, view.gain));
        differenceKey_ = key;
    }
    return difference_;
}

Image Session::screenshot() {
    std::shared_ptr<const Image> picture;
    const Size canvas = view.mode == Mode::Grid ? canvas_ : view.fixedSize.value_or(canvas_);
    return compose(
        canvas == canvas_ ? tiles_ : tilesOn(canvas), canvas, [&](std::size_t technique) -> const Image& {
            picture = showsMap(view.mode) ? map() : comparison.image(technique);
            if (!picture) {
                throw InputError("there is no picture of technique " + letterOf(technique) + " to save yet");
            }
            return *picture;
        });
}

std::vector<std::string> Session::problems() {
    std::vector<std::string> found;
    const auto note = [&](const std::string& problem) {
        if (!problem.empty() && std::find(found.begin(), found.end(), problem) == found.end()) {
            found.push_back(problem);
        }
    };
    note(document.error());
    for (std::size_t index = 0; index < techniques.size(); ++index) {
        const std::string& unreadable = techniques[index].reloader.error();
        note(unreadable.empty() ? comparison.pane(index).error() : unreadable);
    }
    return found;
}

}  // namespace shadelab::viewer
