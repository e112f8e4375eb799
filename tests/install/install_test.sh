#!/usr/bin/env bash
# Uses Keyline as a stranger would: installed, packaged, or fetched into another project.
# usage: install_test.sh find_package|fetch_content|deb SOURCE_FOLDER BUILD_FOLDER
set -euo pipefail
way=$1 source=$2 build=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# Prints the Nth fenced block in LANGUAGE of the library's manual.
manual_block() {
  awk -v fence='```'"$1" -v wanted="$2" '
    /^```$/ { inside = 0 }
    inside { print }
    $0 == fence && ++seen == wanted { inside = 1 }' "$source/docs/library.md"
}

# Builds the manual's example from the CMakeLists.txt in example/, and compares what it prints.
run_example() {
  manual_block cpp 1 >example/main.cpp
  cmake -S example -B example/build -G Ninja "$@" >log
  cmake --build example/build --parallel "$(nproc)" >log || { cat log; exit 1; }
  example/build/example "$source/scenes/bouncing-ball.scene.json" | diff - <(manual_block text 1)
  if grep -Ei 'imgui|glfw|libE?GL' example/build/{CMakeCache.txt,build.ninja}; then
    fail "the library pulled in OpenGL or ImGui"
  fi
}

test_find_package() {
  cmake --install "$build" --prefix "$work/first" >log
  mv first prefix
  mkdir example
  manual_block cmake 1 >example/CMakeLists.txt
  # No public header may need one that is not installed.
  (cd prefix/include && find keyline -name '*.hpp' -printf '#include <%p>\n') >example/headers.cpp
  echo 'target_sources(example PRIVATE headers.cpp)' >>example/CMakeLists.txt
  run_example -DCMAKE_PREFIX_PATH="$work/prefix"
  if grep -rE '#include <(nlohmann|hwy|draco|webp|fmt|ft2build|stb)' prefix/include; then
    fail "a public header includes a private dependency"
  fi
}

test_fetch_content() {
  mkdir origin example
  cp -r "$source"/{CMakeLists.txt,cmake,engine} origin
  git -C origin init --quiet --initial-branch main
  git -C origin add .
  git -C origin -c user.name=test -c user.email=test@localhost commit --quiet --message Keyline
  manual_block cmake 2 >example/fetch.cmake
  manual_block cmake 1 | sed 's/^find_package.*/include(fetch.cmake)/' >example/CMakeLists.txt
  run_example -DKEYLINE_URL="file://$work/origin"
}

test_deb() {
  cpack --config "$build/CPackConfig.cmake" -B "$work" >log
  depends=$(dpkg-deb --field keyline_*.deb Depends)
  for package in libglfw3 libegl1 libfreetype6 libgl1-mesa-dri; do
    [[ $depends == *$package* ]] || fail "$package is not among the dependencies: $depends"
  done
  dpkg-deb --extract keyline_*.deb root
  for file in applications/keyline.desktop icons/hicolor/scalable/apps/keyline.svg \
    man/man1/keyline.1 doc/keyline/licences/fonts-{inter,fork-awesome}.txt \
    keyline/scenes/keyline.schema.json; do
    [[ -s root/usr/share/$file ]] || fail "$file is not in the package"
  done
  for scene in "$source"/scenes/*.scene.json; do
    root/usr/bin/keyline sample "root/usr/share/keyline/scenes/${scene##*/}" --time 1 >log
  done
  # The manual page has to keep up with the program's own help.
  commands=$(root/usr/bin/keyline --help | sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p')
  [[ -n $commands ]] || fail "the help lists no commands"
  for command in "" $commands; do
    for word in $command $(root/usr/bin/keyline $command --help | grep -oE -- '--[a-z-]+'); do
      grep -qF -- "${word//-/\\-}" root/usr/share/man/man1/keyline.1 ||
        fail "the manual page lacks $word"
    done
  done
}

"test_$way"
