#include "export/hosts/host_renderer.hpp"

#include <set>

#include "core/error.hpp"

namespace shadelab {
namespace {

/// A written file holds its tolerances as literals, so each change of one makes a new pipeline.
class RewrittenPipeline final : public Pipeline {
public:
    using Maker = std::function<std::unique_ptr<Pipeline>(const Technique&)>;

    RewrittenPipeline(Maker make, const Technique& technique)
        : make_(std::move(make)), name_(toString(technique)), inner_(make_(technique)) {}

    void catchUp(const Frame& frame, const Progress& progress) override { inner_->catchUp(frame, progress); }
    void draw(const Frame& frame) override {
        inner_->draw(frame);
        if (drawn_.insert(name_).second) {
            frame_ = frame;
        }
    }
    [[nodiscard]] std::vector<std::string> passes() const override { return inner_->passes(); }
    void drawPasses(const Frame& frame, std::size_t count) override { inner_->drawPasses(frame, count); }
    void finish() override { inner_->finish(); }
    void flush() override { inner_->flush(); }
    [[nodiscard]] bool queuesFrames() const override { return inner_->queuesFrames(); }
    Image read() override { return inner_->read(); }
    FrameCounts count(const Frame& frame) override { return inner_->count(frame); }
    [[nodiscard]] const RenderSettings& settings() const override { return inner_->settings(); }

    void retune(const Technique& technique) override {
        if (std::string name = toString(technique); name != name_) {
            inner_ = make_(technique);
            name_ = std::move(name);
            // The caller may time at once what it has drawn before, and a first frame does more work.
            if (drawn_.contains(name_)) {
                inner_->draw(frame_);
                inner_->finish();
            }
        }
    }

private:
    Maker make_;
    std::string name_;
    std::unique_ptr<Pipeline> inner_;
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
        if (host_.isWorthTrying != nullptr && !host_.isWorthTrying(technique)) {
            throw InputError(toString(technique) + " is not worth trying for this host");
        }
        return std::make_unique<RewrittenPipeline>(
            [this, settings](const Technique& wanted) {
                return inner_.createPipeline(host_.readBack(wanted, node_), settings);
            },
            technique);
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

}  // namespace shadelab
