#include "io/models/obj/geometry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <sstream>

#include "io/models/finishing.hpp"
#include "io/models/obj/tiny_obj.hpp"
#include "io/models/scanning.hpp"

namespace shadelab {
namespace {

constexpr double kNotANumber = std::numeric_limits<double>::quiet_NaN();

/// The next word, unless it begins a comment.
std::string_view takeObjWord(std::string_view& text) {
    const std::string_view word = takeWord(text);
    return word.starts_with('#') ? std::string_view() : word;
}

/// Whether it is a short run of digits with at most a sign and a point. Nearly every number is, and so needs
/// no parsing to be known good.
bool isPlainDecimal(std::string_view word) {
    constexpr std::size_t kLongest = 30;
    word.remove_prefix(word.starts_with('-') ? 1 : 0);
    std::size_t digits = 0;
    std::size_t points = 0;
    for (const char c : word) {
        digits += c >= '0' && c <= '9' ? 1 : 0;
        points += c == '.' ? 1 : 0;
    }
    return digits > 0 && digits <= kLongest && points <= 1 && digits + points == word.size();
}

PolygonSoup& soupOf(void* userData) {
    return *static_cast<PolygonSoup*>(userData);
}

tinyobj::callback_t soupCallbacks() {
    tinyobj::callback_t callbacks;
    callbacks.vertex_cb = [](void* soup, double x, double y, double z, double /*weight*/) {
        soupOf(soup).positions.emplace_back(x, y, z);
    };
    callbacks.texcoord_cb = [](void* soup, double u, double v, double /*depth*/) {
        soupOf(soup).uvs.emplace_back(u, v);
    };
    callbacks.normal_cb = [](void* soup, double x, double y, double z) {
        soupOf(soup).normals.emplace_back(x, y, z);
    };
    callbacks.index_cb = [](void* userData, tinyobj::index_t* indices, int count) {
        PolygonSoup& soup = soupOf(userData);
        // An absent index is 0, which becomes kNoIndex.
        const auto resolve = [](int index, std::size_t listed) {
            return static_cast<std::uint32_t>(index < 0 ? static_cast<std::int64_t>(listed) + index
                                                        : index - 1);
        };
        for (const tinyobj::index_t& index : std::span(indices, static_cast<std::size_t>(count))) {
            soup.corners.push_back({resolve(index.vertex_index, soup.positions.size()),
                                    resolve(index.texcoord_index, soup.uvs.size()),
                                    resolve(index.normal_index, soup.normals.size())});
        }
    };
    return callbacks;
}

}  // namespace

void ObjGeometry::addPosition(std::string_view values, std::size_t line) {
    constexpr std::size_t kWithColor = 6;
    if (queueNumbers(Positions, values, line) >= kWithColor) {
        addColor(values);
    }
    ++lists_[Positions].count;
}

void ObjGeometry::addUv(std::string_view values, std::size_t line) {
    queueNumbers(Uvs, values, line);
    ++lists_[Uvs].count;
}

void ObjGeometry::addNormal(std::string_view values, std::size_t line) {
    queueNumbers(Normals, values, line);
    ++lists_[Normals].count;
}

void ObjGeometry::addFace(std::string_view values, std::size_t line, std::uint32_t material,
                          SmoothingGroup smoothing) {
    batch_ += 'f';
    std::uint32_t corners = 0;
    for (std::string_view word = takeObjWord(values); !word.empty(); word = takeObjWord(values)) {
        queueCorner(word, line);
        ++corners;
    }
    if (corners < 3) {
        context_.refuseAt(line, fmt::format("a face needs three corners, but has {}", corners));
    }
    soup_.faces.push_back({cornerCount_, corners, material, smoothing});
    cornerCount_ += corners;
    context_.checkTriangleCount(cornerCount_ - 2 * soup_.faces.size());
    endStatement();
}

void ObjGeometry::finish() {
    flush();
    for (const ListName name : {Positions, Uvs, Normals}) {
        const List& list = lists_[name];
        if (list.highestIndex <= static_cast<std::int64_t>(list.count)) {
            continue;
        }
        const std::string fault = fmt::format("{} index {} is out of range: the file has {}", list.noun,
                                              list.highestIndex, list.count);
        if (name == Positions) {
            context_.refuseAt(list.lineOfHighest, fault);
        }
        context_.warn(fmt::format("line {}: {}; the corners do without", list.lineOfHighest, fault));
        for (PolygonSoup::Corner& corner : soup_.corners) {
            std::uint32_t& index = name == Uvs ? corner.uv : corner.normal;
            index = index < list.count ? index : kNoIndex;
        }
    }
    if (!soup_.colors.empty()) {
        soup_.colors.resize(soup_.positions.size(), PolygonSoup::kNoColor);
    }
}

std::size_t ObjGeometry::queueNumbers(ListName name, std::string_view values, std::size_t line) {
    const std::string_view keyword = name == Positions ? "v" : name == Uvs ? "vt" : "vn";
    const std::size_t least = name == Uvs ? 1 : 3;
    batch_ += keyword;
    const std::size_t start = batch_.size();
    std::size_t count = 0;
    bool isSound = true;
    for (std::string_view word = takeObjWord(values); !word.empty(); word = takeObjWord(values)) {
        batch_ += ' ';
        if (isPlainDecimal(word)) {
            batch_ += word;
        } else if (const std::optional<double> number = parseDecimal(word); number && fitsFloat(*number)) {
            batch_ += fmt::format("{}", *number);
        } else if (name == Positions && count < least) {
            context_.refuseAt(line, notANumber(word));
        } else {
            batch_ += '0';
            isSound = false;
        }
        ++count;
    }
    if (name == Positions && count < least) {
        context_.refuseAt(line, fmt::format("v has {} numbers, but needs {}", count, least));
    }
    if (name != Positions && (!isSound || count < least)) {
        warnOfReplaced(name == Uvs ? "UVs" : "normals", context_);
        batch_.replace(start, std::string::npos, " 0 0 0");
    }
    endStatement();
    return count;
}

void ObjGeometry::queueCorner(std::string_view word, std::size_t line) {
    batch_ += ' ';
    std::string_view rest = word;
    for (const ListName name : {Positions, Uvs, Normals}) {
        const auto slash = std::find(rest.begin(), rest.end(), '/');
        queueIndex({rest.begin(), slash}, name, line);
        if (slash == rest.end()) {
            return;
        }
        batch_ += '/';
        rest = {slash + 1, rest.end()};
    }
    context_.refuseAt(line, fmt::format("{} has more than three indices", excerpt(word)));
}

void ObjGeometry::queueIndex(std::string_view digits, ListName name, std::size_t line) {
    // Some exporters write 0 for a UV or normal that is absent.
    if (name != Positions && (digits.empty() || digits == "0")) {
        batch_ += '0';
        return;
    }
    List& list = lists_[name];
    digits.remove_prefix(digits.starts_with('+') ? 1 : 0);
    int index = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), index);
    if (error == std::errc::invalid_argument || end != digits.data() + digits.size()) {
        context_.refuseAt(line, fmt::format("{} is not a {} index", excerpt(digits), list.noun));
    }
    if (name != Positions && index < -static_cast<std::int64_t>(list.count)) {
        context_.warn(fmt::format("some {} indices lead before the start of the file; the corners do without",
                                  list.noun));
        batch_ += '0';
        return;
    }
    if (index == 0 || index < -static_cast<std::int64_t>(list.count)) {
        context_.refuseAt(line, fmt::format("{} index {} is out of range: {} come before it, counted from 1",
                                            list.noun, digits.substr(0, 40), list.count));
    }
    if (index > list.highestIndex) {
        list.highestIndex = index;
        list.lineOfHighest = line;
    }
    batch_ += digits;
}

/// Older releases of tinyobjloader have no callback for colours.
void ObjGeometry::addColor(std::string_view values) {
    std::array<double, 6> numbers{};
    for (double& number : numbers) {
        number = parseDecimal(takeWord(values)).value_or(kNotANumber);
    }
    soup_.colors.resize(lists_[Positions].count, PolygonSoup::kNoColor);
    const glm::dvec4 color(numbers[3], numbers[4], numbers[5], 1);
    soup_.colors.push_back(isLeftOut(color, "colours", context_) ? PolygonSoup::kNoColor : glm::vec4(color));
}

void ObjGeometry::endStatement() {
    constexpr std::size_t kBatchBytes = std::size_t{1} << 16U;
    batch_ += '\n';
    if (batch_.size() > kBatchBytes) {
        flush();
    }
}

void ObjGeometry::flush() {
    std::istringstream stream(batch_);
    std::string error;
    if (!tinyobj::LoadObjWithCallback(stream, soupCallbacks(), &soup_, nullptr, nullptr, &error)) {
        context_.refuse(error);
    }
    batch_.clear();
}

}  // namespace shadelab
