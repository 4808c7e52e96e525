#include "api/checkpoint.h"

#include <fmt/core.h>
#include <zlib.h>

namespace abound::api {
namespace {

constexpr std::string_view checkpoint_magic = "abound search\n";
constexpr std::uint16_t checkpoint_version = 1;

std::uint32_t checksum(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace

std::string problem_name(const QueryView& query, solvers::DataNames& names) {
  solvers::Description problem(names);
  problem(std::string(query.form.keyword));
  problem.add_function(query.function);
  if (query.claim) problem(query.claim->strict, query.claim->within);
  for (const VariableRegion& each : query.region) {
    problem(each.lo.has_value(), each.hi.has_value(), each.lacks_lo, each.lacks_hi);
    if (each.lo) problem.add_function(*each.lo);
    if (each.hi) problem.add_function(*each.hi);
  }
  for (const Inequality& each : query.constraints) {
    problem(each.strict, each.within);
    problem.add_function(each.margin);
  }
  return problem.name();
}

std::string checkpoint_bytes(const SearchState& state) {
  std::size_t size = 128;
  for (const solvers::Record& each : state.records) size += each.bytes.size() + 64;
  ir::Encoder out;
  out.bytes.reserve(size);
  out.bytes += checkpoint_magic;
  out(checkpoint_version, state.problem, state.records);
  out(checksum(out.bytes));
  return std::move(out.bytes);
}

// Every version is to begin with its number and end in the checksum, so that damage to the number
// is not taken for a newer file.
SearchState read_checkpoint(std::string_view bytes, const std::string& path) {
  if (!bytes.starts_with(checkpoint_magic)) throw unusable_checkpoint(path, "is not a checkpoint");
  try {
    const std::string_view checked = bytes.substr(0, bytes.size() - sizeof(std::uint32_t));
    ir::Decoder::require(checked.size() > checkpoint_magic.size() &&
                         ir::Decoder(bytes.substr(checked.size())).next<std::uint32_t>() ==
                             checksum(checked));
    ir::Decoder in(checked.substr(checkpoint_magic.size()));
    if (const auto version = in.next<std::uint16_t>(); version != checkpoint_version) {
      throw unusable_checkpoint(
          path, fmt::format("is a checkpoint of version {}, and this abound reads version {}",
                            version, checkpoint_version));
    }
    SearchState state;
    in(state.problem, state.records);
    ir::Decoder::require(in.is_done());
    return state;
  } catch (const ir::Undecodable&) {
    throw unusable_checkpoint(path, "is damaged");
  }
}

ir::Error unusable_checkpoint(const std::string& path, const std::string& what) {
  return ir::Error("'" + path + "' " + what, {},
                   "it is left as it is; to start afresh, name another file or delete this one");
}

}  // namespace abound::api
