#include <fmt/core.h>

#include <set>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "hosts/effect_file.hpp"
#include "hosts/retroarch.hpp"

namespace shadelab::retroarch {
namespace {

std::set<std::string> imagesIn(const std::string& folder) {
    static const std::set<std::string> extensions = {".png", ".jpg", ".jpeg", ".webp",
                                                     ".bmp", ".tga", ".gif"};
    std::set<std::string> files;
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(pathFromUtf8(folder), ignored)) {
        if (extensions.contains(extensionOf(entry.path())) &&
            !toUtf8(entry.path().filename()).starts_with('.')) {
            files.insert(toUtf8(entry.path()));
        }
    }
    if (files.empty()) {
        throw InputError(folder + " holds no image to take as a game's frame");
    }
    return files;
}

}  // namespace

std::vector<Channel> loadGameFrames(const std::vector<std::string>& sources) {
    std::vector<Channel> frames;
    for (const std::string& source : sources) {
        std::error_code ignored;
        for (const std::string& file : std::filesystem::is_directory(pathFromUtf8(source), ignored)
                                           ? imagesIn(source)
                                           : std::set{source}) {
            if (frames.size() == limits::kGameFrames) {
                throw InputError(
                    fmt::format("a preset takes at most {} frames of games", limits::kGameFrames));
            }
            const Channel& frame = frames.emplace_back(loadChannel(file));
            if (frame.kind != Channel::Kind::Image) {
                throw InputError(file + " is no flat image, so it cannot be a game's frame");
            }
        }
    }
    return frames;
}

}  // namespace shadelab::retroarch
