#pragma once

#include "core/error.hpp"
#include "shadelab/error.hpp"

namespace shadelab::lab {

/// Runs the body of a public function, whose callers cannot name the internal exceptions.
template <typename Body>
auto withPublicErrors(const Body& body) {
    try {
        return body();
    } catch (const InputError& error) {
        throw Error(Error::Kind::Input, error.what());
    } catch (const DeviceError& error) {
        throw Error(Error::Kind::Device, error.what());
    }
}

inline int checkedThreads(int threads) {
    if (threads < 0 || threads > 1024) {
        throw InputError("a count of threads is from 0 to 1024, not " + std::to_string(threads));
    }
    return threads;
}

}  // namespace shadelab::lab
