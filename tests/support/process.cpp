#include "support/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <stdexcept>

#include "support/project_paths.hpp"

namespace keyline::test {
namespace {

std::vector<char*> pointers(std::vector<std::string>& words) {
    std::vector<char*> list(words.size() + 1);
    for (std::size_t i = 0; i < words.size(); ++i) {
        list[i] = words[i].data();
    }
    return list;
}

std::vector<std::string> changed_environment(const std::vector<std::string>& changes) {
    std::vector<std::string> variables;
    for (char** variable = environ; *variable != nullptr; ++variable) {
        variables.emplace_back(*variable);
    }
    for (const std::string& change : changes) {
        const std::string prefix = change.substr(0, change.find('=')) + "=";
        std::erase_if(variables, [&](const std::string& old) { return old.starts_with(prefix); });
        if (change.starts_with(prefix)) {
            variables.push_back(change);
        }
    }
    return variables;
}

}  // namespace

Process::Process(const std::vector<std::string>& command, const Launch& launch) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, 1, (scratch_ / "out").c_str(), O_WRONLY | O_CREAT,
                                     0600);
    posix_spawn_file_actions_addopen(&actions, 2, (scratch_ / "err").c_str(), O_WRONLY | O_CREAT,
                                     0600);
    if (!launch.folder.empty()) {
        posix_spawn_file_actions_addchdir_np(&actions, launch.folder.c_str());
    }
    std::vector<std::string> words = command;
    std::vector<std::string> variables = changed_environment(launch.environment);
    const int failure = posix_spawnp(&id_, words.at(0).c_str(), &actions, nullptr,
                                     pointers(words).data(), pointers(variables).data());
    posix_spawn_file_actions_destroy(&actions);
    if (failure != 0) {
        throw std::runtime_error("cannot run " + words[0]);
    }
}

Process::~Process() {
    finish(SIGTERM);
}

bool Process::running() {
    ended_ = ended_ || waitpid(id_, &status_, WNOHANG) == id_;
    return !ended_;
}

Finished Process::finish(int signal) {
    if (running()) {
        kill(id_, signal);
        waitpid(id_, &status_, 0);
        ended_ = true;
    }
    return {WIFEXITED(status_) ? WEXITSTATUS(status_) : 128 + WTERMSIG(status_), out(), err()};
}

Finished run(const std::vector<std::string>& command, const Launch& launch) {
    return Process(command, launch).finish();
}

Finished run_keyline(std::vector<std::string> arguments, Launch launch) {
    arguments.insert(arguments.begin(), program().string());
    launch.environment.insert(launch.environment.begin(), {"DISPLAY", "WAYLAND_DISPLAY"});
    return run(arguments, launch);
}

}  // namespace keyline::test
