#pragma once

#include <cstdint>

namespace shadelab::viewer {

/// A number above 0 that was never given before, for telling versions of a thing apart. Main thread only.
inline std::uint64_t nextSerial() {
    static std::uint64_t last = 0;
    return ++last;
}

}  // namespace shadelab::viewer
