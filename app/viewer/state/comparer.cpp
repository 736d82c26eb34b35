#include "app/viewer/state/comparer.hpp"

namespace shadelab::viewer {

void BackgroundComparer::start(Picture reference, std::vector<Picture> others) {
    job_ = std::async(std::launch::async, [reference = std::move(reference), others = std::move(others)] {
        Results results;
        for (const Picture& other : others) {
            const ImageComparison found = compareImages(*reference.image, *other.image);
            results[other.entryId] = {
                reference.serial, other.serial, found.error,
                std::make_shared<const Image>(found.error.flipPatch > 0
                                                  ? withOutline(flipImage(found.flip), found.error.worstPatch)
                                                  : flipImage(found.flip)),
                std::make_shared<const Image>(
                    enlargedPair(*reference.image, *other.image, found.error.worstPatch))};
        }
        return results;
    });
}

bool BackgroundComparer::collect(int waitMs) {
    if (!running() || job_.wait_for(std::chrono::milliseconds(waitMs)) != std::future_status::ready) {
        return false;
    }
    for (auto& [entryId, comparison] : job_.get()) {
        latest_[entryId] = std::move(comparison);
    }
    return true;
}

const Comparison* BackgroundComparer::latest(std::uint64_t entryId) const {
    const auto found = latest_.find(entryId);
    return found != latest_.end() ? &found->second : nullptr;
}

}  // namespace shadelab::viewer
