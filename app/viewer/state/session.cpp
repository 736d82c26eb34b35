#include "app/viewer/state/session.hpp"

#include <algorithm>

#include "app/viewer/state/technique_edits.hpp"
#include "core/error.hpp"
#include "io/files.hpp"
#include "io/scenes/scene_file.hpp"

namespace shadelab::viewer {

bool isShaderFile(const std::filesystem::path& path) {
    return extensionOf(path) == ".glsl" || extensionOf(path) == ".brdf";
}

Session::Session(Opening opening, RendererFactory factory)
    : document(std::move(opening.source), std::move(opening.scene)),
      techniques(opening.techniques),
      comparison(techniques, std::move(factory)),
      view{opening.shot} {
    view.mode = techniques.size() == 1 ? Mode::Single : techniques.size() == 2 ? Mode::Wipe : Mode::Grid;
}

void Session::setMode(Mode mode) {
    if (mode != Mode::Single && techniques.size() == 1) {
        techniques.add(withNextModel(selectedTechnique(), 1, view.shot.renderer));
    }
    view.mode = mode;
}

void Session::requireDrawable(const Technique& technique) const {
    if (const std::optional<std::string> reason = whyRefused(technique, view.shot.renderer)) {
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
    document = Document(source, loadScene(source, view.shot.settings.size));
    view.shot.camera = document.scene().camera;
    view.shot.seconds = 0;
    view.playing = false;
    view.selectedNode.clear();
}

void Session::openShader(const std::string& path) {
    for (std::size_t index = 0; index < techniques.size(); ++index) {
        if (techniques[index].technique.model->name == path) {
            techniques.select(index);
            return;
        }
    }
    compareWith(withModel({}, loadModel(path)));
}

void Session::saveScene(const std::filesystem::path& path) {
    document.save(path, view.shot.camera, view.shot.settings.size);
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

const std::vector<Tile>& Session::draw(Size canvas, double nowMs) {
    view.playing = view.playing && isAnimated(document.scene());
    if (view.playing && playedAtMs_) {
        // Time stands still behind a dialog or a minimised window.
        view.shot.seconds += std::min(nowMs - *playedAtMs_, 1000.0) / 1000;
    }
    playedAtMs_ = view.playing ? std::optional(nowMs) : std::nullopt;
    if (techniques.size() == 1) {
        view.mode = Mode::Single;
    }
    canvas_ = canvas;
    tiles_ = arrange({view.mode, techniques.size(), techniques.selected(), techniques.compared(), view.wipe},
                     canvas);
    view.shot.settings.size = tiles_.front().picture.size;

    Request request{view.shot};
    if (showsMap(view.mode)) {
        request.techniques.push_back(0);
    }
    for (const Tile& tile : tiles_) {
        request.techniques.push_back(tile.technique);
    }
    request.continuous = runsContinuously();
    request.allowsDrafts = !request.continuous && !showsMap(view.mode);
    request.liveErrors = view.mode == Mode::Flip;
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
    return compose(tiles_, canvas_, [&](std::size_t technique) -> const Image& {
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
