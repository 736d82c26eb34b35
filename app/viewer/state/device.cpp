#include "app/viewer/state/device.hpp"

#include "measure/timing/bench.hpp"

namespace shadelab::viewer {

Device::Device(std::unique_ptr<Renderer> renderer)
    : renderer_(std::move(renderer)), info_(renderer_->device()) {}

bool Device::validateClocks() {
    if (clockReport_) {
        return false;
    }
    clockReport_ = checkClocks(*renderer_);
    return true;
}

std::unique_ptr<FrameClock> Device::createClock() const {
    for (std::unique_ptr<FrameClock>& clock : renderer_->createClocks()) {
        if (clockReport_ && clock->name() == clockReport_->name) {
            return std::move(clock);
        }
    }
    return nullptr;
}

}  // namespace shadelab::viewer
