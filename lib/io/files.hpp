#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

// Every failure is an InputError that names the file and the cause.
namespace shadelab {

/// While one lives, no file is both an input and an output of the process, by any path or link. Files become
/// inputs by being read, and outputs by checkWritable(). Whichever of the two comes second is refused.
class InputGuard {
public:
    InputGuard();
    ~InputGuard();
    InputGuard(const InputGuard&) = delete;
    InputGuard& operator=(const InputGuard&) = delete;
};

std::string readBytes(const std::filesystem::path& path);
/// Reads a file that may be about to be replaced, without making it an input.
std::string readEarlierOutput(const std::filesystem::path& path);

/// UTF-8 with LF line ends and no byte-order mark, from any encoding that editors save.
std::string decodeText(std::string bytes);
/// The text with the line ends and the byte-order mark that `original` has.
std::string encodeTextLike(std::string_view original, std::string_view text);
std::string readText(const std::filesystem::path& path);
/// The same, within the smaller limit for shaders.
std::string readShaderText(const std::filesystem::path& path);

/// Replaces the file whole or not at all, making its folder if need be.
void writeFile(const std::filesystem::path& path, std::string_view content);
/// Takes a file in place of writeFile().
using FileSink = std::function<void(const std::filesystem::path& path, std::string_view content)>;

/// Refuses now, before long work, a path that writeFile() would refuse. Changes no file.
void checkWritable(const std::filesystem::path& path);

/// From the current folder; the path itself if that fails.
std::filesystem::path absolutePath(const std::filesystem::path& path);

/// In lower case, with its dot.
std::string extensionOf(const std::filesystem::path& path);

}  // namespace shadelab
