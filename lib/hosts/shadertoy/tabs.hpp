#pragma once

#include <array>

#include "hosts/host.hpp"
#include "io/json_tree.hpp"

// What the reader and the writer of Shadertoy's JSON share. It has two spellings: the site's API writes
// "ctype" and "src", and its editor's export "type" and "filepath".
namespace shadelab::shadertoy {

// Of the buffers A to D in the API's spelling, and then in the editor's.
constexpr std::array<std::string_view, 8> kBufferIds = {"257",    "258",    "259",    "260",
                                                        "4dXGR8", "XsXGR8", "4sXGR8", "XdfGR8"};

// In the order that the tabs run, these follow the buffers' letters.
constexpr char kCubeLetter = 'Y';
constexpr char kImageLetter = 'Z';

/// An element of "renderpass" that draws.
struct Tab {
    JsonField field;
    std::size_t position = 0;
    char letter = kImageLetter;
    std::string id;

    [[nodiscard]] std::string name() const {
        return letter == kImageLetter  ? "Image"
               : letter == kCubeLetter ? "Cube A"
                                       : std::string("Buffer ") + letter;
    }
};

bool holdsRenderPasses(const HostFile& file);
std::optional<JsonField> shaderObjectIn(const JsonField& root);

/// The first of the keys that is there. The site writes some values as text in one place and not in another.
std::string textUnder(const JsonField& object, std::initializer_list<std::string_view> keys);
std::vector<JsonField> listUnder(const JsonField& object, std::string_view key);

/// The letter of the buffer that has this id on the site, or 0.
char letterOfId(std::string_view id);
/// In the order that they run, which is that of an effect's passes.
std::vector<Tab> drawingTabsIn(const JsonField& list);

void readTabs(const HostFile& file, Effect& effect);

}  // namespace shadelab::shadertoy
