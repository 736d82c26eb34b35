#pragma once

#include <deque>
#include <functional>

#include "core/stopwatch.hpp"
#include "render/renderer.hpp"

// A device whose time passes only when it is told to, so that tests of timing are exact and instant.
namespace shadelab::test {

struct VirtualTime {
    double milliseconds = 0;

    WallTime reader() {
        return [this] { return milliseconds; };
    }
};

class FakeClock final : public FrameClock {
public:
    /// From the true length of a span to what the clock says.
    using Distortion = std::function<std::optional<double>(double)>;

    FakeClock(std::string name, const VirtualTime& time, Distortion distort)
        : name_(std::move(name)), time_(time), distort_(std::move(distort)) {}

    [[nodiscard]] std::string name() const override { return name_; }
    void begin() override { start_ = time_.milliseconds; }
    void end() override { readings_.push_back(distort_(time_.milliseconds - start_)); }
    std::optional<double> take(bool /*wait*/) override {
        const std::optional<double> reading = readings_.at(0);
        readings_.pop_front();
        return reading;
    }

private:
    std::string name_;
    const VirtualTime& time_;
    Distortion distort_;
    double start_ = 0;
    std::deque<std::optional<double>> readings_;
};

/// What a frame of the fake renderer costs, and the flat grey that it shows.
struct FakeLook {
    double milliseconds = 10;
    int grey = 128;
    int spot = 0;  ///< The side of a white square in the corner.
};

class FakeRenderer final : public Renderer {
public:
    using Look = std::function<FakeLook(const Technique&, const Frame&)>;

    explicit FakeRenderer(Look look) : look_(std::move(look)) {}

    VirtualTime time;
    double compileMs = 0;
    int retunes = 0;

    [[nodiscard]] DeviceInfo device() const override { return {.name = "fake"}; }
    std::unique_ptr<Pipeline> createPipeline(const Technique& technique,
                                             const RenderSettings& settings) override {
        time.milliseconds += compileMs;
        return std::make_unique<FakePipeline>(*this, technique, settings);
    }
    std::vector<glm::vec3> reflectance(const Technique&, const Material&,
                                       std::span<const Directions>) override {
        return {};
    }
    std::vector<std::unique_ptr<FrameClock>> createClocks() override { return {}; }

private:
    class FakePipeline final : public Pipeline {
    public:
        FakePipeline(FakeRenderer& renderer, Technique technique, const RenderSettings& settings)
            : renderer_(renderer), technique_(std::move(technique)), settings_(settings) {}

        void draw(const Frame& frame) override {
            const FakeLook look = renderer_.look_(technique_, frame);
            renderer_.time.milliseconds += look.milliseconds;
            spot_ = look.spot;
            grey_ = static_cast<std::uint8_t>(look.grey);
        }
        void finish() override {}
        Image read() override {
            Image image(settings_.size, {grey_, grey_, grey_});
            for (int i = 0; i < spot_ * spot_; ++i) {
                image.at(i % spot_, i / spot_) = {255, 255, 255};
            }
            return image;
        }
        FrameCounts count(const Frame&) override { return {}; }
        void retune(const Technique& technique) override {
            technique_ = technique;
            ++renderer_.retunes;
        }
        [[nodiscard]] const RenderSettings& settings() const override { return settings_; }

    private:
        FakeRenderer& renderer_;
        Technique technique_;
        RenderSettings settings_;
        std::uint8_t grey_ = 0;
        int spot_ = 0;
    };

    Look look_;
};

}  // namespace shadelab::test
