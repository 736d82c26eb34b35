#include "export/hosts/host_renderer.hpp"

#include <set>

namespace shadelab {
namespace {

/// A written file holds its tolerances as literals, so each change of one makes a new pipeline. So do other
/// uniforms or images than the scene's, for an effect that does not list its own.
class RewrittenPipeline final : public Pipeline {
public:
    using Maker = std::function<std::unique_ptr<Pipeline>(const Technique&, const ShaderNode&)>;

    RewrittenPipeline(Maker make, const Technique& technique, const ShaderNode& node)
        : make_(std::move(make)), technique_(technique), node_(node), own_(make_(technique, node)) {}

    void catchUp(const Frame& frame, const Progress& progress) override {
        select(frame).catchUp(frame, progress);
    }
    void draw(const Frame& frame) override {
        select(frame).draw(frame);
        if (drawn_.insert(toString(technique_)).second) {
            frame_ = frame;
        }
    }
    [[nodiscard]] std::vector<std::string> passes() const override { return current().passes(); }
    void drawPasses(const Frame& frame, std::size_t count) override {
        select(frame).drawPasses(frame, count);
    }
    void finish() override { current().finish(); }
    void flush() override { current().flush(); }
    [[nodiscard]] bool queuesFrames() const override { return own_->queuesFrames(); }
    Image read() override { return current().read(); }
    FrameCounts count(const Frame& frame) override { return select(frame).count(frame); }
    void inspect(const Frame& frame, FrameInspector& inspector) override {
        select(frame).inspect(frame, inspector);
    }
    [[nodiscard]] const RenderSettings& settings() const override { return own_->settings(); }

    void retune(const Technique& technique) override {
        if (toString(technique) == toString(technique_)) {
            return;
        }
        own_ = make_(technique, node_);
        varied_.reset();
        technique_ = technique;
        // The caller may time at once what it has drawn before, and a first frame does more work.
        if (drawn_.contains(toString(technique))) {
            frame_.shader = node_;
            own_->draw(frame_);
            own_->finish();
        }
    }

private:
    [[nodiscard]] Pipeline& current() const { return varied_ ? *varied_ : *own_; }

    Pipeline& select(const Frame& frame) {
        const ShaderNode& node = frame.shader;
        const bool isOwn = effectOf(technique_, node_)->listsAllInputs ||
                           (node.uniforms == node_.uniforms && node.channels == node_.channels);
        varied_ = isOwn ? nullptr : make_(technique_, node);
        return current();
    }

    Maker make_;
    Technique technique_;
    const ShaderNode& node_;
    std::unique_ptr<Pipeline> own_;
    std::unique_ptr<Pipeline> varied_;
    std::set<std::string> drawn_;
    Frame frame_;
};

class HostRenderer final : public Renderer {
public:
    HostRenderer(Renderer& inner, const ExportHost& host, ShaderNode node)
        : inner_(inner), host_(host), node_(std::move(node)) {}

    [[nodiscard]] DeviceInfo device() const override { return inner_.device(); }

    std::unique_ptr<Pipeline> createPipeline(const Technique& technique,
                                             const RenderSettings& settings) override {
        // Code at every pixel needs no rewriting, and that includes all that the lab adds to while screening.
        if (host_.readBack == nullptr || technique.rate == Rate::Pixel) {
            return inner_.createPipeline(technique, settings);
        }
        return std::make_unique<RewrittenPipeline>(
            [this, settings](const Technique& wanted, const ShaderNode& node) {
                return inner_.createPipeline(host_.readBack(wanted, node), settings);
            },
            technique, node_);
    }

    std::vector<glm::vec3> reflectance(const Technique& technique, const Material& material,
                                       std::span<const Directions> directions) override {
        return inner_.reflectance(technique, material, directions);
    }

    std::vector<std::unique_ptr<FrameClock>> createClocks() override { return inner_.createClocks(); }

private:
    Renderer& inner_;
    const ExportHost& host_;
    ShaderNode node_;
};

}  // namespace

std::unique_ptr<Renderer> rendererAsHost(Renderer& renderer, const ExportHost& host, ShaderNode node) {
    return std::make_unique<HostRenderer>(renderer, host, std::move(node));
}

TuneResult runTuneFor(const ExportHost* host, Renderer& renderer, const Scene& scene,
                      const Technique& reference, TuneOptions options) {
    if (host == nullptr) {
        return runTune(renderer, scene, reference, options);
    }
    const ShaderNode node = frameAt(scene, options.startSeconds).shader;
    checkHostRuns(*host, reference, node);
    options.exportable = true;
    options.ignoresAlpha |= !host->can.alpha;
    options.movesWork = host->can.movedWork;
    options.promiseOf = host->promiseOf;
    return runTune(*rendererAsHost(renderer, *host, node), scene, reference, options);
}

}  // namespace shadelab
