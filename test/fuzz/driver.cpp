// Stands in for libFuzzer: runs a target on the files of some folders, then on random mutations of
// them. Takes -runs=N and -seed=N. An input that crashes is saved as crash-input.
#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <random>
#include <vector>

#include "test/fuzz/fuzz.h"

namespace {

std::string input;

void save_input(int signal) {
  int file = open("crash-input", O_WRONLY | O_CREAT | O_TRUNC, 0644);
  if (write(file, input.data(), input.size()) < 0) _exit(1);
  _exit(128 + signal);
}

void run() {
  LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(input.data()), input.size());
}

void mutate(std::string_view other, std::mt19937& random) {
  auto below = [&](std::size_t bound) { return bound == 0 ? 0 : random() % bound; };
  std::size_t at = below(input.size());
  switch (below(5)) {
    case 0:
      input.replace(at, 1, 1, static_cast<char>(random()));
      break;
    case 1:
      input.replace(at, 1, other.substr(below(other.size()), 1));
      break;
    case 2:
      input.erase(at, 1 + below(8));
      break;
    case 3:
      input.insert(at, other.substr(below(other.size()), 1 + below(16)));
      break;
    default:
      input.replace(at, std::string::npos, other.substr(below(other.size())));
  }
}

}  // namespace

int main(int count, char** arguments) {
  long runs = 0;
  std::mt19937 random;
  std::vector<std::string> seeds;
  auto add = [&](const std::filesystem::path& path) {
    std::ifstream file(path, std::ios::binary);
    seeds.emplace_back(std::istreambuf_iterator<char>(file), std::istreambuf_iterator<char>());
  };
  for (const std::string& argument : std::vector<std::string>(arguments + 1, arguments + count)) {
    if (argument.starts_with("-runs=")) {
      runs = std::stol(argument.substr(6));
    } else if (argument.starts_with("-seed=")) {
      random.seed(std::stoul(argument.substr(6)));
    } else if (std::filesystem::is_regular_file(argument)) {
      add(argument);
    } else {
      for (const auto& entry : std::filesystem::directory_iterator(argument)) add(entry.path());
    }
  }
  abound::fuzz::require(!seeds.empty(), "there are no seeds");
  std::ranges::sort(seeds);
  for (int signal : {SIGABRT, SIGSEGV, SIGFPE, SIGILL}) std::signal(signal, save_input);

  for (const std::string& seed : seeds) {
    input = seed;
    run();
  }
  for (long i = 0; i < runs; ++i) {
    input = seeds[random() % seeds.size()];
    for (unsigned changes = 1 + random() % 3; changes > 0; --changes)
      mutate(seeds[random() % seeds.size()], random);
    run();
  }
  std::printf("ran %zu seeds and %ld mutations\n", seeds.size(), runs);
}
