#pragma once

#include <algorithm>

#include "measure/timing/sample.hpp"
#include "tests/support/fake_device.hpp"

namespace shadelab::test {

/// A GPU that works beside the processor, in virtual time.
class SimulatedGpu {
public:
    enum class Kind {
        Batching,   ///< Starts a frame when it is flushed. Its clock counts only work.
        Streaming,  ///< Starts each command as it comes. Its clock also counts waits for the processor.
        Tiling,     ///< Batches, and shades only the last of the frames between two flushes.
        Ramping,    ///< Batches, and reaches its full speed only after 800 ms of work.
        Skipping,   ///< Ignores flushes, and shades only the frame that a finish waits for.
    };

    SimulatedGpu(Kind kind, VirtualTime& time) : kind_(kind), time_(time) {}

    /// The processor culls first, and then the device has work to do.
    void draw(double cpuMs, double gpuMs) {
        time_.milliseconds += cpuMs;
        const double speed = kind_ == Kind::Ramping ? std::min(0.3 + 0.7 * workedMs_ / 800, 1.0) : 1;
        workedMs_ += gpuMs / speed;
        pendingMs_ = (kind_ == Kind::Tiling || kind_ == Kind::Skipping ? 0 : pendingMs_) + gpuMs / speed;
        if (kind_ == Kind::Streaming) {
            start();
        }
    }

    void flush() {
        if (kind_ != Kind::Skipping) {
            start();
        }
    }

    void finish() {
        start();
        time_.milliseconds = std::max(time_.milliseconds, busyUntilMs_ + kWakeUpMs);
    }

    Contender contender(double cpuMs, double gpuMs) {
        return {.run = [=, this](int /*round*/) { draw(cpuMs, gpuMs); },
                .finish = [this] { finish(); },
                .flush = [this] { flush(); },
                .queuesFrames = true};
    }

    std::vector<std::unique_ptr<FrameClock>> clocks() {
        std::vector<std::unique_ptr<FrameClock>> all;
        all.push_back(std::make_unique<Clock>(*this));
        return all;
    }

private:
    static constexpr double kWakeUpMs = 0.2;

    class Clock final : public FrameClock {
    public:
        explicit Clock(const SimulatedGpu& gpu) : gpu_(gpu) {}

        [[nodiscard]] std::string name() const override { return "elapsed"; }
        void begin() override { startMs_ = mark(); }
        void end() override { readings_.push_back(mark() - startMs_); }
        std::optional<double> take(bool /*wait*/) override {
            const double reading = readings_.at(0);
            readings_.pop_front();
            return reading;
        }

    private:
        [[nodiscard]] double mark() const {
            return gpu_.kind_ == Kind::Streaming ? std::max(gpu_.busyUntilMs_, gpu_.time_.milliseconds)
                                                 : gpu_.workedMs_;
        }

        const SimulatedGpu& gpu_;
        double startMs_ = 0;
        std::deque<double> readings_;
    };

    void start() { busyUntilMs_ = std::max(busyUntilMs_, time_.milliseconds) + std::exchange(pendingMs_, 0); }

    Kind kind_;
    VirtualTime& time_;
    double pendingMs_ = 0;
    double busyUntilMs_ = 0;
    double workedMs_ = 0;
};

/// A renderer whose frames are black, and cost what `cost` says on a simulated GPU.
class SimulatedRenderer final : public Renderer {
public:
    struct Cost {
        double cpuMs = 0;
        double gpuMs = 0;
    };

    explicit SimulatedRenderer(std::function<Cost(const Technique&)> cost) : cost_(std::move(cost)) {}

    VirtualTime time;

    [[nodiscard]] DeviceInfo device() const override {
        return {.name = "simulated", .maxTextureSide = 16384};
    }
    std::unique_ptr<Pipeline> createPipeline(const Technique& technique,
                                             const RenderSettings& settings) override {
        return std::make_unique<Queued>(gpu_, cost_(technique), settings);
    }
    std::vector<glm::vec3> reflectance(const Technique&, const Material&,
                                       std::span<const Directions>) override {
        return {};
    }
    std::vector<std::unique_ptr<FrameClock>> createClocks() override { return gpu_.clocks(); }

private:
    class Queued final : public Pipeline {
    public:
        Queued(SimulatedGpu& gpu, Cost cost, const RenderSettings& settings)
            : gpu_(gpu), cost_(cost), settings_(settings) {}

        void draw(const Frame&) override { gpu_.draw(cost_.cpuMs, cost_.gpuMs); }
        void finish() override { gpu_.finish(); }
        void flush() override { gpu_.flush(); }
        [[nodiscard]] bool queuesFrames() const override { return true; }
        Image read() override { return Image(settings_.size); }
        FrameCounts count(const Frame&) override { return {}; }
        void retune(const Technique&) override {}
        [[nodiscard]] const RenderSettings& settings() const override { return settings_; }

    private:
        SimulatedGpu& gpu_;
        Cost cost_;
        RenderSettings settings_;
    };

    std::function<Cost(const Technique&)> cost_;
    SimulatedGpu gpu_{SimulatedGpu::Kind::Batching, time};
};

}  // namespace shadelab::test
