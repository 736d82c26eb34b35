#include "app/viewer/ui/window.hpp"

#include <GLFW/glfw3.h>

#include <algorithm>
#include <utility>

#include "core/error.hpp"

namespace shadelab::viewer {
namespace {

constexpr int kCommandMods = GLFW_MOD_CONTROL | GLFW_MOD_SUPER;

[[noreturn]] void cannotOpenWindow(const std::string& what) {
    const char* description = nullptr;
    glfwGetError(&description);
    const std::string cause = description != nullptr ? std::string(" (") + description + ")" : "";
    glfwTerminate();
    throw DeviceError(what + cause + "; `shadelab render SCENE -o OUT.png` draws without a window");
}

Window& windowOf(GLFWwindow* handle) {
    return *static_cast<Window*>(glfwGetWindowUserPointer(handle));
}

bool needsOwnFrame(const InputEvent& event, bool typing) {
    if (event.kind == InputEvent::Kind::Character) {
        return !typing;
    }
    const bool types = event.code < GLFW_KEY_ESCAPE && (event.mods & kCommandMods) == 0;
    return event.kind == InputEvent::Kind::Button || (event.kind == InputEvent::Kind::Key && !types);
}

std::string nameOfKey(int key) {
    switch (key) {
        case GLFW_KEY_ESCAPE:
            return "Esc";
        case GLFW_KEY_LEFT:
            return "Left";
        case GLFW_KEY_RIGHT:
            return "Right";
        case GLFW_KEY_HOME:
            return "Home";
        case GLFW_KEY_F1:
            return "F1";
        default:
            return "";
    }
}

std::string upperAscii(int letter) {
    return std::string(1, static_cast<char>(letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter));
}

}  // namespace

std::string chordOf(const InputEvent& event) {
    const std::string shift = (event.mods & GLFW_MOD_SHIFT) != 0 ? "Shift+" : "";
    // Plain keys go by the character that they type, which suits any keyboard layout.
    if (event.kind == InputEvent::Kind::Character && event.code < 0x7F) {
        const std::string name = event.code == ' ' ? "Space" : upperAscii(event.code);
        return name.size() == 1 && name[0] >= 'A' && name[0] <= 'Z' ? shift + name : name;
    }
    if (event.kind != InputEvent::Kind::Key || event.action != GLFW_PRESS) {
        return "";
    }
    if ((event.mods & kCommandMods) == 0 || (event.mods & GLFW_MOD_ALT) != 0) {
        return nameOfKey(event.code);
    }
    const char* name = glfwGetKeyName(event.code, event.scancode);
    if (name == nullptr) {
        return "";
    }
    // On a layout without Latin letters the key goes by its place.
    return "Ctrl+" + shift + upperAscii(name[1] == '\0' ? name[0] : event.code);
}

Window::Window(std::optional<Size> size) {
    glfwInitHint(GLFW_COCOA_CHDIR_RESOURCES, GLFW_FALSE);
    if (glfwInit() == GLFW_FALSE) {
        cannotOpenWindow("there is no display for the viewer");
    }
    glfwDefaultWindowHints();
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    glfwWindowHint(GLFW_DEPTH_BITS, 0);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    glfwWindowHint(GLFW_ALPHA_BITS, 0);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "shadelab");
    glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "shadelab");
    handle_ = glfwCreateWindow(1280, 720, "shadelab", nullptr, nullptr);
    if (handle_ == nullptr) {
        cannotOpenWindow("this display has no OpenGL 3.3 for the viewer");
    }
    resize(size);
    listen();
    glfwShowWindow(handle_);
    glfwMakeContextCurrent(handle_);
    glfwSwapInterval(1);
}

Window::~Window() {
    glfwTerminate();
}

GlLoader Window::glLoader() {
    return glfwGetProcAddress;
}

void Window::resize(std::optional<Size> size) {
    Size units;
    glfwGetWindowSize(handle_, &units.width, &units.height);
    if (size) {
        units = {static_cast<int>(size->width / pixelRatio()), static_cast<int>(size->height / pixelRatio())};
    } else if (GLFWmonitor* monitor = glfwGetPrimaryMonitor()) {
        Size area;
        glfwGetMonitorWorkarea(monitor, nullptr, nullptr, &area.width, &area.height);
        if (area.width > 0 && area.height > 0) {
            units = {std::min(units.width, area.width), std::min(units.height, area.height)};
        }
    }
    glfwSetWindowSize(handle_, std::max(units.width, 1), std::max(units.height, 1));
}

void Window::listen() {
    using Kind = InputEvent::Kind;
    glfwSetWindowUserPointer(handle_, this);
    glfwSetCursorPosCallback(handle_, [](GLFWwindow* handle, double x, double y) {
        windowOf(handle).input_.push_back({.kind = Kind::Move, .x = x, .y = y});
    });
    glfwSetCursorEnterCallback(handle_, [](GLFWwindow* handle, int entered) {
        const auto held = [&](int button) { return glfwGetMouseButton(handle, button) == GLFW_PRESS; };
        InputEvent move{.kind = Kind::Move, .x = -1e6, .y = -1e6};
        if (entered == GLFW_TRUE) {
            glfwGetCursorPos(handle, &move.x, &move.y);
        }
        if (!held(0) && !held(1) && !held(2)) {
            windowOf(handle).input_.push_back(move);
        }
    });
    glfwSetMouseButtonCallback(handle_, [](GLFWwindow* handle, int button, int action, int mods) {
        windowOf(handle).input_.push_back({Kind::Button, button, 0, action, mods});
    });
    glfwSetScrollCallback(handle_, [](GLFWwindow* handle, double x, double y) {
        windowOf(handle).input_.push_back({.kind = Kind::Scroll, .x = x, .y = y});
    });
    glfwSetKeyCallback(handle_, [](GLFWwindow* handle, int key, int scancode, int action, int mods) {
        // ImGui repeats keys itself, and a queue of repeats would run on after the key is let go.
        windowOf(handle).disturbed_ = true;
        if (action != GLFW_REPEAT) {
            windowOf(handle).input_.push_back({Kind::Key, key, scancode, action, mods});
        }
    });
    glfwSetCharCallback(handle_, [](GLFWwindow* handle, unsigned character) {
        const bool shift = glfwGetKey(handle, GLFW_KEY_LEFT_SHIFT) == GLFW_PRESS ||
                           glfwGetKey(handle, GLFW_KEY_RIGHT_SHIFT) == GLFW_PRESS;
        windowOf(handle).input_.push_back({.kind = Kind::Character,
                                           .code = static_cast<int>(character),
                                           .mods = shift ? GLFW_MOD_SHIFT : 0});
    });
    glfwSetDropCallback(handle_, [](GLFWwindow* handle, int count, const char** paths) {
        std::vector<std::string>& dropped = windowOf(handle).dropped_;
        dropped.insert(dropped.end(), paths, paths + count);
    });
    glfwSetWindowRefreshCallback(handle_, [](GLFWwindow* handle) { windowOf(handle).disturbed_ = true; });
    glfwSetFramebufferSizeCallback(handle_,
                                   [](GLFWwindow* handle, int, int) { windowOf(handle).disturbed_ = true; });
    glfwSetWindowContentScaleCallback(
        handle_, [](GLFWwindow* handle, float, float) { windowOf(handle).disturbed_ = true; });
}

bool Window::wait(double seconds) {
    if (seconds > 0 && (input_.empty() || minimised())) {
        glfwWaitEventsTimeout(seconds);
    } else {
        glfwPollEvents();
    }
    // Closing may have a question to ask.
    const bool closing = glfwWindowShouldClose(handle_) == GLFW_TRUE;
    if (closing && glfwGetWindowAttrib(handle_, GLFW_ICONIFIED) == GLFW_TRUE) {
        glfwRestoreWindow(handle_);
    }
    return std::exchange(disturbed_, false) || closing || !input_.empty() || !dropped_.empty();
}

std::vector<InputEvent> Window::takeInput(bool typing) {
    auto end = std::find_if(input_.begin(), input_.end(),
                            [&](const InputEvent& event) { return needsOwnFrame(event, typing); });
    if (end == input_.begin() && !input_.empty()) {
        ++end;
    }
    std::vector<InputEvent> events(input_.begin(), end);
    input_.erase(input_.begin(), end);
    return events;
}

std::vector<std::string> Window::takeDroppedFiles() {
    return std::exchange(dropped_, {});
}

bool Window::takeCloseRequest() {
    const bool asked = glfwWindowShouldClose(handle_) == GLFW_TRUE;
    glfwSetWindowShouldClose(handle_, GLFW_FALSE);
    return asked;
}

bool Window::minimised() const {
    Size pixels;
    glfwGetFramebufferSize(handle_, &pixels.width, &pixels.height);
    return pixels.area() == 0 || glfwGetWindowAttrib(handle_, GLFW_ICONIFIED) == GLFW_TRUE;
}

float Window::pixelRatio() const {
    int pixels = 0;
    int units = 0;
    glfwGetFramebufferSize(handle_, &pixels, nullptr);
    glfwGetWindowSize(handle_, &units, nullptr);
    return pixels > 0 && units > 0 ? static_cast<float>(pixels) / static_cast<float>(units) : 1;
}

float Window::contentScale() const {
    float scale = 1;
    glfwGetWindowContentScale(handle_, &scale, nullptr);
    return std::clamp(scale, 1.0F, 4.0F);
}

void Window::setTitle(const std::string& title) {
    if (title != title_) {
        title_ = title;
        glfwSetWindowTitle(handle_, title_.c_str());
    }
}

void Window::present() {
    glfwSwapBuffers(handle_);
}

}  // namespace shadelab::viewer
