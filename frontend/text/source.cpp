#include "frontend/text/source.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/text/encoding.h"

namespace abound::frontend {
namespace {

std::string_view line_of(const Source& source, std::uint32_t number) {
  std::string_view text = source.text;
  for (std::uint32_t line = source.first_line; line < number; ++line) {
    std::size_t end = text.find('\n');
    if (end == std::string_view::npos) return {};
    text.remove_prefix(end + 1);
  }
  return text.substr(0, text.find('\n'));
}

// Removes up to `count` characters from the front of `text` and returns them.
std::string_view take_characters(std::string_view& text, std::size_t count) {
  std::string_view all = text;
  for (; count > 0 && !text.empty(); --count) text.remove_prefix(first_character(text).size);
  return all.substr(0, all.size() - text.size());
}

// The cells that a terminal gives to printable text.
std::size_t width_of(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    char32_t code = first_character(take_characters(text, 1)).code;
    bool combining = code >= 0x300 && code < 0x370;
    bool wide = (code >= 0x2E80 && code < 0xD7A4) || (code > 0xFF00 && code <= 0xFF60);
    width += 1 + int{wide} - int{combining};
  }
  return width;
}

struct Excerpt {
  std::string line;
  std::size_t caret = 0;
};

Excerpt excerpt(std::string_view line, std::uint32_t column) {
  constexpr std::size_t shown = 100;
  constexpr std::size_t lead = 60;
  std::size_t before = std::max(column, 1U) - 1;
  Excerpt result;
  if (before > lead && count_characters(line) > shown) {
    take_characters(line, before - lead);
    before = lead;
    result.line = "...";
  }
  result.line += printable(take_characters(line, before));
  result.caret = width_of(result.line);
  result.line += printable(take_characters(line, shown - std::min(before, shown - 1)));
  if (!line.empty()) result.line += "...";
  return result;
}

}  // namespace

std::string Source::resolve(std::string_view path) const {
  if (path.starts_with('/') || folder.empty() || folder == ".") return std::string(path);
  return fmt::format("{}{}{}", folder, folder.ends_with('/') ? "" : "/", path);
}

std::uint32_t Sources::add(Source source) {
  source.id = next_id_;
  auto shared = std::make_shared<const Source>(std::move(source));
  entries_[next_id_] = {shared, shared};
  return next_id_++;
}

void Sources::release(std::uint32_t id) {
  if (auto entry = entries_.find(id); entry != entries_.end()) entry->second.held.reset();
  if (entries_.size() < sweep_at_) return;
  std::erase_if(entries_, [](const auto& entry) { return entry.second.source.expired(); });
  sweep_at_ = 2 * entries_.size() + 16;
}

SourceRef Sources::find(std::uint32_t id) const {
  auto entry = entries_.find(id);
  return entry == entries_.end() ? nullptr : entry->second.source.lock();
}

std::string Sources::describe(const ir::Error& error, std::string_view severity,
                              bool colour) const {
  auto paint = [&](std::string_view style, std::string_view text) {
    return colour ? fmt::format("\x1B[{}m{}\x1B[0m", style, text) : std::string(text);
  };
  const ir::Location& at = error.location;
  SourceRef source = at.line == 0 ? nullptr : find(at.source);
  std::string place =
      source ? fmt::format("{}:{}:{}:", printable(source->name), at.line, at.column) : "abound:";
  std::string text =
      fmt::format("{} {} {}\n", paint("1", place),
                  paint(severity == "error" ? "1;31" : "1;35", fmt::format("{}:", severity)),
                  paint("1", printable(error.what())));
  if (source) {
    auto [line, caret] = excerpt(line_of(*source, at.line), at.column);
    text += fmt::format("  {}\n  {}{}\n", line, std::string(caret, ' '), paint("1;32", "^"));
  }
  if (!error.hint.empty()) {
    text += fmt::format("{} {}\n", paint("1;36", "hint:"), printable(error.hint));
  }
  return text;
}

}  // namespace abound::frontend
