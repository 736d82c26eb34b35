#include "gl/context.hpp"

#include <cstdlib>
#include <string>

#include "core/error.hpp"

namespace shadelab::gl {
namespace {

[[noreturn]] void noOpenGl(const std::string& cause) {
    throw DeviceError("no usable OpenGL 3.3: " + cause + "; --renderer cpu draws without OpenGL");
}

}  // namespace
}  // namespace shadelab::gl

#if defined(_WIN32) || defined(__APPLE__)

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

namespace shadelab::gl {
namespace {

[[noreturn]] void glfwFailed() {
    const char* description = nullptr;
    glfwGetError(&description);
    noOpenGl(description != nullptr ? description : "GLFW gave no reason");
}

}  // namespace

struct OffscreenContext::Native {
    GLFWwindow* window = nullptr;
    GLFWwindow* previous = nullptr;
};

OffscreenContext::OffscreenContext(Profile profile, [[maybe_unused]] int threads,
                                   std::optional<int> /*device*/)
    : native_(std::make_unique<Native>()) {
#ifdef _WIN32
    if (threads > 0) {
        _putenv_s("LP_NUM_THREADS", std::to_string(threads).c_str());
    }
#endif
    // In an application bundle GLFW would change the working folder, and with it every relative path.
    glfwInitHint(GLFW_COCOA_CHDIR_RESOURCES, GLFW_FALSE);
    // A command that shows no window should not take over the menu bar.
    glfwInitHint(GLFW_COCOA_MENUBAR, GLFW_FALSE);
    if (glfwInit() == GLFW_FALSE) {
        glfwFailed();
    }
    glfwDefaultWindowHints();
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    if (profile == Profile::Core) {
        glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
        glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
        glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
        glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    }
    native_->window = glfwCreateWindow(16, 16, "shadelab", nullptr, nullptr);
    if (native_->window == nullptr) {
        glfwFailed();
    }
    native_->previous = glfwGetCurrentContext();
    glfwMakeContextCurrent(native_->window);
}

OffscreenContext::~OffscreenContext() {
    glfwMakeContextCurrent(native_->previous);
    glfwDestroyWindow(native_->window);
}

// The system chooses the GPU.
int OffscreenContext::deviceCount() {
    return 1;
}

GlFunction OffscreenContext::findFunction(const char* name) {
    return glfwGetProcAddress(name);
}

}  // namespace shadelab::gl

#else

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dlfcn.h>

#include <array>
#include <vector>

namespace shadelab::gl {
namespace {

// Never closed: drivers keep threads and exit handlers of their own.
void* eglLibrary() {
    static void* const library = dlopen("libEGL.so.1", RTLD_NOW | RTLD_LOCAL);
    if (library == nullptr) {
        noOpenGl("libEGL.so.1 is not installed (on Debian: libegl1, libegl-mesa0 and libgl1-mesa-dri)");
    }
    return library;
}

template <typename Function>
Function eglCore(const char* name) {
    return reinterpret_cast<Function>(dlsym(eglLibrary(), name));
}

template <typename Function>
Function eglExtension(const char* name) {
    return reinterpret_cast<Function>(OffscreenContext::findFunction(name));
}

#define SHADELAB_EGL(name) eglCore<decltype(&(name))>(#name)

// Each device in the driver's order, which puts GPUs first, and then Mesa's platform without a device.
std::vector<EGLDisplay> candidateDisplays() {
    std::vector<EGLDisplay> displays;
    const auto displayOf = eglExtension<PFNEGLGETPLATFORMDISPLAYEXTPROC>("eglGetPlatformDisplayEXT");
    const auto queryDevices = eglExtension<PFNEGLQUERYDEVICESEXTPROC>("eglQueryDevicesEXT");
    if (displayOf == nullptr) {
        return displays;
    }
    // A request for software is honoured by the surfaceless platform; a GPU's device would ignore it.
    const char* software = std::getenv("LIBGL_ALWAYS_SOFTWARE");
    const bool wantsSoftware = software != nullptr && (*software == '1' || *software == 't');
    std::array<EGLDeviceEXT, 16> devices{};
    EGLint count = 0;
    if (!wantsSoftware && queryDevices != nullptr &&
        queryDevices(static_cast<EGLint>(devices.size()), devices.data(), &count) == EGL_TRUE) {
        for (EGLint i = 0; i < count; ++i) {
            displays.push_back(displayOf(EGL_PLATFORM_DEVICE_EXT, devices.at(i), nullptr));
        }
    }
    displays.push_back(displayOf(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr));
    return displays;
}

}  // namespace

struct OffscreenContext::Native {
    EGLDisplay display = EGL_NO_DISPLAY;
    EGLContext context = EGL_NO_CONTEXT;
    EGLDisplay previousDisplay = SHADELAB_EGL(eglGetCurrentDisplay)();
    EGLContext previousContext = SHADELAB_EGL(eglGetCurrentContext)();
    EGLSurface previousDraw = SHADELAB_EGL(eglGetCurrentSurface)(EGL_DRAW);
    EGLSurface previousRead = SHADELAB_EGL(eglGetCurrentSurface)(EGL_READ);
};

OffscreenContext::OffscreenContext(Profile profile, int threads, std::optional<int> device)
    : native_(std::make_unique<Native>()) {
    if (threads > 0) {
        setenv("LP_NUM_THREADS", std::to_string(threads).c_str(), 1);
    }
    std::vector<EGLint> attributes;
    if (profile == Profile::Core) {
        attributes = {EGL_CONTEXT_MAJOR_VERSION,       3,
                      EGL_CONTEXT_MINOR_VERSION,       3,
                      EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT};
    }
    attributes.push_back(EGL_NONE);

    bool foundDriver = false;
    const std::vector<EGLDisplay> displays = candidateDisplays();
    for (EGLDisplay display : device ? std::vector{displays.at(*device)} : displays) {
        if (display == EGL_NO_DISPLAY || SHADELAB_EGL(eglInitialize)(display, nullptr, nullptr) != EGL_TRUE) {
            continue;
        }
        foundDriver = true;
        SHADELAB_EGL(eglBindAPI)(EGL_OPENGL_API);
        EGLContext context = SHADELAB_EGL(eglCreateContext)(display, nullptr, nullptr, attributes.data());
        if (context == EGL_NO_CONTEXT) {
            continue;
        }
        if (SHADELAB_EGL(eglMakeCurrent)(display, nullptr, nullptr, context) == EGL_TRUE) {
            native_->display = display;
            native_->context = context;
            return;
        }
        SHADELAB_EGL(eglDestroyContext)(display, context);
    }
    noOpenGl(foundDriver ? "no EGL driver here offers that version"
                         : "EGL found no driver (on Debian: libegl-mesa0 and libgl1-mesa-dri)");
}

// The display stays initialized, since contexts on other threads may share it.
OffscreenContext::~OffscreenContext() {
    EGLDisplay display =
        native_->previousContext != EGL_NO_CONTEXT ? native_->previousDisplay : native_->display;
    SHADELAB_EGL(eglMakeCurrent)
    (display, native_->previousDraw, native_->previousRead, native_->previousContext);
    SHADELAB_EGL(eglDestroyContext)(native_->display, native_->context);
}

int OffscreenContext::deviceCount() {
    return static_cast<int>(candidateDisplays().size());
}

GlFunction OffscreenContext::findFunction(const char* name) {
    return SHADELAB_EGL(eglGetProcAddress)(name);
}

}  // namespace shadelab::gl

#endif
