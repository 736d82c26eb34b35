#include "app/viewer/ui/platform.hpp"

#include <cstdlib>

namespace shadelab::viewer {
namespace {

std::filesystem::path firstFontIn(const std::filesystem::path& folder,
                                  const std::vector<const char*>& names) {
    for (const char* name : names) {
        std::error_code ignored;
        if (std::filesystem::is_regular_file(folder / name, ignored)) {
            return folder / name;
        }
    }
    return {};
}

}  // namespace

SystemFonts findSystemFonts() {
#if defined(_WIN32)
    const char* windows = std::getenv("WINDIR");
    const auto folder = std::filesystem::path(windows != nullptr ? windows : "C:/Windows") / "Fonts";
    return {firstFontIn(folder, {"segoeui.ttf", "arial.ttf"}),
            firstFontIn(folder, {"seguisb.ttf", "arialbd.ttf"}),
            firstFontIn(folder, {"consola.ttf", "cour.ttf"}),
            firstFontIn(folder, {"msyh.ttc", "msgothic.ttc"})};
#elif defined(__APPLE__)
    const std::filesystem::path folder = "/System/Library/Fonts";
    return {firstFontIn(folder, {"Supplemental/Arial.ttf", "Helvetica.ttc"}),
            firstFontIn(folder, {"Supplemental/Arial Bold.ttf"}),
            firstFontIn(folder, {"Menlo.ttc", "Monaco.ttf"}),
            firstFontIn(folder, {"Supplemental/Arial Unicode.ttf"})};
#else
    // As Debian, Fedora and Arch name them.
    const std::filesystem::path folder = "/usr/share/fonts";
    return {
        firstFontIn(folder, {"truetype/dejavu/DejaVuSans.ttf", "dejavu-sans-fonts/DejaVuSans.ttf",
                             "TTF/DejaVuSans.ttf", "truetype/noto/NotoSans-Regular.ttf",
                             "google-noto/NotoSans-Regular.ttf", "noto/NotoSans-Regular.ttf"}),
        firstFontIn(folder, {"truetype/dejavu/DejaVuSans-Bold.ttf", "dejavu-sans-fonts/DejaVuSans-Bold.ttf",
                             "TTF/DejaVuSans-Bold.ttf", "truetype/noto/NotoSans-Bold.ttf",
                             "google-noto/NotoSans-Bold.ttf", "noto/NotoSans-Bold.ttf"}),
        firstFontIn(folder, {"truetype/dejavu/DejaVuSansMono.ttf",
                             "dejavu-sans-mono-fonts/DejaVuSansMono.ttf", "TTF/DejaVuSansMono.ttf"}),
        firstFontIn(folder, {"truetype/droid/DroidSansFallbackFull.ttf",
                             "google-droid-sans-fonts/DroidSansFallbackFull.ttf",
                             "droid/DroidSansFallbackFull.ttf", "opentype/noto/NotoSansCJK-Regular.ttc"})};
#endif
}

}  // namespace shadelab::viewer
