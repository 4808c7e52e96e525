#include "codegen/tape/memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include <string>

#include "ir/error.h"
#include "runtime/execute/tape.h"

namespace abound::codegen {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;

[[noreturn]] void refuse(double bytes) {
  const auto mebibytes = static_cast<std::size_t>(bytes / (1 << 20)) + 1;
  throw ir::Error(
      "this needs " + std::to_string(mebibytes) + " MiB of memory, which is more than is available",
      {}, "use a lower degree, fewer variables or smaller tensors");
}

}  // namespace

void check_memory(double bytes) {
  // The system lends memory that it does not have, and kills the process that touches it.
  static const double available = 0.75 * static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                                  static_cast<double>(sysconf(_SC_PAGESIZE));
  if (bytes > available) refuse(bytes);
}

Memory<double>::Memory(std::size_t intervals) : intervals_(intervals) {
  if (intervals == 0) return;
  const std::size_t needed = intervals * sizeof(runtime::Interval<double>);
  // Faulting in small pages would take longer than most tensor programs run.
  const bool huge = needed >= 2 * huge_page;
  const std::size_t alignment = huge ? huge_page : runtime::execute::workspace_alignment;
  const std::size_t bytes = (needed + alignment - 1) / alignment * alignment;
  bytes_.reset(std::aligned_alloc(alignment, bytes));
  if (!bytes_) refuse(static_cast<double>(bytes));
  if (huge) madvise(bytes_.get(), bytes, MADV_HUGEPAGE);
}

}  // namespace abound::codegen
