#include <random>
#include <vector>

#include <keyline/base/shared.hpp>
#include <keyline/base/text.hpp>
#include <keyline/base/transform.hpp>

#include "support/checks.hpp"

namespace keyline::test {
namespace {

Vec3 random_vector(std::mt19937& random, double reach) {
    std::uniform_real_distribution<double> any(-reach, reach);
    return {any(random), any(random), any(random)};
}

SharedList<int> counting_to(int count) {
    SharedList<int> list;
    for (int i = 0; i < count; ++i) {
        list.push_back(i);
    }
    return list;
}

TEST_CASE("XYZ applies X first") {
    // A quarter turn about X takes +Y to +Z, and one about Y then takes that to +X.
    CHECK(gap(from_euler({90, 90, 0}) * Vec3(0, 1, 0), Vec3(1, 0, 0)) < 1e-15);
    CHECK(gap(from_euler({90, 90, 0}, EulerOrder::yxz) * Vec3(0, 1, 0), Vec3(0, 0, 1)) < 1e-15);
}

TEST_CASE("Euler angles come back in every order, past 180 degrees and in gimbal lock") {
    std::mt19937 random(1);
    for (int i = 0; i < 600; ++i) {
        const auto order = static_cast<EulerOrder>(i % 6);
        Vec3 angles = random_vector(random, 700);
        if (i % 5 == 0) {
            angles[word_for(order)[1] - 'X'] = i % 2 == 0 ? 90 : -90;
        }
        const Quat rotation = from_euler(angles, order);
        CHECK(gap(to_euler(rotation, order, angles), angles) < 1e-6);
        CHECK(degrees_between(from_euler(to_euler(-rotation, order), order), rotation) < 1e-6);
    }
}

TEST_CASE("slerp turns evenly, the short way round") {
    const Quat end = -from_euler({0, 170, 0});
    CHECK(degrees_between(slerp(no_rotation, end, 0.1), from_euler({0, 17, 0})) < 1e-12);
    CHECK(slerp(end, end, 0.3) == end);
    CHECK(gap(degrees_between(no_rotation, from_euler({1e-9, 0, 0})), 1e-9) < 1e-20);
}

TEST_CASE("a matrix splits into the transform that makes it, mirrored or flat too") {
    std::mt19937 random(2);
    for (int i = 0; i < 400; ++i) {
        Transform made{random_vector(random, 9), from_euler(random_vector(random, 180)),
                       random_vector(random, 3)};
        for (int axis = 0; axis < 3; ++axis) {
            made.scale[axis] *= (i >> axis & 1) != 0 ? 1 : 0;
        }
        CHECK(gap(decompose(made.matrix()).matrix(), made.matrix()) < 1e-12);
    }
}

TEST_CASE("a moved box is the box of its moved corners") {
    const Box box{{-1, 0, 2}, {3, 1, 5}};
    const Mat4 matrix = Transform{{1, 2, 3}, from_euler({20, 50, 80}), {1, -2, 3}}.matrix();
    Box corners;
    for (int corner = 0; corner < 8; ++corner) {
        corners.extend(transform_point(matrix, box.corner(corner)));
    }
    CHECK(gap(transform_box(matrix, box).min, corners.min) < 1e-12);
    CHECK(gap(transform_box(matrix, box).max, corners.max) < 1e-12);
    CHECK(transform_box(matrix, {}).empty());
}

TEST_CASE("editing a copied list leaves the original, and shares all else") {
    const SharedList<int> before = counting_to(1000);
    SharedList<int> after = before;
    after.edit(700) = -1;
    after.push_back(5);
    CHECK(before[700] == 700);
    CHECK(before.size() == 1000);
    CHECK(&after[699] == &before[699]);
    std::vector<std::uint32_t> changed;
    after.for_each_changed(before, [&](std::uint32_t index) { changed.push_back(index); });
    CHECK(changed == std::vector<std::uint32_t>{700, 1000});
}

TEST_CASE("a revision changes with each edit, and equality goes by value") {
    Shared<int> value;
    CHECK(value.revision() == 0);
    CHECK(value != Shared<int>(0));
    value.edit() = 1;
    const Revision first = value.revision();
    value.edit() = 1;
    CHECK(value.revision() != first);
    CHECK(value == Shared<int>(1));

    SharedList<int> list = counting_to(300);
    list.erase_if([](int item) { return item >= 128; });
    CHECK(list == counting_to(128));
}

TEST_CASE("UTF-8 goes both ways, and what is not UTF-8 is told") {
    std::string text;
    for (const char32_t code : std::u32string(U"aé€😀")) {
        append_utf8(text, code);
    }
    CHECK(text == "aé€😀");
    CHECK(decode_utf8(text + "\xC3") == U"aé€😀\uFFFD");
    CHECK(is_utf8(text));
    for (const char* bad : {"\xC0\x80", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE9 "}) {
        CHECK_FALSE(is_utf8(bad));
    }
}

TEST_CASE("control characters do not reach the terminal") {
    CHECK(printable("é\x1b[2J\n\xC2\x9B\xFF") == "é\\x1b[2J\\x0a\\x9b\\xff");
    CHECK(std::string(Error("a\ab").at("line 2").in_file("f").in_file("g").what()) ==
          "f: line 2: a\\x07b");
}

TEST_CASE("the nearest word is the one with the fewest slips") {
    const auto words = word_list("step", "linear", "cubic", "line");
    CHECK(nearest_word("LINAER", words) == "linear");
    CHECK(nearest_word("setp", words) == "step");
    CHECK(find_word("Cubic", words) == 2);
    CHECK_FALSE(find_word("cubi", words));
}

TEST_CASE("a number is all of its text, and finite") {
    CHECK(parse_number("+1.5e2") == 150);
    for (const char* bad : {"", "1,5", "1s", "nan", "inf", "1e999", "+-1"}) {
        CHECK_FALSE(parse_number(bad));
    }
}

}  // namespace
}  // namespace keyline::test
