#include "tools/session.h"

#include "frontend/data/write.h"
#include "tools/output/output.h"
#include "tools/system/console.h"

namespace abound::tools {
namespace {

constexpr const char* out_of_memory = "there is not enough memory for this";

// An .npz file with an array for each variable.
std::string saved_point(const frontend::Query& query, const Brackets& coordinates) {
  std::vector<double> doubles(coordinates.size());
  for (std::size_t v = 0; v < doubles.size(); ++v) doubles[v] = coordinates.doubles(v).hi;
  std::span<const double> point = doubles;
  std::vector<frontend::NamedArray> arrays;
  for (const auto& [name, shape] : query.function.variables) {
    auto count = static_cast<std::size_t>(ir::element_count(shape));
    arrays.push_back({name, shape, point.first(count)});
    point = point.subspan(count);
  }
  return frontend::npz_bytes(arrays);
}

}  // namespace

void at_place_of(const frontend::Query& query, const std::function<void()>& body) {
  try {
    body();
  } catch (ir::Error& error) {
    if (error.location.line == 0) error.location = query.location;
    throw;
  } catch (const std::bad_alloc&) {
    throw ir::Error(out_of_memory, query.location);
  }
}

void report_error(std::string_view message, std::string_view hint) {
  std::string text = "abound: " + painted("error:", Paint::Red, wants_colour(Stream::Error)) + " ";
  text.append(message) += "\n";
  if (!hint.empty()) text.append("hint: ").append(hint) += "\n";
  print_error(text);
}

Session::Session(const RunOptions& options, bool interactive)
    : json_(options.json),
      checker_(interactive),
      runner_(std::make_shared<Runner>(options, interactive)) {}

std::uint32_t Session::add(const Source& source, std::uint32_t first_line) {
  return checker_.add_source(source.name, source.bytes, source.folder, first_line);
}

std::vector<QueryPointer> Session::check(std::uint32_t source) {
  std::vector<QueryPointer> queries = checker_.check(source);
  for (const QueryPointer& query : queries) at_place_of(*query, [&] { inspect(*query); });
  return queries;
}

ExitStatus Session::deliver(const Result& result, const std::string& file) const {
  const frontend::Query& query = *result.query;
  at_place_of(query, [&] {
    // The result says that the point is saved, so that comes first.
    if (!query.options.save.empty()) {
      const auto& descent = std::get<answer::Descent>(result.answer);
      write_file(query.options.save, saved_point(query, descent.point));
    }
    warn(result);
    if (json_) {
      write_json(result, file, print_output);
    } else {
      TextStyle style{.colour = wants_colour(Stream::Output)};
      if (is_terminal(Stream::Output)) style.columns = terminal_size(Stream::Output).columns;
      print_output(to_text(result, style));
    }
    if (!query.options.plot.empty()) write_file(query.options.plot, to_svg(to_figure(result)));
  });
  return result.met_goal() ? ExitStatus::Success : ExitStatus::GoalMissed;
}

void Session::warn(const Result& result) const {
  const auto& doubt = result.outcome.doubt;
  const frontend::Query& query = *result.query;
  // A kernel has no region yet, so its requirements are no news.
  if (!doubt || query.kind == frontend::QueryKind::Kernel) return;
  bool is_constant = query.kind == frontend::QueryKind::Print;
  std::string scope = is_constant ? "to have a value: " : "to have a value on the whole region: ";
  ir::Error warning("not proven " + scope + doubt->message,
                    doubt->location.line > 0 ? doubt->location : query.location,
                    is_constant ? "the result holds if it has one"
                                : "the result holds wherever the expression has a value");
  print_error(checker_.describe(warning, "warning", wants_colour(Stream::Error)));
}

ExitStatus Session::reporting_errors(const std::function<ExitStatus()>& body) const {
  try {
    return body();
  } catch (const OutputLost&) {
    throw;
  } catch (const ir::Error& error) {
    if (error.location.line == 0) {
      report_error(error.what(), error.hint);
    } else {
      print_error(checker_.describe(error, "error", wants_colour(Stream::Error)));
    }
  } catch (const std::bad_alloc&) {
    report_error(out_of_memory);
  } catch (const std::exception& error) {
    report_error(error.what());
  }
  return ExitStatus::Error;
}

}  // namespace abound::tools
