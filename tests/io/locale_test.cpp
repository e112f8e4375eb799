#include <clocale>
#include <cstdlib>
#include <locale>
#include <string>

#include <keyline/io/save.hpp>

#include "support/checks.hpp"
#include "support/process.hpp"
#include "support/project_paths.hpp"
#include "support/scratch.hpp"

namespace keyline::test {
namespace {

TEST_CASE("a decimal-comma locale changes nothing that is read or written") {
    const Scratch scratch;
    const auto round_trip = [&] {
        const Scene scene = load(source_file("scenes/koi-pond.scene.json")).scene;
        save(scene, scratch / "out.gltf");
        return scene_file_text(scene, scratch.folder()) + contents(scratch / "out.gltf");
    };
    const std::string plain = round_trip();

    REQUIRE(run({"localedef", "-i", "de_DE", "-f", "ISO-8859-1", scratch / "comma"}).status == 0);
    setenv("LOCPATH", scratch.folder().c_str(), 1);
    REQUIRE(std::setlocale(LC_NUMERIC, "comma") != nullptr);
    struct Comma : std::numpunct<char> {
        [[nodiscard]] char do_decimal_point() const override { return ','; }
    };
    std::locale::global(std::locale(std::locale::classic(), new Comma));
    CHECK(std::to_string(0.5) == "0,500000");
    const std::string with_commas = round_trip();
    std::locale::global(std::locale::classic());
    unsetenv("LOCPATH");

    CHECK(with_commas == plain);
}

}  // namespace
}  // namespace keyline::test
