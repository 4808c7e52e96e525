#include "tools/session.h"

#include <tbb/global_control.h>

#include "api/checkpoint.h"
#include "api/output/output.h"
#include "api/output/paint.h"
#include "frontend/data/write.h"
#include "tools/progress_line.h"
#include "tools/system/console.h"

namespace abound::tools {
namespace {

// An .npz file with an array for each variable.
std::string saved_point(const ir::Function& function, const api::Brackets& coordinates) {
  std::vector<double> doubles(coordinates.size());
  for (std::size_t v = 0; v < doubles.size(); ++v) doubles[v] = coordinates.doubles(v).hi;
  std::span<const double> point = doubles;
  std::vector<frontend::NamedArray> arrays;
  for (const auto& [name, shape] : function.variables) {
    auto count = static_cast<std::size_t>(ir::element_count(shape));
    arrays.push_back({name, shape, point.first(count)});
    point = point.subspan(count);
  }
  return frontend::npz_bytes(arrays);
}

}  // namespace

void report_error(std::string_view message, std::string_view hint) {
  std::string text =
      "abound: " + api::painted("error:", api::Paint::Red, wants_colour(Stream::Error)) + " ";
  text.append(message) += "\n";
  if (!hint.empty()) text.append("hint: ").append(hint) += "\n";
  print_error(text);
}

Session::Session(const RunOptions& options, bool interactive)
    : json_(options.json),
      sparse_(options.sparse),
      checker_(interactive),
      context_{.engine = options.engine,
               .cancel = &InterruptScope::requested(),
               .is_interactive = interactive} {
  if (options.threads == 0) return;
  // Without this, oneTBB would give no more threads than there are processors.
  thread_limit_ = std::make_shared<tbb::global_control>(
      tbb::global_control::max_allowed_parallelism, options.threads);
  context_.arena = std::make_shared<api::Arena>(options.threads);
}

std::uint32_t Session::add(const Source& source, std::uint32_t first_line) {
  return checker_.add_source(source.name, source.bytes, source.folder, first_line);
}

std::vector<QueryPointer> Session::check(std::uint32_t source) {
  std::vector<QueryPointer> queries = checker_.check(source);
  for (const QueryPointer& each : queries) {
    api::inspect(*each);
    const api::QueryView query = api::view(*each);
    api::at_place_of(query.origin, [&] {
      for (const std::string* path :
           {&query.options.plot, &query.options.save, &query.options.checkpoint}) {
        if (!path->empty()) check_writable(*path);
      }
    });
    for (const ir::Error& warning : query.origin.warnings) warn(warning);
  }
  return queries;
}

api::Result Session::run(const api::Query& query) const {
  ProgressLine line(api::view(query).form);
  api::Context context = context_;
  context.on_progress = [&](const solvers::Progress& progress) {
    if (!InterruptScope::requested()) line.show(progress);
  };
  const std::string& path = api::view(query).options.checkpoint;
  const api::StateStore file = {
      .load = [&]() -> std::optional<api::SearchState> {
        const std::optional<std::string> bytes = read_if_there(path);
        return bytes ? std::optional(api::read_checkpoint(*bytes, path)) : std::nullopt;
      },
      .save = [&](const api::SearchState& state) { write_file(path, checkpoint_bytes(state)); },
      .warn =
          [&](const ir::Error& failure) {
            line.erase();
            warn(failure);
          }};
  if (!path.empty()) context.store = &file;
  return api::run(query, context);
}

void Session::warn(const ir::Error& warning) const {
  print_error(checker_.describe(warning, "warning", wants_colour(Stream::Error)));
}

ExitStatus Session::deliver(const api::Query& query, const api::Result& result,
                            const std::string& file) const {
  const api::QueryView seen = api::view(query);
  const api::Options& options = seen.options;
  api::at_place_of(seen.origin, [&] {
    // The result says that the point is saved, so that comes first.
    if (!options.save.empty()) {
      write_file(options.save, saved_point(seen.function, result.as<api::Descent>().point));
    }
    if (auto warning = api::warning_of(query, result)) warn(*warning);
    if (json_) {
      api::write_json(query, result, file, print_output, sparse_);
    } else {
      api::TextStyle style{.colour = wants_colour(Stream::Output)};
      if (is_terminal(Stream::Output)) style.columns = terminal_size(Stream::Output).columns;
      print_output(api::to_text(query, result, style));
    }
    if (!options.plot.empty()) write_file(options.plot, to_svg(api::to_figure(query, result)));
    if (result.failure_to_save) throw ir::Error(*result.failure_to_save);
  });
  return result.met_goal() ? ExitStatus::Success : ExitStatus::GoalMissed;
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
    report_error("there is not enough memory for this");
  } catch (const std::exception& error) {
    report_error(error.what());
  }
  return ExitStatus::Error;
}

}  // namespace abound::tools
