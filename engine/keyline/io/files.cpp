#include <keyline/io/files.hpp>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include <keyline/base/limits.hpp>
#include <keyline/base/shared.hpp>
#include <keyline/base/text.hpp>
#include <keyline/io/descriptor.hpp>

namespace keyline {
namespace {

namespace fs = std::filesystem;

/// Small enough that a progress bar moves and a cancel is prompt.
constexpr std::size_t read_step = std::size_t{8} << 20;

/// As many symbolic links in a row as Linux follows.
constexpr int most_links = 40;

/// Throws the reason for the system call that just failed.
[[noreturn]] void fail(std::string_view action) {
    throw Error(fmt::format("cannot be {}: {}", action, std::generic_category().message(errno)));
}

void require_regular(const struct stat& status) {
    if (!S_ISREG(status.st_mode)) {
        throw Error(S_ISDIR(status.st_mode) ? "is a folder, not a file" : "is not a regular file");
    }
}

Bytes read_regular(const fs::path& file, const Progress& progress) {
    // Merely opening a device can act on it, and opening a pipe can wait for ever: so look first,
    // open without blocking, and look again at what was opened.
    struct stat status{};
    if (::stat(file.c_str(), &status) != 0) {
        fail("read");
    }
    require_regular(status);
    const Descriptor in(::open(file.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY));
    if (in.get() < 0 || ::fstat(in.get(), &status) != 0) {
        fail("read");
    }
    require_regular(status);
    const auto size = static_cast<std::size_t>(status.st_size);
    limits::enforce(size, limits::file_bytes, "bytes");

    std::vector<unsigned char> bytes(size);
    std::size_t done = 0;
    while (done < size) {
        const ssize_t count = ::read(in.get(), &bytes[done], std::min(read_step, size - done));
        if (count == 0) {
            break;
        }
        if (count < 0 && errno != EINTR) {
            fail("read");
        }
        done += static_cast<std::size_t>(std::max<ssize_t>(count, 0));
        report(progress, static_cast<double>(done) / static_cast<double>(size));
    }
    bytes.resize(done);
    return Bytes(std::move(bytes));
}

fs::path behind_links(fs::path file) {
    std::error_code ignored;
    for (int links = 0; links < most_links && fs::is_symlink(file, ignored); ++links) {
        file = file.parent_path() / fs::read_symlink(file, ignored);
    }
    return file;
}

void write_all(int out, std::string_view content) {
    while (!content.empty()) {
        const ssize_t count = ::write(out, content.data(), content.size());
        if (count < 0 && errno != EINTR) {
            fail("written");
        }
        content.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    }
}

void replace(const fs::path& file, std::string_view content) {
    struct stat old{};
    const bool exists = ::stat(file.c_str(), &old) == 0;
    if (exists) {
        require_regular(old);
        // A rename would go through even over a file that is marked read-only.
        if (::access(file.c_str(), W_OK) != 0) {
            fail("written");
        }
    }
    const fs::path folder = file.has_parent_path() ? file.parent_path() : ".";
    fs::path temporary;
    int number = -1;
    do {
        temporary = folder / fmt::format(".keyline-{}-{}.tmp", ::getpid(), next_revision());
        number = ::open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (number < 0 && errno == EEXIST);
    if (number < 0) {
        fail("written");
    }
    const Descriptor out(number);
    try {
        if (exists) {
            ::fchmod(out.get(), old.st_mode & 0777);  // some file systems have no permissions
        }
        write_all(out.get(), content);
        if (::fsync(out.get()) != 0 || ::rename(temporary.c_str(), file.c_str()) != 0) {
            fail("written");
        }
    } catch (const Error&) {
        ::unlink(temporary.c_str());
        throw;
    }
    // The rename itself outlasts a power cut only once the folder is synced.
    const Descriptor parent(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    if (parent.get() >= 0) {
        ::fsync(parent.get());
    }
}

}  // namespace

Bytes read_file(const fs::path& file, const Progress& progress) {
    try {
        return read_regular(file, progress);
    } catch (const Error& error) {
        throw error.in_file(file.string());
    }
}

void write_file(const fs::path& file, std::string_view content) {
    try {
        replace(behind_links(file), content);
    } catch (const Error& error) {
        throw error.in_file(file.string());
    }
}

fs::path resolve_reference(const fs::path& folder, std::string_view reference) {
    std::string name(reference);
    std::ranges::replace(name, '\\', '/');
    if (lower_case(name).starts_with("file:///")) {
        name.erase(0, std::string_view("file://").size());
    }
    const std::size_t scheme = name.find("://");
    if (name.starts_with("//") || (scheme != std::string::npos && scheme < name.find('/'))) {
        throw Error(fmt::format(
            "\"{}\" is a network address, and Keyline reads only local files; download it first",
            reference));
    }
    if (name.find('\0') != std::string::npos) {
        throw Error(fmt::format("\"{}\" is not a file name", reference));
    }
    // `..` leads out of the folder that a link points to, not out of the one that holds the link.
    std::error_code error;
    const fs::path given = fs::absolute(folder.empty() ? "." : folder, error);
    const fs::path real = fs::weakly_canonical(given, error);
    return ((error ? given : real) / name).lexically_normal();
}

}  // namespace keyline
