// The C header of an object file.

#include <fmt/format.h>

#include "codegen/c/names.h"

namespace abound::codegen {
namespace {

// Past so many entries, a table has each term's factors in place of its powers.
constexpr std::size_t largest_table = 1 << 20;
constexpr std::size_t most_terms_named = 200;

constexpr std::string_view preamble =
    R"(/* Taylor polynomial enclosures, compiled by abound. Do not edit.
 *
 * A kernel has d variables, T terms and m outputs. For every x with lo <= x <= hi, output o of its
 * function lies in the sum over the terms t of
 *
 *     [coeff_lo[o*T + t], coeff_hi[o*T + t]] * product over j of (x[j] - center[j])^powers[t][j]
 *
 * center, lo and hi hold d numbers, and coeff_lo and coeff_hi get m*T. Terms are ordered by total
 * degree, then with higher powers of earlier variables first. Tensors are flattened by rows.
 * `given` may be null if the kernel has no given parameters.
 *
 * The batch function does n cases at once: value j of case i is at [j*n + i], in inputs and outputs
 * alike, and its status is status[i]. All cases share `given`. Outputs must not overlap inputs.
 *
 * Both functions are thread-safe. They work in any floating-point state, and restore it.
 */
#ifndef {guard}
#define {guard}

#include <stddef.h>
#include <stdint.h>

#ifndef ABOUND_OK
/* The bound holds, and the function has a value on the whole region. */
#define ABOUND_OK 0
/* The bound holds wherever the function has a value, which may not be everywhere. */
#define ABOUND_MAYBE_UNDEFINED 1
/* A NaN, lo > hi, a center that is infinite or outside, or a given value that is not finite.
 * Every coefficient is (-inf, inf). */
#define ABOUND_BAD_INPUT 2
#ifdef __GNUC__
#define ABOUND_TABLE __attribute__((unused)) static const
#else
#define ABOUND_TABLE static const
#endif
#endif

#ifdef __cplusplus
extern "C" {{
#endif
)";

constexpr std::string_view declarations = R"(
int {name}(const double *center, const double *lo, const double *hi, const double *given,
    {pad} double *coeff_lo, double *coeff_hi);
void {name}_batch(size_t n, const double *center, const double *lo, const double *hi,
     {pad}       const double *given, double *coeff_lo, double *coeff_hi, uint8_t *status);
)";

constexpr std::string_view ending = R"(
#ifdef __cplusplus
}
#endif

#endif
)";

// U+202A to U+202E and U+2066 to U+2069, which make code look other than it is.
bool starts_with_direction_mark(std::string_view text) {
  if (text.size() < 3 || text[0] != '\xe2') return false;
  const auto last = static_cast<unsigned char>(text[2]);
  return (text[1] == '\x80' && last >= 0xaa && last <= 0xae) ||
         (text[1] == '\x81' && last >= 0xa6 && last <= 0xa9);
}

// Text that stays inside a block comment. It neither ends nor opens one, and has no trigraph and no
// backslash that would join two lines.
std::string commented(std::string_view text, std::string_view new_line = " ") {
  std::string result;
  for (std::size_t i = 0; i <= text.size(); ++i) {
    const char c = i < text.size() ? text[i] : '\n';
    const char before = result.empty() ? ' ' : result.back();
    if (c == '\n') {
      result.erase(result.find_last_not_of(' ') + 1);
      if (result.ends_with('\\')) result += '.';
      if (i < text.size()) result += new_line;
    } else if (starts_with_direction_mark(text.substr(i))) {
      i += 2;
    } else if (static_cast<unsigned char>(c) < ' ' || c == '\x7f') {
      result += ' ';
    } else {
      const bool joins =
          (before == '*' && c == '/') || (before == '/' && c == '*') || (before == '?' && c == '?');
      if (joins) result += ' ';
      result += c;
    }
  }
  return result;
}

// "w[2, 3] at 1".
std::string describe(const std::vector<ir::Parameter>& parameters) {
  std::string result;
  std::int64_t offset = 0;
  for (const auto& [name, shape] : parameters) {
    result += fmt::format("{}{}{} at {}", offset ? ", " : "", commented(name),
                          shape.empty() ? "" : ir::to_string(shape), offset);
    offset += ir::element_count(shape);
  }
  return result;
}

std::string describe(const ir::Monomial& term, const std::vector<std::string>& names) {
  std::string result;
  for (const auto [variable, power] : term) {
    result += (result.empty() ? "" : " ") + commented(names[variable]);
    if (power > 1) result += fmt::format("^{}", power);
  }
  return result.empty() ? "1" : result;
}

std::string table_of_terms(const Kernel& kernel, const std::string& prefix) {
  const ir::Layout& layout = kernel.program.layout;
  const bool dense = layout.terms.size() * layout.variables <= largest_table || layout.degree == 0;
  const bool named = dense && layout.terms.size() <= most_terms_named && layout.degree > 0;
  const auto names = named ? ir::flat_names(kernel.variables) : std::vector<std::string>();
  std::string result =
      dense ? fmt::format("\nABOUND_TABLE uint8_t {0}_powers[{1}TERMS][{1}VARIABLES] = {{\n",
                          kernel.name, prefix)
            : fmt::format(
                  "\n/* The variable of each factor of each term, and then -1. */\n"
                  "ABOUND_TABLE int32_t {0}_factors[{1}TERMS][{1}DEGREE] = {{\n",
                  kernel.name, prefix);
  for (const ir::Monomial& term : layout.terms) {
    std::vector<int> row;
    if (dense) {
      row = ir::dense_powers(term, layout.variables);
    } else {
      for (const auto [variable, power] : term)
        row.insert(row.end(), power, static_cast<int>(variable));
      row.resize(layout.degree, -1);
    }
    result += fmt::format("    {{{}}},", fmt::join(row, ", "));
    result += named ? fmt::format(" /* {} */\n", describe(term, names)) : "\n";
  }
  return result + "};\n";
}

std::string declare(const Kernel& kernel, const std::string& prefix) {
  const ir::Layout& layout = kernel.program.layout;
  std::string result = fmt::format("\n/* {}\n *\n * Variables: {}\n",
                                   commented(kernel.source, "\n * "), describe(kernel.variables));
  if (layout.given) result += fmt::format(" * Given: {}\n", describe(kernel.given));
  result += " */\n";
  const auto define = [&](const std::string& name, auto value, std::string_view note = "") {
    result += fmt::format("#define {}{} {}{}\n", prefix, name, value, note);
  };
  define("VARIABLES", layout.variables, " /* d */");
  define("TERMS", layout.terms.size(), " /* T */");
  define("OUTPUTS", layout.outputs, " /* m */");
  define("DEGREE", layout.degree);
  define("GIVEN", layout.given, " /* numbers in `given` */");
  std::int64_t offset = 0;
  for (const auto& [name, shape] : kernel.given) {
    if (is_c_identifier(name)) define("GIVEN_" + name, offset, " /* where it starts */");
    offset += ir::element_count(shape);
  }
  if (layout.variables > 0) result += table_of_terms(kernel, prefix);
  return result + fmt::format(declarations, fmt::arg("name", kernel.name),
                              fmt::arg("pad", std::string(kernel.name.size(), ' ')));
}

}  // namespace

std::string c_header(std::span<const Kernel> kernels) {
  check_kernel_names(kernels);
  // No two objects in one program have a kernel of the same name.
  const std::string guard = "ABOUND_KERNELS_" + (kernels.empty() ? "" : kernels[0].name);
  std::string result = fmt::format(preamble, fmt::arg("guard", guard));
  for (const Kernel& kernel : kernels) result += declare(kernel, macro_prefix(kernel, kernels));
  return result.append(ending);
}

}  // namespace abound::codegen
