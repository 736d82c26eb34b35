#pragma once

#include "scene/scene.hpp"

namespace shadelab {

/// Around everything that is drawn.
Bounds boundsOf(const Frame& frame);

/// `camera` moved, without turning, so that all of `bounds` shows in an image of `size`.
Camera framing(const Bounds& bounds, const Camera& camera, Size size);

/// A camera of the scene's model files, by its number from 0 or its name. Throws InputError, listing them.
Camera cameraOfModel(const Scene& scene, std::string_view numberOrName);

/// A scene that shows a model whole and lit. The node's transform is replaced by one that brings the model
/// to the origin at radius 1, so that its units and its place make no difference.
Scene sceneAround(Node model, Size size);

}  // namespace shadelab
