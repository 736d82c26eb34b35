#pragma once

#include <cstdint>
#include <future>
#include <map>
#include <memory>
#include <vector>

#include "measure/image/image_metrics.hpp"

namespace shadelab::viewer {

/// A pane's picture, for another thread to read.
struct Picture {
    std::uint64_t entryId = 0;
    std::uint64_t serial = 0;
    std::shared_ptr<const Image> image;
};

struct Comparison {
    std::uint64_t referenceSerial = 0;
    std::uint64_t serial = 0;
    ImageError error;
    std::shared_ptr<const Image> flipMap;     ///< With the worst patch marked.
    std::shared_ptr<const Image> worstPatch;  ///< Of both pictures, enlarged.
};

/// Works out FLIP on another thread, since it takes longer than a frame should.
class BackgroundComparer {
public:
    /// Only when not running. The pictures have one size.
    void start(Picture reference, std::vector<Picture> others);
    [[nodiscard]] bool running() const { return job_.valid(); }
    /// Takes the results if they come within the time. True if they did.
    bool collect(int waitMs);

    /// The latest for the entry, which may be of older pictures; null if there is none.
    [[nodiscard]] const Comparison* latest(std::uint64_t entryId) const;
    void forget(std::uint64_t entryId) { latest_.erase(entryId); }

private:
    using Results = std::map<std::uint64_t, Comparison>;

    std::future<Results> job_;
    Results latest_;
};

}  // namespace shadelab::viewer
