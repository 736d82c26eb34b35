#include "app/viewer/ui/imgui_host.hpp"

#include <glad/gl.h>
#include <imgui_impl_glfw.h>
#include <imgui_impl_opengl3.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <set>

#include "app/viewer/ui/platform.hpp"
#include "app/viewer/ui/theme.hpp"
#include "core/path.hpp"

namespace shadelab::viewer {
namespace {

// From 1.92 glyphs are drawn when first needed, at the size and density needed.
constexpr bool kDynamicFonts = IMGUI_VERSION_NUM >= 19200;
constexpr float kFontPixels = 15;

// ImGui keeps its state in one global context; this goes with it.
struct HostState {
    std::array<ImFont*, 3> fonts{};
    std::set<std::string> unusualCharacters;
    ImVector<ImWchar> glyphRanges;
    bool fontsAreStale = false;
    ImVec2 pointer{-FLT_MAX, -FLT_MAX};
    std::array<bool, 3> buttons{};
};

HostState& hostState() {
    static HostState state;
    return state;
}

ImFont* addFont(const std::filesystem::path& file, const std::filesystem::path& wide, float pixels) {
    ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
    const ImWchar* ranges = kDynamicFonts ? nullptr : hostState().glyphRanges.Data;
    ImFontConfig config;
    config.SizePixels = pixels;
    ImFont* font = file.empty() ? atlas.AddFontDefault(&config)
                                : atlas.AddFontFromFileTTF(toUtf8(file).c_str(), pixels, &config, ranges);
    if (!wide.empty() && (kDynamicFonts || !hostState().unusualCharacters.empty())) {
        config.MergeMode = true;
        atlas.AddFontFromFileTTF(toUtf8(wide).c_str(), pixels, &config, ranges);
    }
    return font;
}

void addFonts(float pixels) {
    const SystemFonts files = findSystemFonts();
    hostState().fonts = {addFont(files.regular, files.wide, pixels),
                         addFont(files.bold.empty() ? files.regular : files.bold, files.wide, pixels),
                         addFont(files.mono.empty() ? files.regular : files.mono, files.wide, pixels)};
}

void loadFonts(float scale, float pixelRatio) {
    HostState& state = hostState();
    const float pixels = std::round(kFontPixels * scale);
#if IMGUI_VERSION_NUM >= 19200
    if (state.fonts[0] == nullptr) {
        addFonts(kFontPixels);
    }
    ImGui::GetStyle().FontSizeBase = pixels / pixelRatio;
#else
    ImGuiIO& io = ImGui::GetIO();
    ImFontGlyphRangesBuilder builder;
    builder.AddRanges(io.Fonts->GetGlyphRangesDefault());
    for (const std::string& text : state.unusualCharacters) {
        builder.AddText(text.c_str());
    }
    state.glyphRanges.clear();
    builder.BuildRanges(&state.glyphRanges);
    io.Fonts->Clear();
    addFonts(pixels);
    io.FontGlobalScale = 1 / pixelRatio;
    // Only the texture is replaced. ImGui 1.86 would take new vertex buffers to be as large as the old ones,
    // and draw nothing.
    ImGui_ImplOpenGL3_DestroyFontsTexture();
    ImGui_ImplOpenGL3_CreateFontsTexture();
#endif
    state.fontsAreStale = false;
}

void forwardInput(GLFWwindow* window, const InputEvent& event) {
    switch (event.kind) {
        case InputEvent::Kind::Scroll:
            ImGui_ImplGlfw_ScrollCallback(window, event.x, event.y);
            break;
        case InputEvent::Kind::Key:
            ImGui_ImplGlfw_KeyCallback(window, event.code, event.scancode, event.action, event.mods);
            break;
        case InputEvent::Kind::Character:
            ImGui_ImplGlfw_CharCallback(window, static_cast<unsigned>(event.code));
            break;
        case InputEvent::Kind::Move:
            hostState().pointer = {static_cast<float>(event.x), static_cast<float>(event.y)};
            break;
        case InputEvent::Kind::Button:
            if (event.code < static_cast<int>(hostState().buttons.size())) {
                hostState().buttons[event.code] = event.action != 0;
            }
            break;
    }
}

// The back end asks GLFW where the pointer is now, which may be ahead of the events handed out so far.
void overridePointer() {
    ImGuiIO& io = ImGui::GetIO();
    const HostState& state = hostState();
#if IMGUI_VERSION_NUM >= 18700
    io.ConfigInputTrickleEventQueue = false;  // Window::takeInput has done that.
    io.AddMousePosEvent(state.pointer.x, state.pointer.y);
    for (int button = 0; button < static_cast<int>(state.buttons.size()); ++button) {
        io.AddMouseButtonEvent(button, state.buttons[button]);
    }
#else
    io.MousePos = state.pointer;
    std::copy(state.buttons.begin(), state.buttons.end(), io.MouseDown);
#endif
}

}  // namespace

ImGuiHost::ImGuiHost(const Window& window) : window_(window) {
    IMGUI_CHECKVERSION();
    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    ImGui_ImplGlfw_InitForOpenGL(window.handle(), false);
    ImGui_ImplOpenGL3_Init("#version 330 core");
}

ImGuiHost::~ImGuiHost() {
    ImGui_ImplOpenGL3_Shutdown();
    ImGui_ImplGlfw_Shutdown();
    ImGui::DestroyContext();
    hostState().glyphRanges.clear();
    hostState().fonts = {};
}

void ImGuiHost::beginFrame(std::span<const InputEvent> input, float scale) {
    // This comes first, since the back end makes its objects in its first frame, a font texture among them.
    ImGui_ImplOpenGL3_NewFrame();
    if (scale != scale_ || window_.pixelRatio() != pixelRatio_ || hostState().fontsAreStale) {
        scale_ = scale;
        pixelRatio_ = window_.pixelRatio();
        applyTheme(scale_ / pixelRatio_);
        loadFonts(scale_, pixelRatio_);
    }
    for (const InputEvent& event : input) {
        forwardInput(window_.handle(), event);
    }
    ImGui_ImplGlfw_NewFrame();
    overridePointer();
    ImGui::NewFrame();
}

void ImGuiHost::endFrame() {
    ImGui::Render();
    const ImVec4 panel = ImGui::ColorConvertU32ToFloat4(kPanelColor);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glDisable(GL_SCISSOR_TEST);
    glDisable(GL_FRAMEBUFFER_SRGB);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glClearColor(panel.x, panel.y, panel.z, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
}

ImFont* fontOf(Font font) {
    return hostState().fonts[static_cast<std::size_t>(font)];
}

void pushFont(Font font) {
#if IMGUI_VERSION_NUM >= 19200
    ImGui::PushFont(fontOf(font), 0);
#else
    ImGui::PushFont(fontOf(font));
#endif
}

void needGlyphs(std::string_view text) {
    // In UTF-8, the characters past Latin-1 start with these bytes.
    const auto unusual = [](char byte) { return static_cast<unsigned char>(byte) >= 0xC4; };
    const auto continues = [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80; };
    HostState& state = hostState();
    for (auto first = text.begin(); !kDynamicFonts && first != text.end(); ++first) {
        if (unusual(*first)) {
            const std::string character(first, std::find_if_not(first + 1, text.end(), continues));
            state.fontsAreStale = state.unusualCharacters.insert(character).second || state.fontsAreStale;
        }
    }
}

// A pointer before 1.91.4 and an integer since; only this form of cast makes both.
ImTextureID textureId(unsigned glTexture) {
    return (ImTextureID) static_cast<std::uintptr_t>(glTexture);  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace shadelab::viewer
