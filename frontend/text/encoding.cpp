#include "frontend/text/encoding.h"

#include <algorithm>
#include <optional>

namespace abound::frontend {
namespace {

using namespace std::string_view_literals;

constexpr char32_t replacement = 0xFFFD;

void append(std::string& text, char32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  int trailing = 1 + int{code >= 0x800} + int{code >= 0x10000};
  text.push_back(static_cast<char>((0xFF80 >> trailing) | (code >> (6 * trailing))));
  while (trailing-- > 0)
    text.push_back(static_cast<char>(0x80 | ((code >> (6 * trailing)) & 0x3F)));
}

struct WideEncoding {
  std::size_t unit;
  bool big_endian;
};

std::optional<WideEncoding> detect_wide(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {{4, false}};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {{4, true}};
  if (bytes.starts_with("\xFF\xFE")) return {{2, false}};
  if (bytes.starts_with("\xFE\xFF")) return {{2, true}};

  // Without a mark, ASCII characters give the encoding away by where their zero bytes fall.
  std::string_view head = bytes.substr(0, 4096);
  std::size_t zeros[4] = {};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 4] += head[i] == 0;
  auto often = [&](int place) { return zeros[place] > head.size() / 16; };
  if (often(1) && often(2)) return {{4, often(0)}};
  if (often(1) && often(3)) return {{2, false}};
  if (often(0) && often(2)) return {{2, true}};
  return std::nullopt;
}

std::string decode_wide(std::string_view bytes, WideEncoding encoding) {
  std::size_t units = bytes.size() / encoding.unit;
  auto unit_at = [&](std::size_t index) {
    char32_t code = 0;
    for (std::size_t i = 0; i < encoding.unit; ++i) {
      std::size_t byte = encoding.big_endian ? i : encoding.unit - 1 - i;
      code = code << 8 | static_cast<unsigned char>(bytes[index * encoding.unit + byte]);
    }
    return code;
  };
  std::string text;
  for (std::size_t i = 0; i < units; ++i) {
    char32_t code = unit_at(i);
    if (code >> 10 == 0xD800 >> 10 && i + 1 < units && unit_at(i + 1) >> 10 == 0xDC00 >> 10) {
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit_at(++i) & 0x3FF);
    }
    append(text, api::is_scalar_value(code) ? code : replacement);
  }
  // Half a unit is a file cut short, unless a shell added a newline of its own.
  if (bytes.size() % encoding.unit != 0 && bytes.back() != '\n') append(text, replacement);
  return text;
}

char32_t from_windows_1252(unsigned char byte) {
  constexpr std::u16string_view high = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  return byte < 0xA0 ? high[byte - 0x80] : byte;
}

std::string decode_narrow(std::string_view bytes) {
  if (bytes.starts_with("\uFEFF")) bytes.remove_prefix(3);
  if (bytes.ends_with('\x1A')) bytes.remove_suffix(1);  // The end-of-file mark of DOS.
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    auto special =
        std::ranges::find_if(bytes, [](unsigned char c) { return c >= 0x80 || c == '\r'; });
    text.append(bytes.begin(), special);
    bytes.remove_prefix(special - bytes.begin());
    if (bytes.empty()) break;

    auto [code, size] = first_character(bytes);
    if (size == 0) code = from_windows_1252(bytes[0]);
    bytes.remove_prefix(std::max(size, 1U));
    // Text that was converted to Windows line ends twice has two returns before each newline.
    if (code == '\r' && (bytes.starts_with('\n') || bytes.starts_with("\r\n"))) continue;
    append(text, code == '\r' || code == 0x2028 || code == 0x2029 ? '\n' : code);
  }
  return text;
}

bool steers_terminal(char32_t code) {
  return (code >= 0x7F && code < 0xA0) || (code >= 0x200B && code <= 0x200F) ||
         (code >= 0x2028 && code <= 0x202E) || (code >= 0x2060 && code <= 0x2069) || code == 0xFEFF;
}

}  // namespace

std::string decode_text(std::string_view bytes) {
  if (auto wide = detect_wide(bytes)) return decode_narrow(decode_wide(bytes, *wide));
  return decode_narrow(bytes);
}

char32_t plain_form(char32_t code) {
  if (code < 0x80) return code == '\f' || code == '\v' ? ' ' : code;
  if (code >= 0x2000 && code <= 0x200F) return ' ';            // Spaces of all widths.
  if (code >= 0xFF01 && code <= 0xFF5E) return code - 0xFEE0;  // Full-width ASCII.
  constexpr std::pair<std::u32string_view, char32_t> forms[] = {
      {U"\u00A0\u202F\u205F\u2060\u2061\u3000\uFEFF", ' '},
      {U"−‐‑‒–—", '-'},
      {U"×·⋅∗∙\u2062", '*'},
      {U"÷∕⁄", '/'},
      {U"∼˜", '~'},
      {U"ˆ", '^'},
      {U"“”„", '"'},
      {U"‘’", '\''},
      {U"⩽≦", U'≤'},
      {U"⩾≧", U'≥'},
  };
  for (auto [pasted, plain] : forms) {
    if (pasted.find(code) != std::u32string_view::npos) return plain;
  }
  return code;
}

std::string plain_text(std::string_view utf8) {
  std::string text;
  while (!utf8.empty()) {
    auto [code, size] = first_character(utf8);
    append(text, size == 0 ? replacement : plain_form(code));
    utf8.remove_prefix(std::max(size, 1U));
  }
  return text;
}

std::string printable(std::string_view text) {
  constexpr char32_t control_pictures = 0x2400;
  std::string shown;
  while (!text.empty()) {
    auto [code, size] = first_character(text);
    if (size == 0 || steers_terminal(code)) code = replacement;
    if (code == '\t') code = ' ';
    append(shown, code < ' ' ? control_pictures + code : code);
    text.remove_prefix(std::max(size, 1U));
  }
  return shown;
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 120;
  if (text.size() <= longest) return "'" + printable(text) + "'";
  std::size_t cut = longest / 2;
  while (cut > 0 && !api::starts_character(text[cut])) --cut;
  return "'" + printable(text.substr(0, cut)) + "...'";
}

}  // namespace abound::frontend
