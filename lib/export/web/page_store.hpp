#pragma once

#include <map>
#include <memory>
#include <span>

#include "core/color.hpp"
#include "core/image.hpp"
#include "report/json.hpp"

namespace shadelab {

/// The large values of one web page, each kept once and named by its place in a list. Adding one throws
/// InputError if the page would outgrow limits::kWebPageBytes.
class PageStore {
public:
    /// Throws that error if so many bytes would not fit even an empty page.
    static void requireRoom(std::size_t bytes);

    std::size_t add(const Json& value);
    /// As base64.
    std::size_t addBytes(std::span<const std::byte> bytes);
    /// It and its mipmaps, each as a PNG file in base64.
    const std::vector<std::size_t>& addImage(const std::shared_ptr<const Image>& image, Encoding encoding);

    /// The list, for a script element.
    [[nodiscard]] std::string text() const;

private:
    std::size_t addText(std::string json);

    std::map<std::string, std::size_t> places_;
    std::map<std::pair<std::shared_ptr<const Image>, Encoding>, std::vector<std::size_t>> images_;
    std::size_t bytes_ = 0;
};

/// On one line, and with no "<", so that nothing in it can end a script element.
std::string jsonForScript(const Json& json);

}  // namespace shadelab
