#include "viewer/render/offscreen.hpp"

#include <array>
#include <vector>

#include <glad/gl.h>
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>

#include <keyline/base/error.hpp>

namespace keyline {
namespace {

/// Where to look for OpenGL, best first: each graphics card, then whatever Mesa picks.
std::vector<EGLDisplay> candidate_displays() {
    std::vector<EGLDisplay> displays;
    const auto query_devices =
        reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT"));
    std::array<EGLDeviceEXT, 16> devices{};
    EGLint count = 0;
    if (query_devices != nullptr && query_devices(devices.size(), devices.data(), &count) != 0) {
        for (std::size_t i = 0; i < static_cast<std::size_t>(count); ++i) {
            displays.push_back(eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[i], nullptr));
        }
    }
    displays.push_back(
        eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, nullptr));
    return displays;
}

/// A context on `display` that is now current, or none.
EGLContext start_context(EGLDisplay display) {
    constexpr std::array<EGLint, 5> needs{EGL_SURFACE_TYPE, 0, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT,
                                          EGL_NONE};
    constexpr std::array<EGLint, 5> version{EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION,
                                            3, EGL_NONE};
    EGLConfig config = nullptr;
    EGLint count = 0;
    if (display == EGL_NO_DISPLAY || eglInitialize(display, nullptr, nullptr) == EGL_FALSE ||
        eglBindAPI(EGL_OPENGL_API) == EGL_FALSE ||
        eglChooseConfig(display, needs.data(), &config, 1, &count) == EGL_FALSE) {
        return EGL_NO_CONTEXT;
    }
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, version.data());
    if (context != EGL_NO_CONTEXT &&
        eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context) == EGL_FALSE) {
        eglDestroyContext(display, context);
        return EGL_NO_CONTEXT;
    }
    return context;
}

}  // namespace

/// The display is never terminated, as every context of the process shares it.
struct OffscreenContext::State {
    EGLDisplay display = EGL_NO_DISPLAY;
    EGLContext context = EGL_NO_CONTEXT;

    ~State() {
        if (context != EGL_NO_CONTEXT) {
            eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
            eglDestroyContext(display, context);
        }
    }
};

OffscreenContext::OffscreenContext() : state_(std::make_unique<State>()) {
    for (EGLDisplay display : candidate_displays()) {
        state_->display = display;
        state_->context = start_context(display);
        if (state_->context != EGL_NO_CONTEXT) {
            break;
        }
    }
    // The functions serve every context, and a window's thread may be calling them now.
    if (state_->context == EGL_NO_CONTEXT ||
        (GLAD_GL_VERSION_3_3 == 0 && gladLoadGL(eglGetProcAddress) == 0)) {
        throw Error(
            "drawing needs OpenGL 3.3 through EGL, and there is none here; install your graphics "
            "driver, or libegl-mesa0 and libgl1-mesa-dri to draw in software");
    }
}

OffscreenContext::~OffscreenContext() = default;

std::string OffscreenContext::device() const {
    return reinterpret_cast<const char*>(glGetString(GL_RENDERER));
}

void OffscreenContext::finish() const {
    glFinish();
}

}  // namespace keyline
