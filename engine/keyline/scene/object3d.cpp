#include <keyline/scene/object3d.hpp>

namespace keyline {

Transform Object3D::transform() const {
    return {translation,
            quaternion ? unit_rotation(*quaternion) : from_euler(rotation, rotation_order), scale};
}

void Object3D::set_transform(const Transform& transform) {
    translation = transform.translation;
    scale = transform.scale;
    if (transform.rotation == this->transform().rotation) {
        return;  // the numbers stay as they were written
    }
    if (quaternion) {
        quaternion = transform.rotation;
    } else {
        rotation = to_euler(transform.rotation, rotation_order, rotation);
    }
}

Vec3 Object3D::euler() const {
    return quaternion ? to_euler(*quaternion, rotation_order) : rotation;
}

}  // namespace keyline
