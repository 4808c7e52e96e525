#include "codegen/c/names.h"

#include <algorithm>
#include <map>

#include "codegen/llvm/target.h"

namespace abound::codegen {
namespace {

// Of C23, C++23 and their GNU dialects. Each word has a space on both sides.
constexpr std::string_view keywords =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await"
    " co_return co_yield compl concept const const_cast consteval constexpr constinit continue"
    " decltype default delete do double dynamic_cast else enum explicit export extern false float"
    " for friend goto if inline int long mutable namespace new noexcept not not_eq nullptr operator"
    " or or_eq private protected public register reinterpret_cast requires restrict return short"
    " signed sizeof static static_assert static_cast struct switch template this thread_local throw"
    " true try typedef typeid typename typeof typeof_unqual union unsigned using virtual void"
    " volatile while xor xor_eq ";

// Beyond the functions that LLVM knows.
constexpr std::string_view library_names =
    " NULL abort assert atexit environ errno exit linux main offsetof stderr stdin stdout std unix"
    " unreachable erfc erfcf erfcl hypot lgamma tgamma fma isfinite isinf isnan nan signbit ";

bool is_among(std::string_view words, const std::string& name) {
  return words.find(' ' + name + ' ') != std::string_view::npos;
}

bool is_digit(char c) { return '0' <= c && c <= '9'; }

// Of ASCII letters, whatever the locale.
std::string upper_case(std::string_view text) {
  std::string upper(text);
  for (char& c : upper) c = 'a' <= c && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  return upper;
}

// The types and limits of <stddef.h> and <stdint.h>, and the patterns that they reserve.
bool is_in_standard_headers(std::string_view name) {
  const auto starts = [name](std::initializer_list<const char*> prefixes) {
    return std::ranges::any_of(prefixes,
                               [name](const char* each) { return name.starts_with(each); });
  };
  if (name.ends_with("_t")) {
    return starts({"int", "uint", "char", "size_", "ptrdiff_", "wchar_", "max_align_", "nullptr_"});
  }
  return starts({"INT", "UINT", "SIZE_", "PTRDIFF_", "WCHAR_", "WINT_", "SIG_ATOMIC_"}) &&
         (name.ends_with("_MIN") || name.ends_with("_MAX") || name.ends_with("_C") ||
          name.ends_with("_WIDTH"));
}

// Why a kernel cannot have this name, to follow "it". Null if it can.
const char* objection(const std::string& name) {
  if (!is_c_identifier(name))
    return "is no C identifier, which has only ASCII letters, digits and _";
  if (is_among(keywords, name)) return "is a keyword of C or C++";
  if (name[0] == '_' || name.find("__") != std::string::npos) return "is reserved by C and C++";
  if (upper_case(name).starts_with("ABOUND_")) return "is reserved by abound";
  if (is_c_library_function(name) || is_among(library_names, name) ||
      is_in_standard_headers(name)) {
    return "already has a meaning in C programs";
  }
  return nullptr;
}

}  // namespace

bool is_c_identifier(std::string_view name) {
  return !name.empty() && !is_digit(name[0]) && std::ranges::all_of(upper_case(name), [](char c) {
    return ('A' <= c && c <= 'Z') || is_digit(c) || c == '_';
  });
}

std::string macro_prefix(const Kernel& kernel, std::span<const Kernel> all) {
  const std::string upper = upper_case(kernel.name);
  const auto alike = [&](const Kernel& other) { return upper_case(other.name) == upper; };
  return (std::ranges::count_if(all, alike) > 1 ? kernel.name : upper) + '_';
}

void check_kernel_names(std::span<const Kernel> kernels) {
  std::map<std::string, const Kernel*> owners;
  for (const Kernel& kernel : kernels) {
    const auto refuse = [&](const std::string& reason) {
      throw ir::Error("a compiled kernel cannot be named '" + kernel.name + "': " + reason,
                      kernel.location, "give the kernel another name");
    };
    if (const char* reason = objection(kernel.name)) refuse(std::string("it ") + reason);

    const auto claim = [&](const std::string& identifier) {
      const auto [owner, is_new] = owners.emplace(identifier, &kernel);
      if (!is_new) refuse("kernel '" + owner->second->name + "' also declares " + identifier);
    };
    for (const char* suffix : {"", "_batch", "_powers", "_factors"}) claim(kernel.name + suffix);
    const std::string prefix = macro_prefix(kernel, kernels);
    for (const char* suffix : {"VARIABLES", "DEGREE", "TERMS", "OUTPUTS", "GIVEN"}) {
      claim(prefix + suffix);
    }
    for (const ir::Parameter& given : kernel.given) claim(prefix + "GIVEN_" + given.name);
  }
}

}  // namespace abound::codegen
